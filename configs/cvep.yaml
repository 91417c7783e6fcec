# Fast codes and no calibration: the first keys are slow, and then the decoder knows the person.

subject: s01
paradigm: cvep
code: gold
calibration: none       # cued gives full speed from the first key
profile: s01-cvep.profile   # a profile serves one paradigm
decoder:
  name: sequential
  error_rate: 0.01      # lower is slower, and quieter at rest

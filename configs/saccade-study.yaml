# Funase's task and its control, 50 trials each. Record at 1000 Hz, then run `report`.
subject: s01
paradigm: switch
decoder: saccade
protocol:
  task: saccade-visual  # or saccade-auditory, with stereo loudspeakers
  break_every: 25

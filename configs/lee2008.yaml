# The set-up of Lee et al. 2008: one electrode at Oz, and a 17-inch screen at 45 cm.
# The published decoder has no rest guard: it types while nobody is looking.
# The paper's copy task:  fvep-speller --config lee2008.yaml --copy 0287513694E

subject: s01
decoder:
  name: lee2008
  epochs: 10
eeg:
  channels: [Oz]        # an EOG channel, if the stream has one, still rejects epochs
display:
  width_cm: 33.8
  distance_cm: 45

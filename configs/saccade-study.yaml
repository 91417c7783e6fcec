# Funase's task and its control, 50 trials each. Record at 1000 Hz, then run `report`.
subject: s01
profile: s01-saccade.profile  # so that it replaces no other method's
paradigm: switch
decoder: saccade
protocol:
  task: saccade-visual  # or saccade-auditory, with stereo loudspeakers
  break_every: 25

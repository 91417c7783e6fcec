# The control study of Lee 2008: a minute's gaze on each of 25 keys, without feedback. About 28 min.
subject: s01
layout: grid
protocol:
  task: keys
  seconds: 60
  break_every: 5  # keys
  break_s: 30

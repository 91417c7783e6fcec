# The copy task of Lee 2006 and Lee 2008. A cue stays until its key is typed.
subject: s01
protocol:
  task: copy
  text: 0287513694E
  repeats: 3
  break_every: 11  # keys
  break_s: 20

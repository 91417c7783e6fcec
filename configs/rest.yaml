# The keys flicker and the person looks at none, so every selection is a false one.
subject: s01
protocol:
  task: rest
  seconds: 120
  repeats: 2
  break_every: 1
  break_s: 15

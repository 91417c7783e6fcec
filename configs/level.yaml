# Middendorf 2000's self-regulated response at 13.25 Hz, read from O1-O2. It takes training.
subject: s01
profile: s01-level.profile  # so that it replaces no other method's
paradigm: switch
layout: letters
decoder: {name: level, feedback: proportional}  # or discrete
# protocol: {task: roll, seconds: 120}  # or task: switch-selection

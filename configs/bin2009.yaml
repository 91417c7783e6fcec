# Bin 2009's c-VEP system: 16 keys, one 63-bit m-sequence shifted 4 frames a key, and its border.
# For comparison: it types after every cycle, also at rest. `decoder: sequential` does not.
subject: s01
profile: s01-bin2009.profile  # so that it replaces no other method's
paradigm: cvep
code: m-sequence
border: true
layout: [[1, 2, 3, 4], [5, 6, 7, 8], [9, 0, "+", "-"], ["*", "/", B, E]]
decoder: {name: bin2009, cycles: 1}

# Bin 2009's f-VEP system. For comparison: it types after every window, also at rest.
subject: s01
profile: s01-spectrum.profile  # so that it replaces no other method's
paradigm: ssvep
layout: [[y, e, s], [n, o, enter]]
frequencies: {y: 15, e: 12, s: 10, n: 8.571, o: 7.5, enter: 6}  # 60 Hz over 4 to 10 frames
decoder: {name: spectrum, seconds: 2}

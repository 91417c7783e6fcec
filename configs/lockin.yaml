# Middendorf 2000's two buttons, read from O1-O2.
subject: s01
profile: s01-lockin.profile  # so that it replaces no other method's
paradigm: ssvep
layout: [[{says: yes}, _, {says: no}]]
frequencies: {yes: 23.42, no: 17.56}
decoder: {name: lockin, dwell_s: 0.3}

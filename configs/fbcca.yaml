# Sinusoidal flicker. Without `frequencies`, the keys get some from 13 to 24 Hz.
subject: s01
profile: s01-fbcca.profile  # so that it replaces no other method's
paradigm: ssvep
decoder: {name: fbcca, error_rate: 0.01}
calibration: cued  # none starts at once, and is a little slower

# Sutter's correlation with the expected response; `paradigm: fvep` works too.
# For comparison: it types after every window, also at rest.
subject: s01
profile: s01-sutter.profile  # so that it replaces no other method's
paradigm: cvep
decoder: {name: sutter, seconds: 3}

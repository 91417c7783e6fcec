# Sutter's correlation with the expected response; `paradigm: fvep` works too.
# For comparison: it types after every window, also at rest.
subject: s01
paradigm: cvep
decoder: {name: sutter, seconds: 3}

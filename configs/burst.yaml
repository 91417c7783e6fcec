# The gentlest flicker: short flashes, at most three a second, of a texture at low contrast.
subject: s01
profile: s01-burst.profile  # so that it replaces no other method's
paradigm: cvep
code: burst
gentle: true
layout: letters
display: {texture: true, contrast: 0.6}

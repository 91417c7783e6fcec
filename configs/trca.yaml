# Sinusoidal flicker on the whole keyboard: keys differ in frequency, from 8 Hz up, and in phase.
subject: s01
profile: s01-trca.profile  # so that it replaces no other method's
paradigm: ssvep
decoder: trca
layout: letters

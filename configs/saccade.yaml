# One jump of the eyes, left or right, each time the dots light up. Include F7 and F8.
subject: s01
profile: s01-saccade.profile  # so that it replaces no other method's
paradigm: switch
layout: letters
decoder: {name: saccade, confidence: 0.6}
gaze_shift_s: 1.5  # to look back and read the keyboard

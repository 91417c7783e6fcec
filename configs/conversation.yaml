# For someone who talks with the speller. docs/conversation.md explains every key.
subject: s01
layout: letters
decoder: sequential  # the fastest, and the only one that uses the letters' probabilities
gaze_shift_s: 1.5  # time to read the offered words before they flicker

language: en
words: [Anna, Rashid, physio]  # offered from the first day; others are learned
phrases:
  - yes
  - no
  - I am in pain
  - suction, please
  - turn me, please
  - thank you

sound:
  speech: [word, line]  # any of key, word, line; or false
keystrokes: false  # true also types into the program that has the focus

gentle: false  # true keeps every key to three flashes in any second
display:
  brightness: 0.8
  contrast: 1
  colour: white
  key_deg: 3

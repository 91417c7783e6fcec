# For someone who talks with the speller. docs/conversation.md explains every key.
subject: s01
layout: letters
decoder:
  name: sequential  # the fastest
  shortest_s: 0.8  # the shortest look that can type a key; raise it for a slow reader

language: en  # run `fvep-speller download` once, for its language model and its voice
capitals: true
words: [Anna, Rashid, physio]  # offered from the first day; others are learned
phrases:
  - yes
  - no
  - I am in pain
  - suction, please
  - turn me, please
  - thank you
  # - {says: I love you, sound: love.wav}
  - category: Television
    phrases: [next channel, switch it off]

sound:
  speech: [word, line]  # any of key, word, line; or false
  rate: 1
keystrokes: false  # true also types into the program that has the focus

gentle: false  # true keeps every key to three flashes in any second
display:
  brightness: 0.8
  contrast: 1
  colour: white

keep_typing_gb: 20  # beyond this, the oldest EEG of free typing is deleted; text never is

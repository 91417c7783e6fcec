# Every key of release 1.0.
subject: Zoe
paradigm: fvep
code: gold
gentle: true
phrases: [turn me]
layout: layout.yaml
frequencies: {}
border: false
language: fr
words: [Anna]
keystrokes: false
decoder: {name: sequential, error_rate: 0.001, shortest_s: 0.5, learn: false}
calibration: cued
gaze_shift_s: 1.5
protocol: {task: copy, text: é, seconds: 10, repeats: 2, break_every: 1, break_s: 5}
events: {T1: [cue/é, start +1, stop +5]}
eeg: {stream: Amp, channels: [Oz, O1], labels: {2: O1}, microvolts_per_unit: 0.5, wait_s: 5}
display:
  fullscreen: false
  size: [640, 480]
  screen: 1
  width_cm: 34
  distance_cm: 45
  key_deg: 2.5
  brightness: 0.8
  contrast: 0.9
  colour: ffe080
sound: {click: false, speech: [word, line]}
lsl: {scope: machine}
profile: ica.profile
recordings: .

# Every key of release 1.2, but for those of codes.yaml, boards.yaml and study.yaml.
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
protocol: {task: copy, text: é, seconds: 10, repeats: 2, break_every: 1, break_s: 5,
  cue_s: 2, limit_s: 30, calibration_keys: 12, show_score: false}
events: {T1: [cue/é, start +1, stop +5]}
eeg:
  stream: Amp
  board: {name: cyton, serial_port: COM3}
  channels: [Oz, O1]
  labels: {2: O1}
  microvolts_per_unit: 0.5
  rate_hz: 200
  triggers: [STI]
  wait_s: 5
  reference: A1
  ground: AFz
  mains_hz: 50
display:
  fullscreen: false
  size: [640, 480]
  screen: 1
  width_cm: 34
  distance_cm: 45
  key_deg: 2.5
  brightness: 0.8
  contrast: 0.9
  texture: true
  colour: ffe080
sound: {click: false, speech: [word, line], voice: system, rate: 1.5, volume: 0.5}
lsl: {scope: machine}
profile: Zoe.profile
recordings: .
language_file: language.yaml
language_model: none
capitals: true
self_check: false
monitor: plain
alarm: {no_signal_s: 30, unattended_s: 90, command: [page, room 4],
  notify: "http://localhost:9/topic", heartbeat: "http://localhost:9/beat"}
record_typing: false
keep_typing_gb: 2
encoding: cp1251
phases: {}
second_language: de
carer_language: es
seed: 3
room:
  url: http://localhost:9
  token_file: token
  keys:
    - {label: Lamp, service: light.toggle, entity: light.bedside}
    - {label: Bed up, command: [bed, up], confirm: true}
button: {key: f8, does: confirm, step_s: 2, ignore_s: 0.5}
light_sensor: {channel: AUX1, corner: top-left}
serial_triggers: {port: COM4, baud: 9600}

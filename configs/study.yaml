# A study that compares random flashes, Gold codes and bursts, within each person.
#   fvep-speller study THIS_FILE --rehearse 6    tries it on six virtual people
#   fvep-speller study THIS_FILE --subject s01   runs or resumes one person's sitting
#   fvep-speller report results                  writes the table, the plots and the methods
#   fvep-speller export results --bids dataset

recordings: results
seed: 1  # fixes the cues and the flicker
layout: keypad
decoder: {name: sequential, shortest_s: 0.4}  # a cued gaze needs no guard against glances
eeg: {reference: left mastoid, ground: AFz, mains_hz: 50}  # set these to yours

protocol:  # what is equal in every condition
  calibration_keys: 12
  cue_s: 1
  limit_s: 10  # for each key to copy
  show_score: false

study:
  name: Three kinds of flicker
  instructions: >
    You will type by looking at keys that flicker. There are three parts, each with its own kind
    of flicker. Sit still, and blink as you need to. You may stop at any time.
  practice: {task: copy, text: "147", calibration_keys: 6}
  conditions:  # each has the settings that differ
    random: {paradigm: fvep}
    gold: {paradigm: cvep, code: gold}
    burst: {paradigm: cvep, code: burst}
  tasks:
    - {task: copy, text: "0287513694"}
    - {task: keys, seconds: 4}
    - {task: rest, seconds: 30}
  ratings:
    - comfort
    - nasa-tlx
    - {name: tiredness, question: "How tired are your eyes now?", low: Not at all, high: Very, points: 5}
  break_s: 60

recordings: results
decoder: {name: sequential, shortest_s: 0.4}
protocol: {calibration_keys: 5, cue_s: 0.5, limit_s: 4}
study:
  name: One flicker
  instructions: Look at the marked key.
  practice: []
  conditions: {gold: {paradigm: cvep}}
  tasks: [{task: copy, text: "12"}]
  ratings: [comfort]
  break_s: 2

paradigm: cvep
layout: [[a, b]]
code_file: codes.csv

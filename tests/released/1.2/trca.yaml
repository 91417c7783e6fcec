subject: trca
paradigm: ssvep
decoder: trca
layout: [[a, b, c]]
frequencies: {a: 13, b: 15, c: 18}

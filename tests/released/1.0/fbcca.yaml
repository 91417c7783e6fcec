subject: fbcca
paradigm: ssvep
decoder: fbcca

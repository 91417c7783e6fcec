subject: ica
paradigm: fvep
decoder: ica

subject: bin2009
paradigm: cvep
decoder: bin2009

subject: level
paradigm: switch
decoder: level

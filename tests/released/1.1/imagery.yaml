subject: imagery
paradigm: switch
decoder: imagery

subject: imagery
paradigm: switch
decoder: imagery
eeg: {channels: [C3, C4]}

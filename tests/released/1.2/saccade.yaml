subject: saccade
paradigm: switch
decoder: saccade
eeg: {channels: [Fp1, Fp2]}

# A first session: copy this file, then run  fvep-speller --config subject.yaml
# Every key is optional, and paths are relative to this file. docs/config.md has them all.

subject: s01            # names the profile and the recordings
layout: keypad          # keypad | grid | letters | rows of key names: [[a, b], [c, d]]
decoder: ica            # sequential is faster; see docs/methods.md

eeg:
  # stream: MyAmp       # default: the only EEG stream there is
  # channels: [O1, Oz]  # default: every EEG channel
  # labels: {7: Oz}     # names for channels that the amplifier only numbers

display:
  fullscreen: true
  screen: 0             # 1 puts the keyboard on a second screen, and the monitor on the first
  width_cm: 53          # of the screen's picture; with the distance it sets the keys' size
  distance_cm: 60       # from the eyes

lsl:
  scope: machine        # lab, if the amplifier's program runs on another computer

keep_typing_gb: 20  # beyond this, the oldest EEG of free typing is deleted; text never is

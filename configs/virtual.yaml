# A whole session, calibration included, without hardware. In two terminals:
#   fvep-speller simulate
#   fvep-speller --config configs/virtual.yaml

subject: virtual
eeg:
  stream: fvep-speller-virtual
display:
  fullscreen: false
  size: [800, 600]

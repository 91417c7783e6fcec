"""Brain and eye switches, whose two commands `left` and `right` drive a scanning keyboard."""

"""The set-up wizard that `fvep-speller setup` opens. `window.py` lists its pages in order."""

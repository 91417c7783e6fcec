"""Decoders: from filtered EEG and the flicker that was shown to a score for each key.

| Folder | Paradigm | Decoders |
|---|---|---|
| `averaging` | Flash VEP, and for `ica` also code-modulated VEP | `ica`, `lee2006`, `lee2008` |
| `reconvolution` | Flash VEP and code-modulated VEP | `sequential`, `sutter` |
| `bin2009` | Shifted m-sequences | `bin2009` |
| `ssvep` | Steady-state VEP | `fbcca`, `trca`, `spectrum`, `lockin` |
| `switch` | Two commands for a scanning keyboard | `level`, `saccade`, `imagery` |
| `registered` | Any but `switch` | A user's own |

`base` is the interface, `table` lists every decoder, and `shared` holds what several paradigms
use. EEG is (samples, channels) in microvolts at 250 Hz. Times are sample indices unless their
name ends in a unit. An *edge* is a key's onset or offset. The *monitor* is the operator's window.
"""

"""The progress bars that rise beside a key while it is being selected.

They must not evoke a response that the decoder would take for evidence. Four things see to that:

- They lie outside the square, which they never cover or change.
- They have no edges in time. They glide, and need at least 0.4 s to rise or fall, so one frame
  changes under 1% of the light that one flash changes.
- The decoder counts only what is locked to a key's own random edges, and the bars' gliding is not.
- They rise only on a key that already leads, and a glance leaves them empty.

That they evoke no response was calculated, and not measured on EEG.
"""

import numpy as np

from fvep_speller.core.arrays import Floats

FASTEST_PER_S = 2.5  # in full heights of a bar
EASING_S = 0.1  # the time constant with which a bar approaches its level
LONGEST_FRAME_S = 0.05  # a late frame is not made up for with a jump
BAR_SHARE = 0.16  # a bar's width, as a share of a patch's side


def bar_px(card_px: float, key_px: float) -> float:
    """Return a bar's width, which must fit between the patch and the edge of its card."""
    return max(min(BAR_SHARE * key_px, (card_px - key_px) / 2), 2)


def bars(patches: Floats, levels: Floats, width: float) -> Floats:
    """Return the x, y, width and height of a bar on either side of each patch, shape (2 * keys, 4).

    `patches` has the same columns, and `levels` shape (keys,) with values from 0 to 1.
    """
    x, y, across, up = patches.T
    heights, widths = levels * up, np.full(len(levels), width)
    xs = [x + side * (across + width) / 2 for side in (-1, 1)]
    return np.vstack([np.column_stack([x, y + (heights - up) / 2, widths, heights]) for x in xs])


class Fill:
    """The height of each key's progress bars, from 0 to 1."""

    def __init__(self, keys: int) -> None:
        self.levels: Floats = np.zeros(keys)

    def glide(self, filling: tuple[int, float] | None, seconds: float) -> None:
        """Advance by `seconds`. `filling` is a key's index and its goal; other keys sink to 0."""
        if filling is None and not self.levels.any():
            return
        wanted, seconds = np.zeros(len(self.levels)), min(seconds, LONGEST_FRAME_S)
        if filling and filling[0] < len(wanted):
            wanted[filling[0]] = filling[1]
        speeds = np.clip((wanted - self.levels) / EASING_S, -FASTEST_PER_S, FASTEST_PER_S)
        self.levels += speeds * seconds
        self.levels[(self.levels < 0.01) & (wanted == 0)] = 0

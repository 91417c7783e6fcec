"""How far each key has filled. It only ever glides, so that it has no edge to evoke a response."""

import numpy as np

from fvep_speller.core.arrays import Floats

FASTEST_PER_S = 2.5  # of its whole height
EASING_S = 0.1
LONGEST_FRAME_S = 0.05  # a late frame is not made up for with a jump
BAR_SHARE = 0.16  # of a patch's side


def bar_px(card_px: float, key_px: int) -> float:
    return max(min(BAR_SHARE * key_px, (card_px - key_px) / 2), 2)


def bars(centres: Floats, levels: Floats, key_px: int, width: float) -> Floats:
    """(2 * keys, x and y and width and height): one rises on either side of each patch."""
    heights = levels * key_px
    ys, widths = centres[:, 1] + (heights - key_px) / 2, np.full(len(levels), width)
    xs = [centres[:, 0] + side * (key_px + width) / 2 for side in (-1, 1)]
    return np.vstack([np.column_stack([x, ys, widths, heights]) for x in xs])


class Fill:
    def __init__(self, keys: int) -> None:
        self.levels: Floats = np.zeros(keys)

    def glide(self, filling: tuple[int, float] | None, seconds: float) -> None:
        """The key that is `filling` moves toward its share, and every other toward nothing."""
        if filling is None and not self.levels.any():
            return
        wanted, seconds = np.zeros(len(self.levels)), min(seconds, LONGEST_FRAME_S)
        if filling and filling[0] < len(wanted):
            wanted[filling[0]] = filling[1]
        speeds = np.clip((wanted - self.levels) / EASING_S, -FASTEST_PER_S, FASTEST_PER_S)
        self.levels += speeds * seconds
        self.levels[(self.levels < 0.01) & (wanted == 0)] = 0

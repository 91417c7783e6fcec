"""The colours of all that does not flicker."""

import numpy as np

from fvep_speller.adapters.stimulus.palette import Colour, luminance
from fvep_speller.keyboard.layout import Action, Key

GROUND, PANEL, EDGE = (0, 0, 0), (20, 23, 29), (58, 64, 76)
WHITE, GREY, DIMMED = (242, 240, 234), (160, 165, 175), (130, 132, 138)
CUE, CHOSEN, ALARM = (255, 185, 0), (40, 200, 90), (200, 30, 30)
FRAMED = (235, 40, 40)  # Middendorf's red border, and the cross that a switch's eyes rest on
PLATE = (16, 18, 22)  # behind a label on the patch, so that it looks the same in both states
FILL = (36, 150, 84)
_CARDS = {
    Action.TYPE: (48, 52, 61),
    Action.WORD: (36, 58, 92),
    Action.SAY: (66, 50, 88),
    Action.RECALL: (66, 50, 88),
    Action.ENTER: (66, 50, 88),
    Action.HELP: (122, 28, 28),
}
_OTHER_CARDS = (70, 60, 44)  # keys that mend the text or turn the page


def card_colour(key: Key) -> Colour:
    return _CARDS.get(key.action, _OTHER_CARDS)


def contrast(one: Colour, other: Colour) -> float:
    """WCAG's ratio; 4.5 meets level AA."""
    darker, lighter = sorted(luminance(np.array(colour) / 255) for colour in (one, other))
    return (lighter + 0.05) / (darker + 0.05)

"""What the effect of a key is given. An effect in a file of its own imports it from here."""

from collections.abc import Callable
from typing import NamedTuple

from fvep_speller.keyboard.layout import Key
from fvep_speller.session.alarm import Alarm
from fvep_speller.session.ports import Ports
from fvep_speller.session.recalibration import RecalibrationTrigger


class Controls(NamedTuple):
    """What an effect may act on."""

    ports: Ports
    alarm: Alarm
    trigger: RecalibrationTrigger  # starts a check, which is a short recalibration
    adjust: Callable[[str], None]  # steps the dwell time, brightness or volume, as in "volume+"
    use_keyboard: Callable[[str], None]  # changes to the keyboard of this name
    change_language: Callable[[], None]
    operate: Callable[[Key], None]  # carries out a room key

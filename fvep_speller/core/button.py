"""The button: a switch that the person works with a muscle, and that presses one key.

A switch interface is a small keyboard to the computer. The config's section is `button`, since a
*switch* is elsewhere a two-command BCI.
"""

from typing import Final, NamedTuple

# Kinds of marker. A press has selected this target; the scan has moved to these keys.
PRESS, SCAN = "press", "scan"
PRESSED: Final = "switch"  # the kind of `Report` for a press
# Esc and the letters are the carer's.
BUTTON_KEYS = (
    "space", "enter", "tab", "backspace", "left", "up", "right", "down", *"0123456789",
    *(f"f{number}" for number in range(1, 13)),
)  # fmt: skip


class ButtonSettings(NamedTuple):
    """The config's `button`."""

    key: str = ""  # one of BUTTON_KEYS; empty if the person has no switch
    scans: bool = False  # it drives automatic scanning, with no EEG; else it confirms
    step_s: float = 1.2  # of the scan
    ignore_s: float = 0.3  # a press counts only after this long without one

    @property
    def window_key(self) -> str:
        """The key by pyglet's name, for `Scene.switch_key`."""
        return f"_{self.key}" if self.key.isdecimal() else self.key

    @property
    def carers_key(self) -> str:
        """The key with which a carer clears the alarm and goes on."""
        return "enter" if self.key == "space" else "space"

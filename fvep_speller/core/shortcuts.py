"""The shortcuts that a key can send to another program, such as `ctrl+c`.

None is allowed that could close the speller, lock the screen or leave the desktop, since the person
could not undo that.
"""

MODIFIERS = ("ctrl", "alt", "shift")
ESC = "esc"
# Besides letters and digits: our name for a key, which is pynput's, and that of X11.
KEYS = {
    "up": "Up", "down": "Down", "left": "Left", "right": "Right", "home": "Home", "end": "End",
    "page_up": "Prior", "page_down": "Next", "tab": "Tab", "enter": "Return", "space": "space",
    "backspace": "BackSpace", "delete": "Delete", ESC: "Escape",
}  # fmt: skip
_WITH_ALT = ("tab", "left", "right")  # desktops take many others for themselves


def as_shortcut(written: str) -> str:
    """Return a shortcut in lower case and without spaces. Raises ValueError with advice."""
    *held, key = ("_".join(part.split()) for part in written.lower().split("+"))
    is_known = key in KEYS or (len(key) == 1 and key.isascii() and key.isalnum())
    if not is_known or not set(held) <= set(MODIFIERS):
        raise ValueError(
            f"'{written}' is no shortcut; give any of ctrl+, alt+ and shift+, and then a letter, a "
            f"digit or one of {', '.join(KEYS)}"
        )
    if ("alt" in held and ("ctrl" in held or key not in _WITH_ALT)) or (held and key == ESC):
        raise ValueError(f"'{written}' could lock the person out; choose another shortcut")
    return "+".join([*held, key])

"""The shortcuts that a key can send to another program, such as `ctrl+v`.

None is allowed that could close the speller, lock the screen or leave the desktop, since the person
could not undo that.
"""

MODIFIERS = ("ctrl", "alt", "shift")
ESC, COPY = "esc", "copy"  # the latter is not sent as ctrl+c, which would end us in our terminal
# Besides letters and digits: our name for a key, which is pynput's, and that of X11.
KEYS = {
    "up": "Up", "down": "Down", "left": "Left", "right": "Right", "home": "Home", "end": "End",
    "page_up": "Prior", "page_down": "Next", "tab": "Tab", "enter": "Return", "space": "space",
    "backspace": "BackSpace", "delete": "Delete", ESC: "Escape", COPY: "ctrl+Insert",
}  # fmt: skip
_WITH_ALT = ("tab", "left", "right")  # desktops take many others for themselves
_NOT_WITH_CTRL = tuple("cdqswz")  # they end, close or freeze the terminal that the speller runs in
# These only move about, so a mistake costs little and one look may repeat them.
MOVES = ("up", "down", "left", "right", "page_up", "page_down", "tab", "shift+tab", "home", "end")


def as_shortcut(written: str) -> str:
    """Return a shortcut in lower case and without spaces. Raises ValueError with advice."""
    *held, key = ("_".join(part.split()) for part in written.lower().split("+"))
    is_known = key in KEYS or (len(key) == 1 and key.isascii() and key.isalnum())
    if not is_known or not set(held) <= set(MODIFIERS):
        raise ValueError(
            f"'{written}' is no shortcut; give any of ctrl+, alt+ and shift+, and then a letter, a "
            f"digit or one of {', '.join(KEYS)}"
        )
    is_desktops = "alt" in held and ("ctrl" in held or key not in _WITH_ALT)
    if is_desktops or ("ctrl" in held and key in _NOT_WITH_CTRL) or (held and key in (ESC, COPY)):
        raise ValueError(f"'{written}' could lock the person out; choose another shortcut")
    return "+".join([*held, key])

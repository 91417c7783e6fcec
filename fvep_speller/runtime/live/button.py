"""Hears the key of the person's switch whichever program has the focus.

Under X11 the key is also kept from every program, so that it types no spaces in one and presses
none of its buttons. With Shift it is the carer's ordinary key. On Windows and macOS it is only
heard. Nothing is kept of any other key.

The same key on the computer's own keyboard counts as a press. Under Wayland the key is heard only
while an X11 window has the focus. macOS may ask to allow Input Monitoring. Only X11 has been run.
"""

import contextlib
import math
import os
import select
import struct
import sys
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from fvep_speller.runtime.watchdog.escape import POLL_S, key_state

WAIT_S = 0.2  # for an event of X11, between two looks at the focus
STUCK_S = 10.0  # held down for this long, the switch can give no more presses
HUNG_S = 3.0  # without a round of the listening thread
DEAF = "The switch cannot be heard: start the speller anew."
UNFOCUSED = "The switch cannot be heard: click on the keyboard."
STUCK = "The switch is held down: let go of it, or move it."

# By key: its name in X11, and its virtual key codes on Windows and on macOS.
_MACOS_DIGITS = (29, 18, 19, 20, 21, 23, 22, 26, 28, 25)
_MACOS_F = (122, 120, 99, 118, 96, 97, 98, 100, 101, 109, 103, 111)
CODES = {
    "space": ("space", 0x20, 49),
    "enter": ("Return", 0x0D, 36),
    "tab": ("Tab", 0x09, 48),
    "backspace": ("BackSpace", 0x08, 51),
    "left": ("Left", 0x25, 123),
    "up": ("Up", 0x26, 126),
    "right": ("Right", 0x27, 124),
    "down": ("Down", 0x28, 125),
    **{str(n): (str(n), 0x30 + n, code) for n, code in enumerate(_MACOS_DIGITS)},
    **{f"f{n}": (f"F{n}", 0x6F + n, code) for n, code in enumerate(_MACOS_F, 1)},
}


class ButtonListener:
    """Calls `on_press` from a thread as the key goes down. A key that is held does not repeat."""

    def __init__(self, key: str, on_press: Callable[[], None]) -> None:
        self._key, self._on_press = key, on_press
        self._closed, self._tried = threading.Event(), threading.Event()
        self._down_s, self._round_s, self._has_focus = math.inf, time.monotonic(), True
        self._thread = threading.Thread(target=self._listen, daemon=True)
        self._thread.start()
        self._tried.wait(HUNG_S)

    @property
    def fault(self) -> str:
        """Why a press might not arrive now; empty if it would."""
        now_s = time.monotonic()
        if now_s - self._round_s > HUNG_S:
            return DEAF
        if not self._has_focus:
            return UNFOCUSED
        return STUCK if now_s - self._down_s > STUCK_S else ""

    def close(self) -> None:
        self._closed.set()
        self._thread.join(HUNG_S)

    def _listen(self) -> None:
        """Follow the key's state. If the desktop fails, that is a fault, and it is tried again."""
        while not self._closed.is_set():
            with contextlib.suppress(Exception):
                for is_down in self._x11() if sys.platform == "linux" else self._polled():
                    self._round_s = time.monotonic()
                    self._tried.set()
                    if is_down and self._down_s == math.inf:
                        self._on_press()
                    self._down_s = min(self._down_s, self._round_s) if is_down else math.inf
            self._round_s = -math.inf
            self._tried.set()
            self._closed.wait(1.0)

    def _polled(self) -> Iterator[bool]:
        is_down = key_state(*CODES[self._key][1:])
        while not self._closed.wait(POLL_S):
            yield is_down()

    def _x11(self) -> Iterator[bool]:
        """Yield whether the key is down, at each change and every WAIT_S.

        XInput's raw events come even while a menu or a locked screen has the keyboard.
        """
        from Xlib import XK, X
        from Xlib.display import Display
        from Xlib.error import CatchError
        from Xlib.ext import xinput

        # The key is taken on a second connection: the one that has it is sent no raw release.
        with contextlib.closing(Display()) as display, contextlib.closing(Display()) as taker:
            root, is_wayland, is_down = display.screen().root, is_xwayland(display), False
            opcode = display.display.get_extension_major(xinput.extname)
            version = {"major_version": 2, "minor_version": 2}
            xinput.XIQueryVersion(display=display.display, opcode=opcode, **version)
            mask = xinput.RawKeyPressMask | xinput.RawKeyReleaseMask
            root.xinput_select_events([(xinput.AllMasterDevices, mask)])
            if not (code := display.keysym_to_keycode(XK.string_to_keysym(CODES[self._key][0]))):
                return
            take = partial(taker.screen().root.grab_key, code, onerror=CatchError())
            for locks in (0, X.LockMask, X.Mod2Mask, X.LockMask | X.Mod2Mask):  # Caps and Num
                take(locks, False, X.GrabModeAsync, X.GrabModeAsync)  # if refused, it is only heard
            taker.sync()
            display.sync()
            while not self._closed.is_set():
                self._has_focus = not is_wayland or _is_focus_in_x11(display)
                yield is_down
                if not display.pending_events():
                    select.select([display], [], [], WAIT_S)
                for _ in range(taker.pending_events()):
                    taker.next_event()
                for _ in range(display.pending_events()):
                    event = display.next_event()
                    kind = getattr(event, "evtype", None)
                    is_raw = kind in (xinput.RawKeyPress, xinput.RawKeyRelease)
                    if is_raw and struct.unpack_from("=HII", event.data)[2] == code:
                        has_shift = root.query_pointer().mask & X.ShiftMask
                        is_down = kind == xinput.RawKeyPress and not has_shift
                        yield is_down


def is_xwayland(display: Any) -> bool:
    """Return whether an Xlib display runs under Wayland."""
    # XWayland has this extension from release 23.1 on. Older ones show in their outputs' names.
    if display.query_extension("XWAYLAND"):
        return True
    if display.has_extension("RANDR"):
        for output in display.screen().root.xrandr_get_screen_resources().outputs:
            if display.xrandr_get_output_info(output, 0).name.startswith("XWAYLAND"):
                return True
    return os.environ.get("XDG_SESSION_TYPE") == "wayland"


def _is_focus_in_x11(display: Any) -> bool:
    """Return whether a window with a title has the focus. Else XWayland is given no keys."""
    from Xlib.error import XError

    window = display.get_input_focus().focus  # a number if it is no window
    with contextlib.suppress(XError):  # it has just closed
        while not isinstance(window, int) and window != display.screen().root:
            if window.get_wm_name():
                return True
            window = window.query_tree().parent
    return False

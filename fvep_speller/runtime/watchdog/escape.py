"""Hears Esc whichever program has the focus. That program gets the key too.

Esc stops the flicker. Only the watchdog (the process that supervises the session) listens in this
way. Nothing is kept of any other key.

Under Wayland it is heard only while an X11 program has the focus. On Windows and macOS the key is
polled, which has not been run; macOS may ask to allow Input Monitoring.
"""

import contextlib
import struct
import sys
import threading
import time
from collections.abc import Callable, Iterator

POLL_S = 0.01  # between polls of the key on Windows and macOS
_ESC = 0x1B, 53  # its virtual key codes on Windows and macOS


def listen_for_escape(on_press: Callable[[], None]) -> bool:
    """Call `on_press` from a thread at each press. Return False if this desktop does not allow it.

    Esc in one of our own windows works in any case.
    """

    def listen() -> None:
        with contextlib.suppress(Exception):  # the display has gone, and the windows with it
            for _ in presses:
                on_press()

    try:
        presses = _x11_presses() if sys.platform == "linux" else _polled(key_state(*_ESC))
    except Exception:
        return False
    threading.Thread(target=listen, daemon=True).start()
    return True


def _x11_presses() -> Iterator[None]:
    """Yield at each press, from XInput's raw events, which come even while a menu is open."""
    from Xlib import XK
    from Xlib.display import Display
    from Xlib.ext import xinput

    display = Display()
    opcode = display.display.get_extension_major(xinput.extname)
    xinput.XIQueryVersion(display=display.display, opcode=opcode, major_version=2, minor_version=2)
    display.screen().root.xinput_select_events([(xinput.AllMasterDevices, xinput.RawKeyPressMask)])
    display.sync()

    def presses() -> Iterator[None]:
        with contextlib.closing(display.display.socket):
            while True:
                event = display.next_event()
                if hasattr(event, "first_keycode"):  # the keyboard's layout has changed
                    display.refresh_keyboard_mapping(event)
                elif getattr(event, "evtype", None) == xinput.RawKeyPress:
                    _device, _time, code = struct.unpack_from("=HII", event.data)
                    if display.keycode_to_keysym(code, 0) == XK.XK_Escape:
                        yield

    return presses()


def key_state(on_windows: int, on_macos: int) -> Callable[[], bool]:
    """Return a function that tells whether the key with these virtual key codes is down."""
    import ctypes  # the watchdog does without it under X11

    if sys.platform == "win32":
        return lambda: bool(ctypes.windll.user32.GetAsyncKeyState(on_windows) & 0x8000)
    quartz = ctypes.CDLL("/System/Library/Frameworks/CoreGraphics.framework/CoreGraphics")
    quartz.CGEventSourceKeyState.restype = ctypes.c_bool
    return lambda: bool(quartz.CGEventSourceKeyState(0, on_macos))


def _polled(is_down: Callable[[], bool]) -> Iterator[None]:
    before = False
    while True:
        if (now := is_down()) and not before:
            yield
        before = now
        time.sleep(POLL_S)

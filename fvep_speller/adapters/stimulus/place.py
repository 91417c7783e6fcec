"""Puts the stimulus window on the configured screen, and notices when the screens change.

The stimulus window is the flickering keyboard that the person looks at. PsychoPy opens it through
the pyglet library. The operator has a separate window.

This has been run under Openbox with virtual screens, and under headless Weston with XWayland. GNOME
and KDE have not been tried. The code for Windows and macOS was written from the source of pyglet
and PsychoPy, and never run.
"""

import sys
import time
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from typing import Any, NamedTuple

import pyglet

CORNER_MARGIN_PX = (10, 60)  # from a small window to the screen's right and bottom edges
POLL_EVERY_S = 1.0  # between checks of the connected screens
SETTLE_S = 1.0  # the longest wait for the window manager to move the window
_HIDE_DOCK_AND_MENU_BAR = 2 | 8  # macOS's NSApplicationPresentationHideDock and HideMenuBar


class ScreenArea(NamedTuple):
    """A screen's position and size on the desktop, in pixels."""

    x: int
    y: int
    width: int
    height: int


def screens() -> list[ScreenArea]:
    """Return the screens that are connected now, the main one first."""
    display = pyglet.canvas.get_display()
    display._screens = None  # clear pyglet's cache, which under X11 is never refreshed
    return [ScreenArea(*map(int, (s.x, s.y, s.width, s.height))) for s in display.get_screens()]


class WindowPlacement:
    """Where the window goes: on screen number `screen`, or on screen 0 if that is missing.

    `size_px` is its width and height unless it is full screen. Open the window with `arguments`,
    pass it to `attach`, and then poll `has_changed`.
    """

    def __init__(self, screen: int, is_fullscreen: bool, size_px: Sequence[int]) -> None:
        self._wanted, self._is_fullscreen, self._size_px = screen, is_fullscreen, size_px
        self._number, self._area = self._find_screen()
        self.is_on_wanted_screen = self._number == screen
        # For the user; it applies only if `is_on_wanted_screen` is false.
        self.note = f"There is no screen {screen}, so the keyboard is on screen 0."
        self.screen_px = (self._area.width, self._area.height)  # of the screen in use
        self._handle: Any = None  # pyglet's window, once attached
        # `_changes` counts the polls in a row that saw a change. `_was_in_place` is whether the
        # window began full screen at its screen's top left corner.
        self._polled_s, self._changes, self._was_in_place = time.monotonic(), 0, False
        if sys.platform == "linux":
            from pyglet.window.xlib import XlibWindow

            # In full screen pyglet would move and grab the pointer, which can crash XWayland.
            XlibWindow._update_exclusivity = lambda window: None

    @property
    def arguments(self) -> dict[str, Any]:
        """The keyword arguments that put PsychoPy's window in this place."""
        if self._is_fullscreen and sys.platform == "linux":
            return {"screen": self._number, "size": self.screen_px, "fullscr": True}
        if self._is_fullscreen:
            # pyglet's full screen is topmost on Windows, and on macOS it captures the display. A
            # window without a border covers as much, and lets the operator's window come in front.
            size, corner = list(self.screen_px), [0, 0]
        else:
            # At the bottom right, since the operator's window is at the top left.
            size = list(map(min, self._size_px, self.screen_px))
            sides = zip(self.screen_px, size, CORNER_MARGIN_PX, strict=True)
            corner = [max(whole - own - margin, 0) for whole, own, margin in sides]
        border = {"fullscr": False, "allowGUI": not self._is_fullscreen}
        return {"screen": self._number, "size": size, "pos": corner} | border

    def attach(self, handle: Any) -> None:
        """Take pyglet's window once it is open, and finish making it full screen if wanted."""
        self._handle = handle
        if self._is_fullscreen and sys.platform == "darwin":
            from pyglet.libs.darwin.cocoapy import ObjCClass

            application = ObjCClass("NSApplication").sharedApplication()
            application.setPresentationOptions_(_HIDE_DOCK_AND_MENU_BAR)
        elif self._is_fullscreen and sys.platform == "linux" and not self._is_in_place():
            self._move_full_screen()
        self._was_in_place = self._is_fullscreen and self._is_in_place()

    def keep_on_top(self) -> None:
        """Have the window manager keep the window above others. That is done under X11 only."""
        if sys.platform == "linux":
            from Xlib.display import Display

            with closing(Display()) as display:
                window = display.create_resource_object("window", self._handle._window)
                _set_state(display, window, "_NET_WM_STATE_ABOVE", True)
                display.sync()

    def has_changed(self) -> bool:
        """Return whether the screen has come, gone or changed, or the window was pushed off it.

        The change must be seen in two polls in a row, since plugging a screen in passes through
        several states.
        """
        if time.monotonic() - self._polled_s < POLL_EVERY_S:
            return False
        self._polled_s = time.monotonic()
        number, area = self._find_screen()
        if self._was_in_place and sys.platform == "linux":
            # If the screen has only moved, the window manager may have moved the window with it.
            # So compare the screen's size (`[2:]`), and the window's corner with its x and y.
            is_same = area[2:] == self._area[2:] and self._handle.get_location() == area[:2]
        else:
            is_same = area == self._area
        self._changes = 0 if is_same and number == self._number else self._changes + 1
        return self._changes >= 2

    def _find_screen(self) -> tuple[int, ScreenArea]:
        """Return the number and area of the wanted screen, or of screen 0 if it is missing."""
        found = screens() or [self._area]
        number = self._wanted if self._wanted < len(found) else 0
        return number, found[number]

    def _is_in_place(self) -> bool:
        """Return whether the window's top left corner is at that of its screen."""
        return bool(self._handle.get_location() == self._area[:2])

    def _move_full_screen(self) -> None:
        """Move the window to its screen under X11, by leaving full screen and entering it again.

        A window manager opens a window where it likes, and does not move a full-screen window.
        """
        from Xlib.display import Display

        display, area = Display(), self._area
        window = display.create_resource_object("window", self._handle._window)
        set_fullscreen = partial(_set_state, display, window, "_NET_WM_STATE_FULLSCREEN")
        # Full screen goes to the screen that holds most of the window, so centre it at half size.
        middle = {"x": area.x + area.width // 4, "y": area.y + area.height // 4}
        set_fullscreen(False)
        window.configure(**middle, width=area.width // 2, height=area.height // 2)
        set_fullscreen(True)
        display.sync()
        until_s = time.monotonic() + SETTLE_S
        while not self._is_in_place() and time.monotonic() < until_s:
            time.sleep(0.02)
        display.close()
        # pyglet still assumes that the window has the first screen's size, so correct that.
        self._handle._width, self._handle._height = self.screen_px
        self._handle._update_view_size()
        self._handle.dispatch_event("on_resize", *self.screen_px)


def _set_state(display: Any, window: Any, state: str, on: bool) -> None:
    """Ask the window manager to give a window one of EWMH's states, or to take it away."""
    from Xlib import X
    from Xlib.protocol.event import ClientMessage

    kind, wanted = map(display.intern_atom, ("_NET_WM_STATE", state))
    # In 32-bit items: add (1) or remove (0), the state, no second state, sent by a normal program
    # (1), unused.
    request = ClientMessage(window=window, client_type=kind, data=(32, [on, wanted, 0, 1, 0]))
    mask = X.SubstructureRedirectMask | X.SubstructureNotifyMask
    display.screen().root.send_event(request, event_mask=mask)

"""Keeps the keyboard in the person's view under X11: the screen lit, and no window left over it.

With one screen a carer brings the monitor in front of the keyboard, and may walk away. Nothing else
would show that the person can no longer see HELP. A lock screen is not seen, and other systems than
X11 are not served: there PsychoPy keeps the screen lit, and a covered keyboard stays covered.
"""

import contextlib
import threading
import time
from typing import Any

POLL_S = 1.0
AWAKE_S = 20.0  # between resets of the X screen saver
IDLE_S = 20.0  # without a key or the mouse, after which the carer is taken to have left
LONGEST_S = 120.0  # under another window in any case, since the person's switch is input too
LEAST_SHARE = 0.01  # of the keyboard, which a window must cover; its border may reach a neighbour


class ViewKeeper:
    """Raises the keyboard from a thread with a connection of its own, so that no frame waits.

    `window_id` is the keyboard's X window. Unless it `may_raise`, only the screen is kept lit.
    """

    def __init__(self, window_id: int, may_raise: bool) -> None:
        self._window_id, self._reset_s = window_id, time.monotonic() - AWAKE_S
        self._shows_keys = self._is_closed = False
        self._woken = threading.Event()
        if may_raise:
            threading.Thread(target=self._run, daemon=True).start()

    def keep_lit(self, x_display: Any) -> None:
        """Reset the screen saver on the window's own connection. Call this at every frame."""
        if time.monotonic() - self._reset_s >= AWAKE_S:
            from pyglet.libs.x11 import xlib

            self._reset_s = time.monotonic()
            xlib.XResetScreenSaver(x_display)
            xlib.XFlush(x_display)

    def follow(self, shows_keys: bool) -> None:
        """Take what is on the screen. Keys that follow a message come to the front at once."""
        before, self._shows_keys = self._shows_keys, shows_keys
        if shows_keys and not before:
            self._woken.set()

    def close(self) -> None:
        self._is_closed = True
        self._woken.set()

    def _run(self) -> None:
        from Xlib.display import Display
        from Xlib.error import ConnectionClosedError, DisplayError, XError

        gone = contextlib.suppress(ConnectionClosedError, DisplayError)
        with gone, contextlib.closing(Display()) as display:
            window = display.create_resource_object("window", self._window_id)
            used_s = seen_s = time.monotonic()  # the last input, and when it was last uncovered
            have_keys_begun = False
            while not self._is_closed:
                now_s = time.monotonic()
                # A reset of the screen saver counts as input, so only later input is believed.
                if (input_s := now_s - _idle_s(display)) > self._reset_s + 0.3:
                    used_s = max(used_s, input_s)
                with contextlib.suppress(XError):  # another window has just closed
                    if not (self._shows_keys and _is_covered(display, window)):
                        seen_s = now_s
                    elif (
                        have_keys_begun
                        or now_s - max(used_s, seen_s) >= IDLE_S
                        or now_s - seen_s >= LONGEST_S
                    ):
                        _activate(display, window)
                if have_keys_begun := self._woken.wait(POLL_S):
                    self._woken.clear()


def _idle_s(display: Any) -> float:
    """Return the time since the last input; 0 if the server does not tell."""
    if not display.has_extension("MIT-SCREEN-SAVER"):
        return 0.0
    return float(display.screen().root.screensaver_query_info().idle) / 1000


def _is_covered(display: Any, window: Any) -> bool:
    """Return whether the window is minimised, or another program's window lies over it."""
    from Xlib import X

    root = display.screen().root

    def values(owner: Any, name: str) -> list[int]:
        found = owner.get_full_property(display.intern_atom(name), X.AnyPropertyType)
        return list(found.value) if found else []

    def edges(one: Any) -> tuple[int, int, int, int]:
        corner, size = root.translate_coords(one, 0, 0), one.get_geometry()
        return corner.x, corner.y, corner.x + size.width, corner.y + size.height

    if window.id not in (stack := values(root, "_NET_CLIENT_LIST_STACKING")):
        return False  # there is no window manager
    if window.get_attributes().map_state != X.IsViewable:
        return True
    if display.intern_atom("_NET_WM_STATE_HIDDEN") in values(window, "_NET_WM_STATE"):
        return True
    ordinary = {display.intern_atom(f"_NET_WM_WINDOW_TYPE_{x}") for x in ("NORMAL", "DIALOG")}
    left, top, right, bottom = edges(window)
    for number in stack[stack.index(window.id) + 1 :]:
        other = display.create_resource_object("window", number)
        kinds = values(other, "_NET_WM_WINDOW_TYPE")  # a panel is no reason to take the focus
        if other.get_attributes().map_state == X.IsViewable and (not kinds or ordinary & {*kinds}):
            x0, y0, x1, y1 = edges(other)
            width, height = min(right, x1) - max(left, x0), min(bottom, y1) - max(top, y0)
            if width > 0 and width * height > LEAST_SHARE * (right - left) * (bottom - top):
                return True
    return False


def _activate(display: Any, window: Any) -> None:
    """Ask as a task bar does (source 2), since a window manager may refuse a program's own wish."""
    from Xlib import X
    from Xlib.protocol.event import ClientMessage

    kind = display.intern_atom("_NET_ACTIVE_WINDOW")
    request = ClientMessage(window=window, client_type=kind, data=(32, [2, X.CurrentTime, 0, 0, 0]))
    mask = X.SubstructureRedirectMask | X.SubstructureNotifyMask
    display.screen().root.send_event(request, event_mask=mask)
    display.sync()

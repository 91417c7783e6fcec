"""Xvfb, with its pixels, keyboard and pointer."""

import contextlib
import os
import shutil
import subprocess

import numpy as np
import pytest

from fvep_speller.adapters.stimulus.theme import ALARM
from tests.support.waiting import wait_for

WIDTH, HEIGHT = 1366, 768


class VirtualScreen:
    def __init__(self, folder):
        if not shutil.which("Xvfb"):
            pytest.skip("needs Xvfb, which scripts/setup installs on Debian and Ubuntu")
        from Xlib.display import Display

        read, write = os.pipe()
        command = ["Xvfb", "-displayfd", str(write), "-noreset", "-fbdir", str(folder)]
        command += ["-screen", "0", f"{WIDTH}x{HEIGHT}x24"]
        self._server = subprocess.Popen(command, pass_fds=[write], stderr=subprocess.DEVNULL)
        os.close(write)
        with os.fdopen(read) as number:
            self.name = f":{number.readline().strip()}"
        self._display = Display(self.name)
        self._manager = None
        self._root = self._display.screen().root
        memory = np.memmap(folder / "Xvfb_screen0", np.uint8, "r")
        self.pixels = memory[-WIDTH * HEIGHT * 4 :].reshape(HEIGHT, WIDTH, 4)[..., 2::-1]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._display.close()
        for process in filter(None, (self._manager, self._server)):
            process.terminate()
            try:
                process.wait(5)
            except subprocess.TimeoutExpired:  # Xvfb now and then misses the signal
                process.kill()
                process.wait()

    def start_window_manager(self):
        environment = os.environ | {"DISPLAY": self.name}
        self._manager = subprocess.Popen(
            ["openbox"], env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        wait_for(lambda: self._property("_NET_CLIENT_LIST") is not None, "Openbox")

    @contextlib.contextmanager
    def other_program(self, title="another program", size=100):
        window = self._root.create_window(0, 0, size, size, 0, 0)
        window.set_wm_name(title)
        window.map()
        self._display.sync()
        yield title
        window.destroy()
        self._display.sync()

    def _property(self, name):
        return self._root.get_full_property(self._display.intern_atom(name), 0)

    @property
    def in_front(self):
        """The title of the topmost window."""
        *_, number = 0, *self._property("_NET_CLIENT_LIST_STACKING").value
        return next((name for name, x in self.windows().items() if x.id == number), None)

    def place_of(self, title):
        """The window's x, y, width and height on the screen."""
        window = self.window(title)
        corner, size = self._root.translate_coords(window, 0, 0), window.get_geometry()
        return corner.x, corner.y, size.width, size.height

    def windows(self):
        from Xlib.error import XError

        found, windows = {}, self._root.query_tree().children
        if self._manager:
            numbers = self._property("_NET_CLIENT_LIST").value
            windows = [self._display.create_resource_object("window", n) for n in numbers]
        for window in windows:
            with contextlib.suppress(XError):
                if window.get_attributes().map_state and (title := window.get_wm_name()):
                    found[title] = window
        return found

    def window(self, title):
        return wait_for(lambda: self.windows().get(title), f"the window '{title}'")

    def shows_alarm(self, title):
        """Whether the red bar is at the top of that window."""
        place = self.window(title).get_geometry()
        return self.pixels[place.y + 2, place.x + 2].tolist() == list(ALARM)

    def expect_no_windows(self):
        wait_for(lambda: not self.windows(), "every window to close", 10)

    def point_at(self, title, x, y):
        """Raises the window; `x` and `y` are from its centre, y upwards."""
        window = self.window(title)
        window.configure(stack_mode=0)
        size = window.get_geometry()
        window.warp_pointer(int(size.width / 2 + x), int(size.height / 2 - y))
        self._display.sync()

    def press(self, title, key):
        from Xlib import XK, X
        from Xlib.ext import xtest

        self.window(title).set_input_focus(X.RevertToPointerRoot, X.CurrentTime)
        code = self._display.keysym_to_keycode(XK.string_to_keysym(key))
        for kind in (X.KeyPress, X.KeyRelease):
            xtest.fake_input(self._display, kind, code)
        self._display.sync()

    def close_window(self, title):
        """As a window manager does for the button in the title bar."""
        from Xlib.protocol.event import ClientMessage

        window, atom = self.window(title), self._display.intern_atom
        data = (32, [atom("WM_DELETE_WINDOW"), 0, 0, 0, 0])
        window.send_event(ClientMessage(window=window, client_type=atom("WM_PROTOCOLS"), data=data))
        self._display.sync()

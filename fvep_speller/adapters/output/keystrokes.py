"""Sends typed text and shortcuts as real keystrokes to whichever program has the focus.

Only xdotool under X11 has been run. With a German layout it mistypes the capital ẞ, and Wayland
programs receive nothing. The code for Windows and macOS was written from pynput's source; macOS
asks for Accessibility rights.
"""

import itertools
import math
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from fvep_speller.core.background import Worker
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.processes import NO_CONSOLE
from fvep_speller.core.shortcuts import COPY, ESC, KEYS

SETTLE_S = 0.5  # a keystroke may still be on its way for this long after it was sent
ESC_SETTLE_S = 1.0  # Esc comes back by a longer way, through the watchdog
TIMEOUT_S = 30.0  # for one run of xdotool


class Keystrokes:
    """Sends keystrokes in the background, with xdotool on Linux and pynput elsewhere.

    Failures go to `tell` as a message for the user. Create it on the main thread: on macOS, pynput
    may read the keyboard's layout only there.
    """

    def __init__(self, tell: Callable[[str], None]) -> None:
        self._tell = tell
        self._press: Callable[[int, str], None] = _with_xdotool
        self._chord: Callable[[str], None] = _chord_with_xdotool
        if sys.platform in ("win32", "darwin"):
            from pynput.keyboard import Controller

            self._press = partial(_with_pynput, keyboard := Controller())
            self._chord = partial(_chord_with_pynput, keyboard)
        elif shutil.which("xdotool") is None:
            raise SpellerError(
                "`keystrokes` needs xdotool: install it, or set keystrokes to false."
            )
        self._asked = self._done = 0  # calls of `send` that were queued, and finished
        # When the last one finished, on the monotonic clock. It starts so that `busy` is False.
        self._done_s = -SETTLE_S
        self._escaped_s = -ESC_SETTLE_S  # when Esc was last sent; infinite while it is being sent
        self._erasable = math.inf  # characters that were typed since the last shortcut
        self._failing = False  # a run of failures is told only once
        self._worker = Worker()

    @property
    def busy(self) -> bool:
        """Whether keystrokes are queued, or were sent within the last `SETTLE_S`.

        If the speller's own window has the focus, it receives them. While this is true, a key press
        there may therefore not be the operator's.
        """
        return self._asked > self._done or time.monotonic() - self._done_s < SETTLE_S

    @property
    def has_sent_escape(self) -> bool:
        """Whether an Esc that is heard now may be the person's own."""
        return time.monotonic() - self._escaped_s < ESC_SETTLE_S

    def send(self, erased: int, text: str) -> None:
        """Queue `erased` presses of Backspace, followed by `text`.

        A shortcut may have moved the cursor, so nothing that was typed before one is erased.
        """
        erased = int(min(erased, self._erasable))
        self._erasable += len(text) - erased
        if erased or text:
            self._queue(lambda: self._press(erased, text))

    def send_shortcut(self, keys: str) -> None:
        """Queue a shortcut, as `as_shortcut` returns it."""
        self._erasable = 0
        self._queue(self._escape if keys == ESC else partial(self._chord, keys))

    def close(self) -> None:
        self._worker.close(3.0)  # seconds to wait for queued keystrokes

    def _queue(self, press: Callable[[], None]) -> None:
        self._asked += 1
        self._worker.put(partial(self._send_now, press))

    def _escape(self) -> None:
        self._escaped_s = math.inf
        try:
            self._chord(ESC)
        finally:
            self._escaped_s = time.monotonic()

    def _send_now(self, press: Callable[[], None]) -> None:
        try:
            press()
            self._failing = False
        except Exception as error:  # pynput's errors differ by system
            if not self._failing:
                self._tell(f"Keystrokes could not be sent ({error}); the text is kept here.")
            self._failing = True
        self._done_s = time.monotonic()
        self._done += 1


def _xdotool(command: str, *arguments: str, text: str = "") -> None:
    """Run a command of xdotool, with Caps Lock off meanwhile."""
    subprocess.run(
        ["xdotool", command, "--clearmodifiers", *arguments], input=text.encode(),
        capture_output=True, check=True, timeout=TIMEOUT_S, env=os.environ | {"LC_ALL": "C.UTF-8"},
        creationflags=NO_CONSOLE,
    )  # fmt: skip


def _chord_with_xdotool(keys: str) -> None:
    _xdotool("key", "+".join(KEYS.get(key, key) for key in keys.split("+")))


def _with_xdotool(erased: int, text: str) -> None:
    """Press Backspace `erased` times and then type `text`, under X11."""
    if erased:
        _xdotool("key", "--repeat", str(erased), "BackSpace")
    line = text.removesuffix("\n")
    for capitals, letters in itertools.groupby(line, _needs_shift):
        part = "".join(letters)
        # A letter that the keyboard lacks is mapped to a key for a moment, which takes time.
        delay = ("--delay", "12" if part.isascii() else "80")  # ms between keystrokes
        if capitals:
            _xdotool("key", *delay, *(f"shift+U{ord(letter):04X}" for letter in part))
        else:
            _xdotool("type", *delay, "--file", "-", text=part)
    if line != text:  # the text ended in a newline, which is sent as the Return key
        _xdotool("key", "Return")


def _needs_shift(letter: str) -> bool:
    """Return whether a letter is a non-ASCII capital, for which Shift must be pressed.

    To type É, xdotool maps it to a spare key. X11 then puts é on that key and É on Shift plus that
    key. xdotool presses the key alone, which would type é.
    """
    return not letter.isascii() and letter != letter.lower()


def _with_pynput(keyboard: Any, erased: int, text: str) -> None:
    from pynput.keyboard import Key

    for _ in range(erased):
        keyboard.tap(Key.backspace)
    keyboard.type(text)


def _chord_with_pynput(keyboard: Any, keys: str) -> None:
    from pynput.keyboard import Key

    # A Mac has its Command key where other systems have Ctrl and Alt.
    own = {"ctrl": "cmd", "alt": "cmd"} if sys.platform == "darwin" else {}
    keys = keys.replace(COPY, "ctrl+c" if sys.platform == "darwin" else "ctrl+insert")
    *held, last = (getattr(Key, own.get(name, name), name) for name in keys.split("+"))
    with keyboard.pressed(*held):
        keyboard.tap(last)

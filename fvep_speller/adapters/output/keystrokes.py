"""Real keystrokes, to whichever program has the focus."""

import itertools
import os
import queue
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from fvep_speller.core.errors import SpellerError

SETTLE_S = 0.5
TIMEOUT_S = 30.0


class Keystrokes:
    def __init__(self, tell: Callable[[str], None]) -> None:
        """Call from the main thread: on macOS, pynput may read the keyboard's layout only there."""
        self._tell = tell
        self._press: Callable[[int, str], None] = _with_xdotool
        if sys.platform in ("win32", "darwin"):
            from pynput.keyboard import Controller

            self._press = partial(_with_pynput, Controller())
        elif shutil.which("xdotool") is None:
            raise SpellerError(
                "`keystrokes` needs xdotool: install it, or set keystrokes to false."
            )
        self._queue: queue.SimpleQueue[tuple[int, str] | None] = queue.SimpleQueue()
        self._asked = self._done = 0
        self._done_s = -SETTLE_S
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    @property
    def busy(self) -> bool:
        """Whether a key press that our own window gets now may be one of these."""
        return self._asked > self._done or time.monotonic() - self._done_s < SETTLE_S

    def send(self, erased: int, text: str) -> None:
        if erased or text:
            self._asked += 1
            self._queue.put((erased, text))

    def close(self) -> None:
        self._queue.put(None)
        self._thread.join(3.0)

    def _run(self) -> None:
        failing = False
        while (item := self._queue.get()) is not None:
            try:
                self._press(*item)
                failing = False
            except Exception as error:  # pynput's errors differ by system
                if not failing:
                    self._tell(f"Keystrokes could not be sent ({error}); the text is kept here.")
                failing = True
            self._done_s = time.monotonic()
            self._done += 1


def _with_xdotool(erased: int, text: str) -> None:
    def xdotool(*arguments: str, text: str = "") -> None:
        subprocess.run(
            ["xdotool", *arguments], input=text.encode(), capture_output=True, check=True,
            timeout=TIMEOUT_S, env=os.environ | {"LC_ALL": "C.UTF-8"},
        )  # fmt: skip

    if erased:
        xdotool("key", "--repeat", str(erased), "BackSpace")
    line = text.removesuffix("\n")
    for capitals, letters in itertools.groupby(line, _needs_shift):
        part = "".join(letters)
        # A letter that the keyboard lacks is mapped to a key for a moment, which takes time.
        delay = ("--delay", "12" if part.isascii() else "80")
        if capitals:
            xdotool("key", *delay, *(f"shift+U{ord(letter):04X}" for letter in part))
        else:
            xdotool("type", *delay, "--file", "-", text=part)
    if line != text:
        xdotool("key", "Return")


def _needs_shift(letter: str) -> bool:
    """X gives a key that is mapped to É both cases, and xdotool presses it without Shift."""
    return not letter.isascii() and letter != letter.lower()


def _with_pynput(keyboard: Any, erased: int, text: str) -> None:
    from pynput.keyboard import Key

    for _ in range(erased):
        keyboard.tap(Key.backspace)
    keyboard.type(text)

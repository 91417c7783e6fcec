"""Clicks and speech, off every other thread."""

import queue
import threading
from collections.abc import Callable

from fvep_speller.output.audio import CLICK, play, speak


class Voice:
    def __init__(self, click: bool, language: str, tell: Callable[[str], None]) -> None:
        self._click, self._speech, self._language, self._tell = click, True, language, tell
        self._told = False
        self._queue: queue.SimpleQueue[tuple[str, str] | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def confirm(self, echo: str, message: str = "") -> None:
        """An `echo` is skipped if another selection is waiting; a `message` never is."""
        self._queue.put((echo, message))

    def close(self) -> None:
        self._queue.put(None)
        self._thread.join(1.5)

    def _run(self) -> None:
        while (item := self._queue.get()) is not None:
            echo, message = item
            words = message or (echo if self._queue.qsize() < 2 else "")
            failed = []
            if self._click and not play(CLICK):
                self._click = False
                failed.append("sound")
            # A message is always tried: the speaker may have been plugged in since.
            if words and (self._speech or message):
                self._speech = speak(words, self._language)
                failed += [] if self._speech else ["speech"]
            if failed and not self._told:
                self._told = True
                self._tell(f"No {' or '.join(failed)} here, so keys are confirmed on the screen.")

"""Keeps a Piper voice running in a child process, and replaces one that dies or hangs."""

import contextlib
import os
import subprocess
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from threading import Event
from typing import IO

from fvep_speller.adapters.output import child
from fvep_speller.adapters.output.clips import Clip, Unusable, receive
from fvep_speller.adapters.output.programs import NEVER, finishes
from fvep_speller.core.background import Worker, in_background
from fvep_speller.core.processes import ChildProcess

PATIENCE_S = 15.0  # for one clip
REST_S = 60.0  # for which a voice that keeps failing is not tried
_TRIAL = "ready"  # a word that is synthesised, but not played, to test the voice
# glibc then hands large blocks back at once: 100 MB less at the peak, for a fifth more time.
_THRIFT = {"MALLOC_MMAP_THRESHOLD_": str(1 << 20)}


class NeuralVoice:
    """Turns text into clips with Piper. No method but `close` waits: a worker thread does."""

    def __init__(self, file: Path, rate: float, tell: Callable[[str], None]) -> None:
        self._file, self._rate, self._tell = file, rate, tell
        self._process: _Process | None = None
        self._failures = 0  # in a row
        self._resting_until_s = 0.0  # on the monotonic clock
        self._closed = Event()
        self._worker = Worker()
        self.ask(_TRIAL, NEVER)  # so that it is loaded, or its fault told, before the first line

    def ask(self, text: str, stop: Event) -> Future[Clip | None]:
        """Begin to make a clip. The future's result is None if this voice cannot say it now."""
        answer: Future[Clip | None] = Future()
        self._worker.put(partial(self._answer, answer, text, stop))
        return answer

    def close(self) -> None:
        self._closed.set()
        self._worker.put(self._drop_process)
        self._worker.close(1.0)  # seconds to wait

    def _answer(self, answer: Future[Clip | None], text: str, stop: Event) -> None:
        clip = None
        try:
            if not (stop.is_set() or self._closed.is_set()):
                clip = self._try(text)
        finally:
            answer.set_result(clip)

    def _try(self, text: str) -> Clip | None:
        if time.monotonic() < self._resting_until_s:
            return None
        if self._process and not self._process.alive:
            self._drop_process()
        try:
            self._process = self._process or _Process(self._file, self._rate)
            clip = self._process.say(text, self._closed)
        except Unusable as why:
            self._drop_process()
            self._failures += 1
            # A voice that keeps failing must not hold up every line.
            if self._failures > 1:
                self._resting_until_s = time.monotonic() + REST_S
            if self._failures == 1 and not self._closed.is_set():
                self._tell(_complaint(self._file, why))
            return None
        self._failures = 0
        return clip if clip.samples else None

    def _drop_process(self) -> None:
        if self._process:
            self._process.close()
        self._process = None


class _Process(ChildProcess[Clip | Unusable]):
    """The voice's process, which answers each line of text with a clip."""

    def __init__(self, file: Path, rate: float) -> None:
        arguments = [child.__name__, "voice", str(file), str(rate)]
        try:
            super().__init__(
                arguments, _answers, env=os.environ | _THRIFT, stderr=subprocess.DEVNULL
            )
        except (OSError, ValueError) as error:
            raise Unusable(f"its program did not start: {error}") from error

    def say(self, text: str, stop: Event) -> Clip:
        self.send(f"{text}\n".encode())
        if not finishes(answer := in_background(lambda: next(iter(self))), stop, PATIENCE_S):
            raise Unusable(f"it gave no sound in {PATIENCE_S:.0f} s")
        if isinstance(clip := answer.result(), Unusable):
            raise clip
        return clip


def _answers(pipe: IO[bytes]) -> Iterator[Clip | Unusable]:
    """Yield the child's clips, and last the reason why there are no more."""
    try:
        while True:
            yield receive(pipe)
    except Unusable as why:
        yield why


def _complaint(file: Path, why: Unusable) -> str:
    return (
        f"The voice {file} cannot be used ({why}), so the system's voice speaks: run "
        "`fvep-speller download`, or correct `sound.voice` in the config."
    )


def voice_fault(file: Path) -> str:
    """Load a voice and make a word without playing it. Return what is wrong, or ""."""
    try:
        with contextlib.closing(_Process(file, 1.0)) as process:
            if not process.say(_TRIAL, NEVER).samples:
                raise Unusable("it makes no sound")
    except Unusable as why:
        return _complaint(file, why)
    return ""

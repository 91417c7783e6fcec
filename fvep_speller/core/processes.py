"""Processes: a parent's handle on a child, how a child takes its pipes, and the signals to stop.

The *application* is the process that decodes the EEG and runs the session. The *stimulus* is its
child, which draws the keyboard's window. The *watchdog* is its parent, which restarts it after a
crash or a hang.
"""

import contextlib
import os
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import IO, Any, BinaryIO, Generic, TypeVar

from fvep_speller.core.background import Worker

# The stimulus writes this line to stderr, which it shares with the application, when Esc is pressed
# in its window. So the watchdog learns of Esc even if the application hangs and the desktop allows
# no global key listener.
ESCAPE_LINE = b"fvep-speller: escape\n"
# The watchdog keeps named values for a restarted application. This is the name of the only one that
# it also reads: the typed text that is not yet on disk.
UNSAVED = "unsaved text"
# For `creationflags`. Under pythonw, a child would else open a console, which takes the focus.
_HAS_NO_CONSOLE = sys.platform == "win32" and sys.executable.lower().endswith("pythonw.exe")
NO_CONSOLE = 0x08000000 if _HAS_NO_CONSOLE else 0  # CREATE_NO_WINDOW
KILL_WAIT_S = 0.5  # for a killed process, which may be stuck in a driver and never die

Item = TypeVar("Item")


class ChildProcess(Generic[Item]):
    """One of our modules, run as a process. Only `receive`, `close` and iterating block.

    `arguments` are the module's name and then its command-line arguments. `read` turns the child's
    stdout into messages, and `options` go to `subprocess.Popen`. Every such child ends when its
    stdin closes, so none outlives its parent.
    """

    def __init__(
        self, arguments: list[str], read: Callable[[IO[bytes]], Iterable[Item]], **options: Any
    ) -> None:
        command, pipe = [sys.executable, "-P", "-m", *arguments], subprocess.PIPE
        self._process = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, creationflags=NO_CONSOLE, **options
        )
        assert self._process.stdin and self._process.stdout
        self._stdin, self._stdout = self._process.stdin, self._process.stdout
        self._inbox: queue.SimpleQueue[Item | None] = queue.SimpleQueue()
        self._writer = Worker()
        self._reader = threading.Thread(target=self._read, args=(read,), daemon=True)
        self._reader.start()

    def __iter__(self) -> Iterator[Item]:
        """Yield each message as it comes, until the child ends."""
        while True:
            with contextlib.suppress(queue.Empty):  # on Windows only a timed wait hears Ctrl+C
                if (message := self.receive(1.0)) is None:
                    return
                yield message

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, content: bytes) -> None:
        self._writer.put(partial(write, self._stdin, content))

    def receive(self, timeout_s: float) -> Item | None:
        """Return the next message, or None once the child has ended. Raises `queue.Empty`."""
        return self._inbox.get(timeout=timeout_s)

    def received(self) -> list[Item | None]:
        """Return the messages that are waiting."""
        return [self._inbox.get() for _ in range(self._inbox.qsize())]

    def begin_closing(self) -> None:
        """Ask the child to end."""
        self._writer.put(self._stdin.close)

    def close(self, patience_s: float = 0.0) -> None:
        """Ask the child to end, and kill it if it has not after `patience_s`."""
        self.begin_closing()
        try:
            self._process.wait(patience_s)
        except subprocess.TimeoutExpired:
            self._process.kill()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(KILL_WAIT_S)
        self._reader.join(KILL_WAIT_S)
        self._writer.close(KILL_WAIT_S)

    def _read(self, read: Callable[[IO[bytes]], Iterable[Item]]) -> None:
        try:
            with self._stdout as pipe:
                for message in read(pipe):
                    self._inbox.put(message)
        finally:
            self._inbox.put(None)


def take_stdin() -> BinaryIO:
    """Return stdin as a private pipe, and put the null device in its place.

    On Windows a library that loads while a thread waits on the real stdin would hang.
    """
    taken = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    with open(os.devnull, "rb") as nothing:  # noqa: PTH123 - it is a device, not a path
        os.dup2(nothing.fileno(), sys.stdin.fileno())
    return taken


def take_stdout() -> BinaryIO:
    """Return stdout as a private pipe. What libraries print then goes to stderr."""
    taken = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    return taken


def take_stderr() -> BinaryIO:
    """Return stderr as a private pipe. What libraries print is lost, unless FVEP_DEBUG is set."""
    taken = os.fdopen(os.dup(sys.stderr.fileno()), "wb")
    if not os.environ.get("FVEP_DEBUG"):
        with open(os.devnull, "wb") as nothing:  # noqa: PTH123 - as above
            os.dup2(nothing.fileno(), sys.stderr.fileno())
    return taken


def write(pipe: IO[bytes], content: bytes) -> None:
    """Write and flush. A process that has ended is ignored, since its reader finds that out."""
    with contextlib.suppress(OSError, ValueError):
        pipe.write(content)
        pipe.flush()


BY_HAND = ("SIGINT", "SIGBREAK")  # Ctrl+C, and Ctrl+Break on Windows
STOPPING = (*BY_HAND, "SIGTERM", "SIGHUP")  # a shutdown, and a terminal that has gone


@contextlib.contextmanager
def stopped_by_signals(stop: Callable[[bool], None], ignored: Sequence[str] = ()) -> Iterator[None]:
    """Call `stop(by_hand)` at any signal in `STOPPING`. `by_hand` is True for one in `BY_HAND`.

    A signal that is ignored already, as under `nohup`, stays so. Ctrl+C always counts.
    """
    handlers: dict[str, Any] = {
        name: lambda *_, name=name: stop(name in BY_HAND) for name in STOPPING
    }
    before = {}
    for name, handler in (handlers | dict.fromkeys(ignored, signal.SIG_IGN)).items():
        number = getattr(signal, name, None)
        if number and (name == "SIGINT" or signal.getsignal(number) is not signal.SIG_IGN):
            before[number] = signal.signal(number, handler)
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)

"""The signals that end a session in good order."""

import contextlib
import signal
from collections.abc import Callable, Iterator, Sequence
from typing import Any

BY_HAND = ("SIGINT", "SIGBREAK")  # Ctrl+C, and Ctrl+Break on Windows
STOPPING = (*BY_HAND, "SIGTERM", "SIGHUP")  # a shutdown, and a terminal that has gone


@contextlib.contextmanager
def stopped_by_signals(stop: Callable[[bool], None], ignored: Sequence[str] = ()) -> Iterator[None]:
    """Call `stop` at any of those signals, with whether it came from a person at the terminal.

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

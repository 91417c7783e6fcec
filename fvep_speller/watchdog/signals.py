"""The signals that end a session in good order."""

import contextlib
import signal
from collections.abc import Callable, Iterator, Sequence
from typing import Any

STOPPING = (
    "SIGINT",
    "SIGTERM",
    "SIGHUP",
    "SIGBREAK",
)  # the last two: a closed terminal, Ctrl+Break


@contextlib.contextmanager
def stopped_by_signals(stop: Callable[[], None], ignored: Sequence[str] = ()) -> Iterator[None]:
    """One that is ignored already, as under `nohup`, stays so. Ctrl+C always counts."""
    handlers: dict[str, Any] = dict.fromkeys(STOPPING, lambda *_: stop())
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

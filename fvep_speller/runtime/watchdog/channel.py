"""What the watchdog and the application say to each other, and the application's end of it.

A message is a kind and a content, pickled: both ends are our own processes, on private pipes.

| To the watchdog | Content |
|---|---|
| `busy`, `running` | The seconds within which it will hear again |
| `configure` | The log file's path and the alarm's command |
| `carry` | A name and a pickle, for the next application |
| `line`, `tell`, `log` | Text for stdout, stderr and the log file |
| `alarm` | Its cause; empty when it is cleared |
| `call` | A number, a registered decoder's name, a function and its argument |
| `renew` | None. The application ends on purpose, and is to be replaced |
| `exit` | The status and, unless that is 0, the reason |

The application first reads a `Start`, and later `stop`, `end`, `pause`, `alarm`, `note` and
the `result` of a call. A `stop` is a carer's, and clears the alarm; an `end` is not.
"""

import contextlib
import itertools
import pickle
import queue
import threading
from argparse import Namespace
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from fvep_speller.core.background import Worker
from fvep_speller.core.processes import write

HANG_S = 5.0


class Start(NamedTuple):
    arguments: Namespace
    decoders: dict[str, dict[str, Any]]  # registered ones, with all but their functions
    carried: dict[str, bytes] | None  # None for the session's first application


def messages(pipe: IO[bytes]) -> Iterator[tuple[str, Any]]:
    """Until the other process ends, which it may do in mid-message."""
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError), pipe:
        while True:
            yield from map(pickle.loads, pickle.load(pipe))


class Sender:
    """Never waits for the other process. What is sent in one breath arrives whole or not at all."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self._pipe, self._writer = pipe, Worker()
        self._unsent: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def send(self, kind: str, content: Any = None) -> None:
        self._unsent.put(pickle.dumps((kind, content)))
        self._writer.put(self._write)

    def _write(self) -> None:
        if batch := [self._unsent.get() for _ in range(self._unsent.qsize())]:
            write(self._pipe, pickle.dumps(batch))

    def close(self, patience_s: float = 0.0) -> None:
        self._writer.put(self._pipe.close)
        self._writer.close(patience_s)


class Parent(Sender):
    """The watchdog, as the application sees it."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        super().__init__(outgoing)
        heard = messages(incoming)
        self.start: Start = next(heard)[1]
        self.is_restart = self.start.carried is not None
        self.session_has_begun, self.session_is_over = self.is_restart, False
        self.gone = threading.Event()
        self._requests: queue.SimpleQueue[tuple[str, str]] = queue.SimpleQueue()
        self._calls: dict[int, queue.SimpleQueue[Any]] = {}  # that wait for their result
        self._numbers = itertools.count()
        threading.Thread(target=self._read, args=(heard,), daemon=True).start()

    def pulse(self) -> None:
        self.session_has_begun = True
        self.send("running", HANG_S)

    def tell(self, text: str) -> None:
        self.send("tell", text)

    def log(self, text: str) -> None:
        self.send("log", text)

    def carry(self, name: str, value: Any) -> None:
        self.send("carry", (name, pickle.dumps(value)))

    def carried(self, name: str) -> Any:
        kept = (self.start.carried or {}).get(name)
        return None if kept is None else pickle.loads(kept)

    def requests(self) -> list[tuple[str, str]]:
        return [self._requests.get() for _ in range(self._requests.qsize())]

    def call(self, decoder: str, function: str, argument: Any) -> Any:
        """Waits for the result. A slow calibration on one thread holds up no score on another."""
        number = next(self._numbers)
        self._calls[number] = answer = queue.SimpleQueue[Any]()
        self.send("call", (number, decoder, function, argument))
        result = EOFError() if self.gone.is_set() else answer.get()
        del self._calls[number]
        if isinstance(result, Exception):
            raise result
        return result

    def _read(self, heard: Iterator[tuple[str, Any]]) -> None:
        for kind, content in heard:
            if kind == "result":
                self._calls[content[0]].put(content[1])
            else:
                self._requests.put((kind, content))
        self.gone.set()
        for answer in list(self._calls.values()):
            answer.put(EOFError())

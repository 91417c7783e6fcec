"""The messages between the watchdog and the application, and the child's end of that channel.

The application is the process that runs the session. The watchdog starts it, and restarts it if it
dies or hangs. A registered decoder is one that a user's Python program supplies.

A message is a kind and a content, pickled: both ends are our own processes, on private pipes.

| To the watchdog | Content |
|---|---|
| `busy`, `running` | Seconds until the next of these is due; after that it counts as hung |
| `idle` | Nothing. It no longer runs the session, and so takes no requests |
| `lock` | A number, and the paths that no other session may use |
| `configure` | A `Configuration` |
| `carry` | A name and a pickled value, to keep for a restarted application |
| `line`, `tell`, `log` | Text for stdout, stderr and the log file |
| `proof` | None if the person could call now, or else the `OutageCause` |
| `alarm` | Its cause; empty when it is cleared |
| `standby` | Its length in seconds |
| `paused` | Whether the next start must wait for consent to flicker |
| `call` | A number, a registered decoder's name, a function and its argument |
| `exit` | The status and, unless that is 0, the reason |

The application first reads a `Start`, and later `stop`, `end`, `pause`, `note`, an `AlarmState` as
`alarm`, and the `result` of a call or a lock. Both `stop` and `end` end the session, but only
`stop`, which is a carer's, clears a fault's alarm.
"""

import contextlib
import itertools
import math
import pickle
import queue
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple

from fvep_speller.core.background import Worker
from fvep_speller.core.processes import write

HANG_S = 5.0  # without a `running` message, after which the application is replaced

Message = tuple[str, Any]


class Start(NamedTuple):
    """The first message that a child reads."""

    arguments: Namespace  # of the command line
    decoders: dict[str, dict[str, Any]]  # registered ones, with all but their functions
    carried: dict[str, bytes] | None  # values kept by `carry`; None for the first application


class Configuration(NamedTuple):
    """What the watchdog needs of the config, which only the application can read."""

    person: Path  # the folder of recordings joined with the subject; their files begin with it
    limits_s: tuple[float, float]  # `alarm.no_signal_s` and `alarm.unattended_s`
    routes: dict[str, Any]  # of the alarm, beyond the siren


class AlarmState(NamedTuple):
    """What the watchdog tells of the alarm."""

    commands: int  # how many `alarm` and `standby` messages it has had from this application
    cause: str  # empty if none sounds
    left_s: float  # until the deadline
    warning: str = ""  # of a low battery, or of a route of the alarm that does not work


def encode(kind: str, content: Any = None) -> bytes:
    """Return one message as a batch, which is what `messages` reads."""
    return pickle.dumps([pickle.dumps((kind, content))])


def messages(pipe: IO[bytes]) -> Iterator[Message]:
    """Yield messages until the other process ends, which it may do in mid-message."""
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError), pipe:
        while True:
            yield from map(pickle.loads, pickle.load(pipe))


class Parent:
    """The process that started this one. Sending never waits for it.

    Messages that are sent together go as one batch, so they arrive whole or not at all.
    """

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._pipe, self._writer = outgoing, Worker()
        self._unsent: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        heard = messages(incoming)
        self.start: Start = next(heard)[1]
        self.is_restart = self.start.carried is not None
        self.session_has_begun, self.session_is_over = self.is_restart, False
        self.alarm = AlarmState(0, "", math.inf)  # the newest that was told
        self.alarm_commands = 0  # as in `AlarmState`, but counted as they are sent
        self.gone = threading.Event()  # set once the parent process has ended
        # Called on the reading thread with each request's kind, for what cannot wait for a loop.
        self.on_request: Callable[[str], None] = lambda kind: None
        self._requests: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._calls: dict[int, queue.SimpleQueue[Any]] = {}  # that wait for their result
        self._numbers = itertools.count()
        threading.Thread(target=self._read, args=(heard,), daemon=True).start()

    def send(self, kind: str, content: Any = None) -> None:
        self._unsent.put(pickle.dumps((kind, content)))
        self._writer.put(self._write)

    def close(self, patience_s: float = 0.0) -> None:
        self._writer.put(self._pipe.close)
        self._writer.close(patience_s)

    def pulse(self) -> None:
        """Say that the session is running."""
        self.session_has_begun = True
        self.send("running", HANG_S)

    def tell(self, text: str) -> None:
        """Have the parent print a message on stderr."""
        self.send("tell", text)

    def log(self, text: str) -> None:
        self.send("log", text)

    def carry(self, name: str, value: Any) -> None:
        """Have a value kept for the application that would take over from this one."""
        self.send("carry", (name, pickle.dumps(value)))

    def carried(self, name: str) -> Any:
        """Return what the application before this one had kept; None if nothing."""
        kept = (self.start.carried or {}).get(name)
        return None if kept is None else pickle.loads(kept)

    def requests(self) -> list[Message]:
        """Return the parent's requests that have come since the last call."""
        return [self._requests.get() for _ in range(self._requests.qsize())]

    def call(self, decoder: str, function: str, argument: Any) -> Any:
        """Call a registered decoder's function, and wait for its result. Any thread may call."""
        return self._ask("call", decoder, function, argument)

    def lock(self, *paths: Path) -> None:
        """Have the paths locked until the session ends. Raises InUseError if another has one."""
        self._ask("lock", paths)

    def _ask(self, kind: str, *content: Any) -> Any:
        number = next(self._numbers)
        self._calls[number] = answer = queue.SimpleQueue[Any]()
        self.send(kind, (number, *content))
        result = program_gone() if self.gone.is_set() else answer.get()
        del self._calls[number]
        if isinstance(result, Exception):
            raise result
        return result

    def _write(self) -> None:
        if batch := [self._unsent.get() for _ in range(self._unsent.qsize())]:
            write(self._pipe, pickle.dumps(batch))

    def _read(self, heard: Iterator[Message]) -> None:
        for kind, content in heard:
            if kind == "result":
                self._calls[content[0]].put(content[1])
            elif kind == "alarm":
                self.alarm = content
            else:
                self.on_request(kind)
                self._requests.put((kind, content))
        self.gone.set()
        for answer in list(self._calls.values()):
            answer.put(program_gone())


def program_gone() -> ConnectionError:
    """Return an error that counts as a fault of the program, which always ends in the alarm."""
    return ConnectionError("The program that registered the decoder has ended: start it again.")

"""Runs the decoders that a program has registered before it calls `main`.

Their functions stay in that program's process, with all that they hold. The watchdog then runs as
its child, so that a function which hangs or crashes cannot hold up the alarm:

    the user's program (functions) <-- calls -- watchdog <-- calls -- application

The application is the process that runs the session; the watchdog restarts it if it fails.
This module has the code for all three processes. Run as a program, it is the watchdog.
"""

import os
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import Any

from fvep_speller.core.background import in_background
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.processes import ChildProcess, stopped_by_signals, take_stdin, take_stdout
from fvep_speller.runtime.watchdog.channel import Parent, Start, encode, messages
from fvep_speller.runtime.watchdog.core import Watchdog
from fvep_speller.runtime.watchdog.output import Console

BUILDING_S = 60.0  # that a user's `build` may take before the application counts as hung
WATCHDOG_KILLED = (
    "The watchdog was killed. If the session had begun, another has taken over, which cannot reach "
    "this program's decoders and so calls a carer: close its windows, and start this program again."
)

# By name: the `Functions`, and the other arguments of `method_of`.
REGISTERED: dict[str, tuple[Any, dict[str, Any]]] = {}
_SCORERS: dict[str, Callable[[Any], Any]] = {}  # a session decodes with one model at a time


def supervise(arguments: Namespace) -> None:
    """Run a live session under a watchdog. Raises what the session ended with."""
    start = Start(arguments, {name: x for name, (_, x) in REGISTERED.items()}, None)
    with (
        closing(Console(sys.stderr, most_waiting=1000)) as err,
        closing(Console(sys.stdout)) as out,
    ):
        if REGISTERED:
            _serve(start, out.print, err.print)
        else:
            Watchdog(start, out.print, err.print, _result_of).run()


class RemoteFunctions:
    """Stands in for a registered decoder's `Functions` in the application."""

    def __init__(self, parent: Parent, name: str) -> None:
        self._parent, self._call = parent, partial(parent.call, name)

    def train(self, trials: Any) -> Any:
        """Train in the user's program, and return the model's arrays."""
        return self._call("train", trials)

    def scorer(self, arrays: Any) -> Any:
        """Build the scorer in the user's program, and return a function that calls it there."""
        self._parent.send("busy", BUILDING_S)
        self._call("build", arrays)
        return partial(self._call, "score")


def _serve(start: Start, out: Callable[[str], None], err: Callable[[str], None]) -> None:
    """Start the watchdog as a child, and answer its calls until it ends."""
    failure: BaseException | None = SpellerError(WATCHDOG_KILLED)

    def answer(number: int, *call: Any) -> None:
        watchdog.send(encode("result", (number, _result_of(*call))))

    def stop(by_hand: bool) -> None:
        watchdog.send(encode("stop" if by_hand else "end"))

    with closing(ChildProcess([__name__], messages)) as watchdog:
        watchdog.send(encode("start", start))
        with stopped_by_signals(stop, ignored=["SIGTSTP"]):
            for kind, content in watchdog:
                if kind == "call":  # on a thread of its own, since an earlier call may have hung
                    in_background(partial(answer, *content))
                elif kind == "exit":
                    failure = content
                else:
                    (out if kind == "line" else err)(content)
    if failure:
        raise failure


def _result_of(name: str, call: str, argument: Any) -> Any:
    """Return what the call returns or raises, in a form that another process can read."""
    try:
        if call == "train":
            return REGISTERED[name][0].train(argument)
        if call == "score":
            return _SCORERS[name](argument)
        _SCORERS[name] = REGISTERED[name][0].scorer(argument)
    except SpellerError as error:
        return SpellerError(str(error))
    except Exception as error:
        return SpellerError(f"The function of decoder {name} raised {error!r}.")
    return None


def _main() -> None:
    """Be the watchdog of a user's program. It outlives that program, to sound the alarm."""
    program, console = Parent(take_stdin(), take_stdout()), Console(sys.stderr, most_waiting=1000)

    def show(kind: str, text: str) -> None:
        if program.gone.is_set():
            console.print(text)
        else:
            program.send(kind, text)

    watchdog = Watchdog(program.start, partial(show, "line"), partial(show, "tell"), program.call)
    program.on_request = lambda kind: watchdog.stop(by_hand=kind == "stop")
    for kind, _ in program.requests():
        program.on_request(kind)
    try:
        watchdog.run()
        program.send("exit", None)
    except (SpellerError, KeyboardInterrupt) as error:
        program.send("exit", error)
    program.close(5.0)
    console.close()


if __name__ == "__main__":
    _main()
    os._exit(0)  # without waiting for the thread that is blocked on stdin

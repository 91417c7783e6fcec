"""The decoders that a program has registered before it calls `main`.

Their functions run in that program's process, with all that they hold, and the application calls
them from its own. Both ends are here.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from fvep_speller.core.errors import SpellerError
from fvep_speller.runtime.watchdog.channel import Parent

BUILDING_S = 60.0  # that a user's `build` may take before the application counts as hung

# By name: the `Functions`, and the other arguments of `method_of`.
REGISTERED: dict[str, tuple[Any, dict[str, Any]]] = {}
_SCORERS: dict[str, Callable[[Any], Any]] = {}  # a session decodes with one model at a time


def result_of(name: str, call: str, argument: Any) -> Any:
    """What the call returns or raises, in a form that another process can read."""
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


class RemoteFunctions:
    """The application's end."""

    def __init__(self, parent: Parent, name: str) -> None:
        self._parent, self._call = parent, partial(parent.call, name)

    def train(self, trials: Any) -> Any:
        return self._call("train", trials)

    def scorer(self, arrays: Any) -> Any:
        self._parent.send("busy", BUILDING_S)
        self._call("build", arrays)
        return partial(self._call, "score")

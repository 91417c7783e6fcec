"""Keeps the attribute names of release 1.0 valid for programs that were written against it."""

from collections.abc import Callable
from functools import wraps
from operator import attrgetter
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)


def released_as(**released: str) -> Callable[[Class], Class]:
    """For a dataclass: `ch_names="labels"` lets `labels` be read, and be given as a keyword."""

    def decorate(cls: Any) -> Any:
        init, current = cls.__init__, {old: new for new, old in released.items()}

        @wraps(init)
        def translated(self: Any, *values: Any, **named: Any) -> None:
            # `dataclasses.replace` gives the current name too, with the value that is to go.
            named |= {new: named.pop(old) for old, new in current.items() if old in named}
            init(self, *values, **named)

        cls.__init__ = translated
        for old, new in current.items():
            setattr(cls, old, property(attrgetter(new), doc=f"Release 1.0's name for `{new}`."))
        return cls

    return decorate

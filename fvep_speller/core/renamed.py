"""Keeps the attribute names of release 1.0 valid for programs that were written against it."""

from collections.abc import Callable, Mapping
from functools import wraps
from operator import attrgetter
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)


def with_current_names(named: dict[str, Any], released: Mapping[str, str]) -> dict[str, Any]:
    """Return keyword arguments with the names of release 1.0 replaced by the current ones.

    `released` maps each current name to its old one. If both are given the old one wins, because
    `dataclasses.replace` also passes the current name, with the value that is being replaced.
    """
    kept = {name: value for name, value in named.items() if name not in released.values()}
    return kept | {new: named[old] for new, old in released.items() if old in named}


def released_as(**released: str) -> Callable[[Class], Class]:
    """Return a dataclass decorator that keeps old field names working.

    With `ch_names="labels"`, `labels` can still be read as an attribute and be given as a keyword.
    """

    def decorate(cls: Any) -> Any:
        init = cls.__init__

        @wraps(init)
        def translated(self: Any, *values: Any, **named: Any) -> None:
            init(self, *values, **with_current_names(named, released))

        cls.__init__ = translated
        for new, old in released.items():
            setattr(cls, old, property(attrgetter(new), doc=f"Release 1.0's name for `{new}`."))
        return cls

    return decorate

"""What a calibration leaves for a decoder, and the names under which a profile keeps it."""

import dataclasses
from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any, ClassVar, Self

from fvep_speller.core.arrays import Bools
from fvep_speller.core.renamed import with_current_names

LEAST_Z = 3.0  # noise alone reaches it about once in 700 calibrations


class _AcceptsStoredNames(type):
    """So that `dataclasses.replace(model, clarity=...)` works as it did in release 1.0."""

    def __call__(cls, *values: Any, **named: Any) -> Any:
        stored_as = getattr(cls, "STORED_AS", {})
        return super().__call__(*values, **with_current_names(named, stored_as))


class Model(metaclass=_AcceptsStoredNames):
    """A frozen dataclass of arrays and numbers derives from this.

    `KIND` and `STORED_AS` are the profile format, so they never change once released. The class
    and its fields are free to. A stored name serves as an attribute and as a keyword too.
    """

    KIND: ClassVar[str]  # its key in `Profile.models`, and the prefix of its arrays in the file
    STORED_AS: ClassVar[Mapping[str, str]] = {}  # for each field whose name in the file differs

    # Standard errors by which the response exceeds nothing in held-out trials; 0 if not tested.
    z_score: float

    def __init_subclass__(cls) -> None:
        for name, stored in cls.STORED_AS.items():
            setattr(cls, stored, property(attrgetter(name)))

    def to_arrays(self) -> dict[str, Any]:
        return {self.STORED_AS.get(name, name): value for name, value in vars(self).items()}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> Self:
        """A field that an earlier format lacks has a default."""
        names = [field.name for field in dataclasses.fields(cls)]  # type: ignore[arg-type]
        stored = {name: cls.STORED_AS.get(name, name) for name in names}
        return cls(**{name: arrays[key] for name, key in stored.items() if key in arrays})

    @property
    def least_z(self) -> float:
        """The `z_score` from which the response counts as found."""
        return LEAST_Z

    @property
    def is_usable(self) -> bool:
        """Whether a person could rely on it, where that takes more than a response."""
        return True

    @property
    def needed(self) -> Bools | None:
        """The channels that the decoder cannot do without; None if it uses those that work."""
        return None

    def covers(self, frequencies_hz: Sequence[float]) -> bool:
        """Whether it serves keys that flicker at these frequencies."""
        return True

    def describe(self, ch_names: Sequence[str]) -> str:
        """A sentence for the calibration's verdict."""
        raise NotImplementedError

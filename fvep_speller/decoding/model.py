"""The base class of every calibrated model, and how a profile stores a model's fields.

A *profile* is the file that holds one person's calibration.
"""

import dataclasses
from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any, ClassVar, Self

from fvep_speller.core.arrays import Bools
from fvep_speller.core.renamed import with_current_names

LEAST_Z = 3.0  # noise alone reaches this z score about once in 700 calibrations


class _AcceptsStoredNames(type):
    """A metaclass whose constructors also accept the fields' stored names as keywords.

    Programs written for release 1.0 rely on this, as in `dataclasses.replace(model, clarity=...)`.
    """

    def __call__(cls, *values: Any, **named: Any) -> Any:
        stored_as = getattr(cls, "STORED_AS", {})
        return super().__call__(*values, **with_current_names(named, stored_as))


class Model(metaclass=_AcceptsStoredNames):
    """What calibration learns for a decoder; each subclass is a frozen dataclass.

    `KIND` and `STORED_AS` are part of the profile format, so they never change once released. The
    class and its fields may be renamed. A stored name also works as an attribute and as a keyword.
    """

    KIND: ClassVar[str]  # its key in `Profile.models`, and the prefix of its arrays in the file
    STORED_AS: ClassVar[Mapping[str, str]] = {}  # for each field whose name in the file differs

    # The response's size in held-out trials, in standard errors above zero; 0 if not tested.
    z_score: float

    def __init_subclass__(cls) -> None:
        for name, stored in cls.STORED_AS.items():
            setattr(cls, stored, property(attrgetter(name)))

    def to_arrays(self) -> dict[str, Any]:
        """Return the fields under the names that they have in a profile's file."""
        return {self.STORED_AS.get(name, name): value for name, value in vars(self).items()}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> Self:
        """Build a model from stored arrays. Fields that an older format lacks get defaults."""
        names = [field.name for field in dataclasses.fields(cls)]  # type: ignore[arg-type]
        stored = {name: cls.STORED_AS.get(name, name) for name in names}
        return cls(**{name: arrays[key] for name, key in stored.items() if key in arrays})

    @property
    def least_z(self) -> float:
        """The lowest `z_score` at which the response counts as found."""
        return LEAST_Z

    @property
    def is_usable(self) -> bool:
        """Whether the model is accurate enough to rely on, beyond having found a response."""
        return True

    @property
    def needed(self) -> Bools | None:
        """A mask of the channels that the decoder requires; None if it uses whichever work."""
        return None

    def covers(self, frequencies_hz: Sequence[float]) -> bool:
        """Return whether the model can decode keys that flicker at these frequencies."""
        return True

    def describe(self, ch_names: Sequence[str]) -> str:
        """Return a sentence about the model for the calibration's verdict."""
        raise NotImplementedError

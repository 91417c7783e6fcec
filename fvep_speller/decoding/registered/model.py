"""What a profile keeps for a registered decoder: its own arrays, and how it did in calibration."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.special import bdtrc, ndtri

from fvep_speller.core.arrays import Floats
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.registered.functions import Arrays

_OWN = "own_"  # before the name of each of the user's arrays in the file


@dataclass(frozen=True)
class RegisteredModel(Model):
    KIND = "registered:"  # and then the decoder's name

    name: str
    arrays: Arrays
    right: int  # of `trials` that were held out
    trials: int
    chance: float  # of being right by guessing the most frequent key
    window_s: float
    frequencies_hz: Floats  # of the keys; empty unless they flicker as sines

    @property
    def z_score(self) -> float:  # type: ignore[override]
        """From the exact binomial test against `chance`."""
        as_good = bdtrc(self.right - 1, self.trials, self.chance) if self.right else 1.0
        return max(float(-ndtri(max(as_good, 1e-300))), 0.0)

    def to_arrays(self) -> dict[str, Any]:
        facts = {name: value for name, value in vars(self).items() if name != "arrays"}
        return facts | {_OWN + name: array for name, array in self.arrays.items()}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> Self:
        own = {x.removeprefix(_OWN): np.asarray(a) for x, a in arrays.items() if x.startswith(_OWN)}
        return super().from_arrays({**arrays, "arrays": own})

    def covers(self, frequencies_hz: Sequence[float]) -> bool:
        """A classifier may know a key by its number alone, so each must keep its frequency."""
        return bool(np.array_equal(self.frequencies_hz, frequencies_hz))

    def describe(self, ch_names: Sequence[str]) -> str:
        return (
            f"{self.name} gave the cued key its best score in {self.right} of {self.trials} "
            f"held-out trials, where guessing gives {self.chance:.0%}."
        )

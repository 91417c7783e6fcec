"""From an amplifier's own stamps to the markers' clock."""

from dataclasses import dataclass

from fvep_speller.arrays import Floats


@dataclass(frozen=True)
class ClockMap:
    seconds_per_unit: float = 1.0
    offset_s: float = 0.0

    def __call__(self, stamps: Floats) -> Floats:
        return stamps * self.seconds_per_unit + self.offset_s

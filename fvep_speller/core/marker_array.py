"""`MarkerArray`: millions of markers in 12 bytes each, where a list would take over 80."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, overload

import numpy as np

from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.core.markers import Marker

LONGEST_LIST = 200_000  # a recording with no more markers than this has them as a plain list
_BLOCK = 4096


class MarkerArray(Sequence[Marker]):
    """A sequence of markers that cannot be changed. `numbers` index `texts`."""

    def __init__(self, times_s: Floats, numbers: Ints, texts: Sequence[str]) -> None:
        self.times_s, self.numbers, self.texts = times_s, numbers, texts

    @classmethod
    def of(cls, markers: Iterable[Marker]) -> "MarkerArray":
        if isinstance(markers, cls):
            return markers
        known: dict[str, int] = {}
        rows = ((time_s, known.setdefault(text, len(known))) for time_s, text in markers)
        both = np.fromiter(rows, [("time", float), ("number", np.int32)])
        return cls(both["time"], both["number"], list(known))

    def where(self, chosen: Any) -> "MarkerArray":
        """Return the markers at a slice, a mask or some indices."""
        return MarkerArray(self.times_s[chosen], self.numbers[chosen], self.texts)

    def for_recording(self) -> list[Marker]:
        """Return a plain list, unless that would be very long."""
        return list(self) if len(self) <= LONGEST_LIST else self  # type: ignore[return-value]

    def __len__(self) -> int:
        return len(self.times_s)

    @overload
    def __getitem__(self, index: int) -> Marker: ...

    @overload
    def __getitem__(self, index: slice) -> list[Marker]: ...

    def __getitem__(self, index: int | slice) -> Marker | list[Marker]:
        if isinstance(index, slice):
            return self.where(index).for_recording()
        return Marker(float(self.times_s[index]), self.texts[self.numbers[index]])

    def __iter__(self) -> Iterator[Marker]:
        for begin in range(0, len(self), _BLOCK):
            block = self.where(slice(begin, begin + _BLOCK))
            texts = map(self.texts.__getitem__, block.numbers.tolist())
            yield from map(Marker, block.times_s.tolist(), texts)

    def __add__(self, other: Iterable[Marker]) -> list[Marker]:
        return [*self, *other]

    def __eq__(self, other: object) -> bool:
        is_alike = isinstance(other, Sequence) and len(self) == len(other)
        return is_alike and all(a == b for a, b in zip(self, other, strict=True))  # type: ignore[call-overload]

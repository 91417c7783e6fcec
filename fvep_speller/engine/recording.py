"""A recording in memory."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fvep_speller.arrays import Floats
from fvep_speller.conditioning.channels import StreamDescription, listed
from fvep_speller.engine.profile import Profile
from fvep_speller.markers import STREAM_NAME, Marker, Span, find_spans


@dataclass(frozen=True)
class Recording:
    name: str
    stream: StreamDescription
    samples: Floats  # (samples, channels), as the amplifier sent them
    stamps_s: Floats  # on the markers' clock, not yet evened out
    markers: list[Marker]  # in time order
    settings: dict[str, Any] | None = None  # the config and profile in force, if it says
    profile: Profile | None = None
    notes: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)  # `software` and `screen`, if it says

    @property
    def spans(self) -> list[Span]:
        return find_spans(self.markers, float(self.stamps_s[-1]))

    @property
    def lack_of_spans(self) -> str:
        """What to tell someone whose file has no `start`."""
        names = [name[:30] for name, _ in Counter(m.text for m in self.markers).most_common()]
        if not names:
            return (
                f"{self.name} has EEG but no events: record the stream {STREAM_NAME} beside the "
                "EEG, on the same clock."
            )
        return (
            f"{self.name} has no `start` marker, only the events {listed(names)}: say what they "
            "mean under `events` in the config, as in `T1: [cue/left, start, stop +4]`."
        )

    def chunks(self, seconds: float) -> Iterator[tuple[list[Marker], Floats, Floats]]:
        """As they would come live: markers up to a chunk's end, its samples, its stamps."""
        size = max(round(seconds * self.stream.rate_hz), 1)
        times_s = np.array([marker.time_s for marker in self.markers])
        given = 0
        for begin in range(0, len(self.samples), size):
            stamps_s = self.stamps_s[begin : begin + size]
            # A second ahead, since the evened-out times can run ahead of the stamps.
            due = int(np.searchsorted(times_s, np.median(stamps_s) + seconds / 2 + 1))
            due = len(times_s) if begin + size >= len(self.samples) else max(due, given)
            yield self.markers[given:due], self.samples[begin : begin + size], stamps_s
            given = due

"""A recording in memory."""

from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import RETRACT, STREAM_NAME, Marker, Span, find_spans
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.preprocessing.channels import StreamDescription, listed
from fvep_speller.preprocessing.remap import Chunk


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
    facts: dict[str, Any] = field(default_factory=dict)  # such as `screen` and `day`, if it says
    # Live, markers from this time on came only after this many samples: (samples, time).
    late: list[tuple[int, float]] = field(default_factory=list)
    # As another program's file gives them, to be handed on:
    bad_channels: tuple[str, ...] = ()
    durations_s: dict[Marker, float] = field(default_factory=dict)

    @classmethod
    def of_chunks(
        cls, name: str, stream: StreamDescription, chunks: list[Chunk], markers: list[Marker]
    ) -> "Recording":
        samples = np.concatenate([chunk.samples for chunk in chunks])
        stamps_s = np.concatenate([chunk.stamps_s for chunk in chunks])
        return cls(name, stream, samples, stamps_s, list(markers))

    @property
    def spans(self) -> list[Span]:
        return find_spans(self.markers, float(self.stamps_s[-1]))

    @property
    def is_blank(self) -> bool:
        """Whether it is a session's own, and ended before any flicker, as when a check began."""
        return self.settings is not None and not self.spans

    @property
    def is_of_1_0(self) -> bool:
        """Whether its keyboard was that of release 1.0, which had no setting for capitals."""
        return self.settings is not None and "capitals" not in self.settings

    def as_shown(self, config: Any) -> Any:
        """Return a config with the keyboard that this was recorded with, if that differs."""
        return config.as_shown_in([self])

    @property
    def marks_retractions(self) -> bool:
        """Whether erased selections have `retract/` markers, as they lack up to release 1.1."""
        marker = f"{RETRACT}/"
        return "retracts" in self.facts or any(m.text.startswith(marker) for m in self.markers)

    @property
    def lack_of_spans(self) -> str:
        """What to tell someone whose file has no `start`."""
        if self.is_blank:
            return f"{self.name} ended before any key flickered: use a later recording."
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
        size, count = max(round(seconds * self.stream.rate_hz), 1), len(self.samples)
        times_s = np.array([marker.time_s for marker in self.markers])
        late = deque(hold for hold in self.late if hold[0] < count)
        given = 0
        for begin, end in pairwise(sorted({*range(0, count, size), *(n for n, _ in late), count})):
            stamps_s = self.stamps_s[begin:end]
            while late and late[0][0] <= begin:
                late.popleft()
            # A second ahead, since the evened-out times can run ahead of the stamps.
            until_s = np.inf if end == count else np.median(stamps_s) + seconds / 2 + 1
            due = max(
                int(np.searchsorted(times_s, min(until_s, late[0][1] if late else np.inf))), given
            )
            yield self.markers[given:due], self.samples[begin:end], stamps_s
            given = due

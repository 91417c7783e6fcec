"""`Recording`: raw EEG and markers in memory, from a file or from a live session."""

from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import (
    RETRACT,
    STREAM_NAME,
    Marker,
    Span,
    find_spans,
    without_interrupted,
)
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.paradigms.table import PARADIGMS
from fvep_speller.preprocessing.channels import StreamDescription, join_names
from fvep_speller.preprocessing.remap import Chunk


@dataclass(frozen=True)
class Recording:
    """Raw EEG with its markers, and whatever else its file says about the session."""

    name: str
    stream: StreamDescription
    samples: Floats  # (samples, channels), as the amplifier sent them
    stamps_s: Floats  # on the markers' clock, not yet dejittered
    markers: list[Marker]  # in time order; a `MarkerArray` if there are very many
    settings: dict[str, Any] | None = None  # the config in force, if the file holds it
    profile: Profile | None = None  # the person's calibration in force, if the file holds it
    notes: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)  # such as `screen` and `day`, if known
    # Pairs (n, time_s): in the live session, markers from time_s on arrived only after n samples.
    late: list[tuple[int, float]] = field(default_factory=list)
    # From another program's file, kept for export:
    bad_channels: tuple[str, ...] = ()
    durations_s: dict[Marker, float] = field(default_factory=dict)

    @classmethod
    def of_chunks(
        cls, name: str, stream: StreamDescription, chunks: list[Chunk], markers: list[Marker]
    ) -> "Recording":
        """Join the chunks of a live stream into a recording."""
        samples = np.concatenate([chunk.samples for chunk in chunks])
        stamps_s = np.concatenate([chunk.stamps_s for chunk in chunks])
        return cls(name, stream, samples, stamps_s, list(markers))

    @property
    def spans(self) -> list[Span]:
        """The stretches from each `start` marker to its `stop`, with their cues."""
        return find_spans(self.markers, float(self.stamps_s[-1]))

    @property
    def whole_spans(self) -> list[Span]:
        """The spans without those trials that a pause or a fault cut short before any selection."""
        return without_interrupted(self.spans, self.markers)

    @property
    def flicker(self) -> str:
        """The `title` of the paradigm that was shown; empty if the file does not say."""
        settings = self.settings or {}
        if not (kind := PARADIGMS.get(str(settings.get("paradigm")))):
            return ""
        given = {name: settings[name] for name in ("code", "gentle") if name in settings}
        return kind(**given, rows=settings.get("code_file") or ()).title

    @property
    def is_blank(self) -> bool:
        """Whether a session wrote it, and it ended before any flicker began."""
        return self.settings is not None and not self.spans

    @property
    def is_of_1_0(self) -> bool:
        """Whether its keyboard was that of release 1.0, which had no setting for capitals."""
        return self.settings is not None and "capitals" not in self.settings

    @property
    def is_of_1_1(self) -> bool:
        """Whether its keyboard was that of release 1.1 or earlier, which had no room keys."""
        return self.settings is not None and "room" not in self.settings

    def as_shown(self, config: Any) -> Any:
        """Return a config with the keyboard that this was recorded with, if that differs."""
        return config.as_shown_in([self])

    @property
    def marks_retractions(self) -> bool:
        """Whether erased selections have `retract/` markers. Up to release 1.1 they had none."""
        marker = f"{RETRACT}/"
        return "retracts" in self.facts or any(m.text.startswith(marker) for m in self.markers)

    @property
    def lack_of_spans(self) -> str:
        """The error message for a recording that has no `start` marker."""
        if self.is_blank:
            return f"{self.name} ended before any key flickered: use a later recording."
        names = [name[:30] for name, _ in Counter(m.text for m in self.markers).most_common()]
        if not names:
            return (
                f"{self.name} has EEG but no events: record the stream {STREAM_NAME} beside the "
                "EEG, on the same clock."
            )
        return (
            f"{self.name} has no `start` marker, only the events {join_names(names)}: say what "
            "they mean under `events` in the config, as in `T1: [cue/left, start, stop +4]`."
        )

    def chunks(self, seconds: float) -> Iterator[tuple[list[Marker], Floats, Floats]]:
        """Yield (markers, samples, stamps_s) in chunks of `seconds`, as they would arrive live."""
        size, count = max(round(seconds * self.stream.rate_hz), 1), len(self.samples)
        given_s = getattr(self.markers, "times_s", None)  # a `MarkerArray` has them
        times_s = np.array([m.time_s for m in self.markers]) if given_s is None else given_s
        late = deque(hold for hold in self.late if hold[0] < count)
        given = 0
        for begin, end in pairwise(sorted({*range(0, count, size), *(n for n, _ in late), count})):
            stamps_s = self.stamps_s[begin:end]
            while late and late[0][0] <= begin:
                late.popleft()
            # A second ahead, since the dejittered times can run ahead of the stamps.
            until_s = np.inf if end == count else np.median(stamps_s) + seconds / 2 + 1
            if late:
                until_s = min(until_s, late[0][1])
            due = max(int(np.searchsorted(times_s, until_s)), given)
            yield self.markers[given:due], self.samples[begin:end], stamps_s
            given = due

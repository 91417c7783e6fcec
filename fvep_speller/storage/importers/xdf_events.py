"""Collect the markers of an XDF file from its text streams and numeric trigger streams."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import Marker
from fvep_speller.preprocessing.channels import join_names
from fvep_speller.preprocessing.description import StreamHeader
from fvep_speller.storage.importers.triggers import find_codes, is_trigger, number_text


@dataclass(frozen=True)
class XdfStream:
    """One stream of an XDF file, other than the EEG."""

    header: StreamHeader
    stamps_s: Floats
    samples: Any  # rows of numbers or of texts

    @property
    def is_sampled(self) -> bool:
        """Whether samples come at a regular rate. Some streams declare one but send only events."""
        due = self.header.rate_hz * (self.stamps_s[-1] - self.stamps_s[0])
        return bool(self.header.rate_hz > 0 and len(self.stamps_s) > max(0.5 * due, 1))

    @property
    def has_markers(self) -> bool:
        """Whether the stream holds text, is named like a trigger, or is one irregular channel."""
        header = self.header
        is_called_so = is_trigger(header.name, header.kind) or "marker" in header.name.lower()
        return (
            header.is_text
            or (is_called_so and header.kind.lower() != "eeg")
            or (not header.rate_hz and header.channels == 1)
        )


def markers_of(streams: list[XdfStream], notes: list[str]) -> list[Marker]:
    """Return the markers of all streams, and add any warnings to `notes`.

    A marker is renamed `STREAM/TEXT` if several streams send that text, or if the file also has the
    speller's own marker stream, whose markers keep their names.
    """
    by_name = defaultdict(list)
    for stream in streams:
        if len(stream.stamps_s) and stream.has_markers:
            by_name[stream.header.name].append(stream)
    found = {name: _join_streams(group, notes) for name, group in by_name.items()}
    own, senders = found.pop(markers.STREAM_NAME, []), defaultdict(set)
    for name, sent in found.items():
        for marker in sent:
            senders[marker.text].add(name)
    if shared := [text for text, names in senders.items() if len(names) > 1 and not own]:
        example = f"{min(senders[shared[0]])}/{shared[0]}"
        notes.append(
            f"Several streams send {join_names(shared)}. To mean only one of them, write it under "
            f"`events` as in '{example}'."
        )
    return own + [
        Marker(time_s, f"{name}/{text}" if own or len(senders[text]) > 1 else text)
        for name, sent in found.items()
        for time_s, text in sent
    ]


def _join_streams(streams: list[XdfStream], notes: list[str]) -> list[Marker]:
    """Return the markers of streams that share a name, as after a restart.

    If two of the speller's own streams overlap in time, the one with fewer markers belongs to
    another run and is dropped.
    """
    kept: list[XdfStream] = []
    for stream in sorted(streams, key=lambda stream: -len(stream.stamps_s)):
        first_s, last_s = stream.stamps_s[[0, -1]]
        is_apart = all(last_s < x.stamps_s[0] or first_s > x.stamps_s[-1] for x in kept)
        if is_apart or stream.header.name != markers.STREAM_NAME:
            kept.append(stream)
    kept.sort(key=lambda stream: stream.stamps_s[0])
    return [marker for stream in kept for marker in _stream_markers(stream, notes)]


def _stream_markers(stream: XdfStream, notes: list[str]) -> list[Marker]:
    """Return the markers of one stream."""
    header, stamps_s = stream.header, stream.stamps_s
    if stream.is_sampled and not header.is_text:
        columns = np.asarray(stream.samples, float).T
        codes = {x for row in columns for x in find_codes(row, header.rate_hz, header.name, notes)}
        return [Marker(float(stamps_s[at]), text) for at, text in sorted(codes)]
    if header.is_text:
        texts = [str(next(filter(None, row), "")) for row in stream.samples]
    else:
        texts = [number_text(float(x[0])) if np.isfinite(x[0]) else "" for x in stream.samples]
    if stream.is_sampled:  # it repeats its text, or a blank, at every sample
        pairs = pairwise(["", *texts])
        texts = ["" if x == before or x.strip() == "0" else x for before, x in pairs]
    return [Marker(float(t), x) for t, x in zip(stamps_s, texts, strict=False) if x.strip()]

"""The markers of an XDF file, from all of its streams."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import Marker
from fvep_speller.preprocessing.channels import listed
from fvep_speller.preprocessing.description import Listing
from fvep_speller.storage.importers.triggers import codes_in, is_trigger, number_text


@dataclass(frozen=True)
class Stream:
    listing: Listing
    stamps_s: Floats
    samples: Any  # rows of numbers or of texts

    @property
    def is_sampled(self) -> bool:
        """Some programs declare a rate, and yet send only their markers."""
        due = self.listing.rate_hz * (self.stamps_s[-1] - self.stamps_s[0])
        return bool(self.listing.rate_hz > 0 and len(self.stamps_s) > max(0.5 * due, 1))

    @property
    def has_markers(self) -> bool:
        listing = self.listing
        is_called_so = is_trigger(listing.name, listing.kind) or "marker" in listing.name.lower()
        return (
            listing.is_text
            or (is_called_so and listing.kind.lower() != "eeg")
            or (not listing.rate_hz and listing.channels == 1)
        )


def markers_of(streams: list[Stream], notes: list[str]) -> list[Marker]:
    """Where two streams could be mixed up, a marker is called `STREAM/TEXT`."""
    found = {name: _joined(group, notes) for name, group in _by_name(streams).items()}
    own, senders = found.pop(markers.STREAM_NAME, []), defaultdict(set)
    for name, sent in found.items():
        for marker in sent:
            senders[marker.text].add(name)
    if shared := [text for text, names in senders.items() if len(names) > 1 and not own]:
        example = f"{min(senders[shared[0]])}/{shared[0]}"
        notes.append(
            f"Several streams send {listed(shared)}. To mean only one of them, write it under "
            f"`events` as in '{example}'."
        )
    return own + [
        Marker(time_s, f"{name}/{text}" if own or len(senders[text]) > 1 else text)
        for name, sent in found.items()
        for time_s, text in sent
    ]


def _by_name(streams: list[Stream]) -> dict[str, list[Stream]]:
    groups = defaultdict(list)
    for stream in streams:
        if len(stream.stamps_s) and stream.has_markers:
            groups[stream.listing.name].append(stream)
    return groups


def _joined(streams: list[Stream], notes: list[str]) -> list[Marker]:
    """Of two keyboards' streams that overlap in time, the lesser is another run's."""
    kept: list[Stream] = []
    for stream in sorted(streams, key=lambda stream: -len(stream.stamps_s)):
        first_s, last_s = stream.stamps_s[[0, -1]]
        is_apart = all(last_s < x.stamps_s[0] or first_s > x.stamps_s[-1] for x in kept)
        kept += [stream] * (is_apart or stream.listing.name != markers.STREAM_NAME)
    kept.sort(key=lambda stream: stream.stamps_s[0])
    return [marker for stream in kept for marker in _sent(stream, notes)]


def _sent(stream: Stream, notes: list[str]) -> list[Marker]:
    listing, stamps_s = stream.listing, stream.stamps_s
    if stream.is_sampled and not listing.is_text:
        columns = np.asarray(stream.samples, float).T
        codes = sorted(
            {
                x
                for values in columns
                for x in codes_in(values, listing.rate_hz, listing.name, notes)
            }
        )
        return [Marker(float(stamps_s[at]), text) for at, text in codes]
    if listing.is_text:
        texts = [str(next(filter(None, row), "")) for row in stream.samples]
    else:
        texts = [
            number_text(float(row[0])) if np.isfinite(row[0]) else "" for row in stream.samples
        ]
    if stream.is_sampled:  # it repeats its text, or a blank, at every sample
        texts = [
            x * (x != before and x.strip() != "0")
            for x, before in zip(texts, ["", *texts], strict=False)
        ]
    return [
        Marker(float(t), text) for t, text in zip(stamps_s, texts, strict=False) if text.strip()
    ]

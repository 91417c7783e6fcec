"""Remove private content from a recording before it is exported or put in a report.

Free typing, which is typing without cues, reveals the person's own words in both its markers and
its EEG. `PrivacyOptions` warns about it or cuts it out, and can shift all dates by some days.
"""

import re
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from itertools import compress
from typing import cast

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.marker_array import MarkerArray
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.recording import Recording

FREE_TYPING = "free typing"  # every note about free typing contains these words
RESPONSE_S = 0.8  # how long the EEG still responds to the last flash
# The markers that show text, and all that show typing.
_TEXT = (markers.WORDS, markers.LINE, markers.PRIOR)
_TYPING = (markers.START, markers.SELECT, markers.SWITCH, *_TEXT)
_DAYS = ("day", "date")  # the date's key in `Recording.facts`: for XDF, and for other formats
# Its groups are the year, the separator ("-" or none), the month and the day.
_DATE = re.compile(r"(?<![\d.])((?:19|20)\d\d)(-?)(\d\d)\2(\d\d)(?!\d)")


class NothingLeftError(SpellerError):
    """The whole recording is free typing."""


@dataclass(frozen=True)
class PrivacyOptions:
    """The user's choices of what to remove from recordings that are to be shared."""

    without_free_typing: bool = False
    shift_days: int | None = None

    def applied_to(self, recording: Recording) -> Recording:
        """Return the recording with these choices applied, and a note on any free typing in it."""
        if stretches := free_typing(recording):
            first_s, last_s = recording.stamps_s[[0, -1]]
            seconds = sum(min(end, last_s) - max(begin, first_s) for begin, end in stretches)
            note = (
                f"{recording.name} holds {seconds:.0f} s of free typing. The person's own words "
                "can be read from its markers and its EEG; --without-free-typing leaves both out."
            )
            if self.without_free_typing:
                recording = _cut_out(recording, stretches)
                note = f"{seconds:.0f} s of free typing are left out of {recording.name}."
            recording = replace(recording, notes=[*recording.notes, note])
        if self.shift_days is None:
            return recording
        days = {x: self.shifted(recording.facts[x]) for x in _DAYS if x in recording.facts}
        marked = MarkerArray.of(recording.markers)
        moved = MarkerArray(marked.times_s, marked.numbers, list(map(self.shifted, marked.texts)))
        durations_s = {
            x._replace(text=self.shifted(x.text)): s for x, s in recording.durations_s.items()
        }
        return replace(
            recording,
            name=self.shifted(recording.name),
            notes=list(map(self.shifted, recording.notes)),
            stream=replace(recording.stream, name=self.shifted(recording.stream.name)),
            facts=recording.facts | days,
            markers=moved.for_recording(),
            durations_s=durations_s,
        )

    def shifted(self, text: str) -> str:
        """Return the text with every date of the form 2026-01-31 or 20260131 shifted."""

        def moved(found: re.Match[str]) -> str:
            try:
                day = date(int(found[1]), int(found[3]), int(found[4]))
                day += timedelta(self.shift_days or 0)
            except (ValueError, OverflowError):
                return found[0]
            return day.isoformat().replace("-", found[2])

        return _DATE.sub(moved, text)

    def date_of(self, recording: Recording) -> datetime | None:
        """Return the measurement date for an export, which gets none unless dates are shifted.

        Pass a recording that `applied_to` has already shifted.
        """
        days = [recording.facts[x] for x in _DAYS if x in recording.facts]
        is_wanted = self.shift_days is not None and days
        return datetime.fromisoformat(f"{days[0]}T00:00Z") if is_wanted else None


def free_typing(recording: Recording) -> list[tuple[float, float]]:
    """Return (begin, end) in seconds of each uncued stretch with flicker or with text shown."""
    found, stretches = recording.markers, []
    for first, last in _uncued(found):
        if any(markers.split(marker.text)[0] in _TYPING for marker in found[first:last]):
            # A stretch at either end of the markers extends to infinity, to cover all EEG there.
            begin_s = found[first].time_s if first else -np.inf
            stretches.append((begin_s, found[last].time_s if last < len(found) else np.inf))
    return stretches


def _uncued(found: list[Marker]) -> list[tuple[int, int]]:
    """Return the slice bounds of each run of markers during which no cue was in force."""
    runs, first = list[tuple[int, int]](), cast(int | None, 0)  # the latter is None under a cue
    for at, (_, text) in enumerate(found):
        kind = markers.split(text)[0] if text.startswith((markers.CUE, markers.FREE)) else ""
        if kind == markers.CUE and first is not None:
            runs, first = [*runs, (first, at)] if first < at else runs, None
        elif kind == markers.FREE and first is None:
            first = at
    runs += [(first, len(found))] if first is not None and first < len(found) else []
    # Another program may send its cue just after `start`, with the same stamp.
    return [(a, b) for a, b in runs if b == len(found) or found[a].time_s < found[b].time_s]


def _cut_out(recording: Recording, stretches: list[tuple[float, float]]) -> Recording:
    """Cut the stretches out of the EEG and the markers. May raise NothingLeftError."""
    stamps_s, found = recording.stamps_s, recording.markers
    is_kept, is_marker_kept = np.ones(len(stamps_s), bool), np.ones(len(found), bool)
    for first, last in _uncued(found):
        is_marker_kept[first:last] = not any(a <= found[first].time_s < b for a, b in stretches)
    for begin_s, end_s in stretches:
        is_kept &= (stamps_s < begin_s) | (stamps_s >= end_s + RESPONSE_S)
    left = list(compress(found, is_marker_kept))
    if not is_kept.any() or not any(marker.text == markers.START for marker in left):
        raise NothingLeftError(f"{recording.name} is all free typing, so nothing of it is left.")
    # The cue that ends a stretch must not fall before the first sample.
    first_s = float(stamps_s[is_kept][0])
    left = [Marker(max(time_s, first_s), text) for time_s, text in left]
    samples, stamps_s = recording.samples[is_kept], stamps_s[is_kept]
    return replace(recording, samples=samples, stamps_s=stamps_s, markers=left, late=[])

"""What a recording gives away, and how to leave that out before it is shared."""

import re
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from itertools import groupby

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.recording import Recording

FREE_TYPING = "free typing"  # is in every note on it
ECHO_S = 0.8  # for which the EEG still answers the last flash
_TYPING = (
    markers.START,
    markers.SELECT,
    markers.SWITCH,
    markers.WORDS,
    markers.LINE,
    markers.PRIOR,
)
_DAYS = ("day", "date")  # the facts of our own files, and of others
_DATE = re.compile(r"(?<![\d.])((?:19|20)\d\d)(-?)(\d\d)\2(\d\d)(?!\d)")


class NothingLeftError(SpellerError):
    """The whole recording is free typing."""


@dataclass(frozen=True)
class Sharing:
    without_free_typing: bool = False
    shift_days: int | None = None

    def applied_to(self, recording: Recording) -> Recording:
        """With a note on its free typing, if it has any."""
        if stretches := free_typing(recording):
            seconds = sum(
                min(x[1], recording.stamps_s[-1]) - max(x[0], recording.stamps_s[0])
                for x in stretches
            )
            note = (
                f"{recording.name} holds {seconds:.0f} s of free typing. The person's own words "
                "can be read from its markers and its EEG; --without-free-typing leaves both out."
            )
            if self.without_free_typing:
                recording = _without(recording, stretches)
                note = f"{seconds:.0f} s of free typing are left out of {recording.name}."
            recording = replace(recording, notes=[*recording.notes, note])
        if self.shift_days is None:
            return recording
        name, notes = self.shifted(recording.name), list(map(self.shifted, recording.notes))
        day = {x: self.shifted(recording.facts[x]) for x in _DAYS if x in recording.facts}
        moved = {x: x._replace(text=self.shifted(x.text)) for x in recording.markers}
        durations_s = {
            moved[x]: length for x, length in recording.durations_s.items() if x in moved
        }
        recording = replace(
            recording, markers=[moved[x] for x in recording.markers], durations_s=durations_s
        )
        stream = replace(recording.stream, name=self.shifted(recording.stream.name))
        return replace(
            recording, name=name, notes=notes, stream=stream, facts=recording.facts | day
        )

    def shifted(self, text: str) -> str:
        """Every date in it that is written as 2026-01-31 or 20260131."""

        def moved(found: re.Match[str]) -> str:
            try:
                day = date(int(found[1]), int(found[3]), int(found[4])) + timedelta(
                    self.shift_days or 0
                )
            except (ValueError, OverflowError):
                return found[0]
            return day.isoformat().replace("-", found[2])

        return _DATE.sub(moved, text)

    def date_of(self, recording: Recording) -> datetime | None:
        """For a data set, which gets none unless it is shifted. Give a recording that is."""
        days = [recording.facts[x] for x in _DAYS if x in recording.facts]
        is_wanted = self.shift_days is not None and days
        return datetime.fromisoformat(f"{days[0]}T00:00Z") if is_wanted else None


def free_typing(recording: Recording) -> list[tuple[float, float]]:
    """The stretches without a cue in which keys flickered or text was shown."""
    found, stretches = recording.markers, []
    for first, last in _uncued(found):
        texts = [marker for marker in found[first:last] if markers.split(marker.text)[0] in _TYPING]
        if texts:
            begin_s = found[first].time_s if first else -np.inf
            stretches.append((begin_s, found[last].time_s if last < len(found) else np.inf))
    return stretches


def _uncued(found: list[Marker]) -> list[tuple[int, int]]:
    """Each run of markers that are under no cue: its first, and the one after its last."""
    is_cued, states = False, []
    for marker in found:
        kind = markers.split(marker.text)[0]
        is_cued = kind == markers.CUE or (is_cued and kind != markers.FREE)
        states.append(is_cued)
    runs, at = [], 0
    for is_cued, run in groupby(states):
        first, at = at, at + len(list(run))
        runs += [(first, at)] * (not is_cued)
    # Another program may send its cue just after `start`, with the same stamp.
    return [(a, b) for a, b in runs if b == len(found) or found[a].time_s < found[b].time_s]


def _without(recording: Recording, stretches: list[tuple[float, float]]) -> Recording:
    stamps_s, found = recording.stamps_s, recording.markers
    is_kept, is_marked = np.ones(len(stamps_s), bool), np.ones(len(found), bool)
    times_s = np.array([marker.time_s for marker in found])
    for first, last in _uncued(found):
        is_marked[first:last] = not any(a <= times_s[first] < b for a, b in stretches)
    for begin_s, end_s in stretches:
        is_kept &= (stamps_s < begin_s) | (stamps_s >= end_s + ECHO_S)
    left = [marker for marker, is_left in zip(found, is_marked, strict=True) if is_left]
    if not is_kept.any() or not any(marker.text == markers.START for marker in left):
        raise NothingLeftError(f"{recording.name} is all free typing, so nothing of it is left.")
    # The cue that ends a stretch must not fall before the first sample.
    first_s = float(stamps_s[is_kept][0])
    left = [Marker(max(time_s, first_s), text) for time_s, text in left]
    return replace(
        recording,
        samples=recording.samples[is_kept],
        stamps_s=stamps_s[is_kept],
        markers=left,
        late=[],
    )

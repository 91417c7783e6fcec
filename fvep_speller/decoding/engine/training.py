"""Preprocesses cued recordings and cuts them into training trials, for calibration and checks.

A *check* is a short recalibration of a *profile*, which holds one person's fitted models. A *span*
is one stretch of flicker, from a `start` marker to its `stop`.
"""

from bisect import bisect_right
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.placement import Placement
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.decoding.buffer import Edges
from fvep_speller.decoding.engine.condition import Condition
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.preprocessing.front_end import FrontEnd
from fvep_speller.preprocessing.signal import RATE_HZ, Signal, to_samples

MARGIN = to_samples(1.0)  # of EEG kept before and after each trial
SHORTEST = to_samples(0.5)  # a shorter trial is dropped
SETTLING_S = 1.1  # after the cue of a large target, while slow eyes may still be on their way

Value = TypeVar("Value")


@dataclass(frozen=True)
class TrainingSet:
    """Training trials, with their channels, their scale and the notes from preprocessing."""

    trials: list[TrainingTrial]
    ch_names: tuple[str, ...]
    microvolts_per_unit: float
    notes: list[str]

    @property
    def cued_s(self) -> float:
        """The seconds of EEG under the cue of a key, a command or the flash."""
        return sum(x.end - x.begin for x in self.trials if x.gazed is not None) / RATE_HZ


def training_set(
    recordings: Sequence[Recording], condition: Condition, profile: Profile | None = None
) -> TrainingSet:
    """Return the trials of all recordings, in the channels of `profile` or else of the first."""
    trials: list[TrainingTrial] = []
    notes: list[str] = []
    ch_names, scale = (profile.ch_names, profile.microvolts_per_unit) if profile else ((), None)
    for recording in recordings:
        pieces, front_end = preprocess(recording, condition, ch_names, scale)
        if pieces:
            trials += _cut(recording, pieces, condition)
        ch_names = front_end.picks.ch_names
        scale = scale or front_end.scale
        notes += recording.notes + front_end.notes
    return TrainingSet(trials, ch_names, scale or 1.0, list(dict.fromkeys(notes)))


def preprocess(
    recording: Recording, condition: Condition, ch_names: Sequence[str], scale: float | None
) -> tuple[list[Signal], FrontEnd]:
    """Preprocess a whole recording. Return the pieces of signal, and the front end that made them.

    `ch_names` and `scale`, in microvolts per unit, are those of an earlier recording or a profile.
    If they are empty, this recording decides them.
    """
    picks = condition.picks_of(recording.stream)
    picks = picks.ordered_as(ch_names or picks.ch_names)
    front_end = FrontEnd(recording.stream, picks, condition.microvolts_per_unit, scale)
    pieces = [piece for _, *chunk in recording.chunks(10) for piece in front_end.feed(*chunk)]
    return pieces + front_end.flush(), front_end


def edges_of(recording: Recording) -> tuple[Edges, list[str]]:
    """Return the recording's onsets and offsets, and the keys' names in order of their numbers."""
    numbers: dict[str, int] = {}
    rows = []
    for time_s, text in recording.markers:
        kind, key = markers.split(text)
        if kind in (markers.ONSET, markers.OFFSET):
            rows.append((time_s, numbers.setdefault(key, len(numbers)), kind == markers.ONSET))
    times_s, keys, is_onset = np.array(rows).reshape(-1, 3).T
    return Edges(times_s * RATE_HZ, keys.astype(int), is_onset.astype(bool)), list(numbers)


def placements_in(recording: Recording) -> list[tuple[float, Placement]]:
    """Return where large targets were shown, each with the time from which."""
    found = []
    for time_s, text in recording.markers:
        if text.startswith(f"{markers.PLACES}/"):
            with suppress(KeyError, TypeError, ValueError):  # another program's marker
                found.append((time_s, Placement.from_json(markers.table_in(text))))
    return found


def _latest(timed: Sequence[tuple[float, Value]], time_s: float) -> Value | None:
    count = bisect_right(timed, time_s, key=lambda pair: pair[0])
    return timed[count - 1][1] if count else None


def _cut(recording: Recording, pieces: list[Signal], condition: Condition) -> list[TrainingTrial]:
    """Return a trial for each cued span, unless it is too short or its key never flashed."""
    edges, names = edges_of(recording)
    paradigm, home = condition.paradigm, condition.targets.home.names
    frequencies_hz, phases_rad = tuple(paradigm.frequencies_hz), tuple(paradigm.phases_rad)
    numbers = {name: i for i, name in enumerate(names if paradigm.has_edges else home)}
    # A decoder has room for the largest page, and its windows have as many keys in training.
    page_keys = (*map(numbers.get, home), *[None] * (condition.targets.most - len(home)))
    placements, trials = placements_in(recording), []
    cues_s = [(t, t) for t, text in recording.markers if text.startswith(f"{markers.CUE}/")]
    for span in recording.spans:
        if span.cue != markers.NO_KEY and span.cue not in numbers:
            continue
        placement, cued_s = _latest(placements, span.begin_s), _latest(cues_s, span.begin_s) or 0.0
        settled_s = max(span.begin_s, cued_s + SETTLING_S) if placement else span.begin_s
        begin = max(to_samples(settled_s), pieces[0].begin)
        end = min(to_samples(span.end_s), pieces[-1].end)
        if end - begin < SHORTEST:
            continue
        signal = Signal.blank(begin - MARGIN, end + MARGIN, pieces[0].eeg_uv.shape[1])
        for piece in pieces:
            signal.paste(piece)
        gazed = numbers.get(span.cue or "")
        shown = edges.between(signal.begin, end)
        trial = TrainingTrial(
            signal, shown, begin, end, gazed, span.cue == markers.FLASH,
            frequencies_hz, phases_rad, span.begin_s * RATE_HZ, page_keys,
        )  # fmt: skip
        if placement and span.cue in placement.names:
            trial = replace(
                trial, page_keys=tuple(map(numbers.get, placement.names)), placement=placement,
                target=placement.names.index(span.cue or ""), cued_at=cued_s * RATE_HZ,
            )  # fmt: skip
        if gazed is None or not paradigm.has_edges or len(trial.gazed_edges.between(begin, end).at):
            trials.append(trial)
    return trials

"""Replay a recording through the decoding engine, and score its selections against the cues.

A span is one period of flicker, from a `start` marker to its `stop`. A profile is one person's
saved calibration. Times are seconds on the markers' clock.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Span
from fvep_speller.decoding.base import Drift
from fvep_speller.decoding.engine.core import Engine
from fvep_speller.decoding.engine.events import (
    BestTarget,
    BestTargetQuery,
    Event,
    Note,
    Selected,
    SignalFault,
)
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.scoring import Score, Trial, selections_in, trial_of
from fvep_speller.keyboard.retractions import Retractions
from fvep_speller.offline.analysis.circumstances import (
    Circumstances,
    disagreements,
    is_of_other_paradigm,
)
from fvep_speller.offline.analysis.light import TrialLight, light_in, patch_delays
from fvep_speller.offline.shown import RecordedTargets, mean_keys
from fvep_speller.preprocessing.channels import join_names

EPOCH_END_S = 0.8  # an epoch of 0.45 s behind the longest delay that calibration finds


@dataclass
class Evaluation:
    """The result of decoding a recording: its cued trials, false selections and warnings."""

    keys: float  # the number of targets that were shown, for the information transfer rate
    trials: list[Trial] = field(default_factory=list)
    rest_minutes: float = 0.0
    false_selections: int = 0  # made during cued rest
    selections: list[Selected] = field(default_factory=list)  # every one, cued or not
    notes: list[str] = field(default_factory=list)
    recording: str = ""
    subject: str = ""
    decoder: str = ""
    drift: Drift | None = None  # the response's drift from the profile, at the recording's end
    circumstances: Circumstances = field(default_factory=Circumstances)
    is_of_other_paradigm: bool = False  # than the config that it was decoded with
    lights: list[TrialLight | None] = field(default_factory=list)  # by trial, if there is a sensor

    def add(self, other: "Evaluation") -> None:
        """Pool another recording's trials, rest, selections and notes into this result."""
        if counts := [x.keys for x in (self, other) for _ in x.trials]:
            self.keys = mean_keys(counts)
        self.trials += other.trials
        self.rest_minutes += other.rest_minutes
        self.false_selections += other.false_selections
        self.selections += other.selections
        self.notes += other.notes

    def summary(self) -> dict[str, Any]:
        """Return what the `evaluate` command writes as JSON. Rates are None without trials."""
        score, made = Score.of(self.keys, self.trials), dict(vars(self.circumstances))
        made["lights"] = [x and x._asdict() for x in self.lights]
        return {
            "trials": [vars(trial) for trial in self.trials],
            "accuracy": score and score.accuracy,
            "seconds_per_selection": score and score.seconds_per_selection,
            "itr_bits_per_min": score and score.itr_bits_per_min,
            "rest_minutes": self.rest_minutes,
            "false_selections": self.false_selections,
            "selections": [vars(selection) for selection in self.selections],
            "notes": self.notes,
            "recordings": [{"recording": self.recording, "subject": self.subject, **made}],
        }


def engine_for(recording: Recording, config: Config, profile: Profile | None) -> Engine:
    """Return an engine to play a recording through.

    If the recording has no `retract/` markers, what was erased is inferred from the selections.
    """
    retractions, keys = Retractions(), config.keyboard.keys

    def infer(at: int, target: str) -> list[int]:
        return retractions.add(at, keys[target]) if target in keys else []

    inferred = None if recording.marks_retractions else infer
    return Engine(config.condition, recording.stream, profile, retractions=inferred)


def evaluate(
    recording: Recording,
    config: Config,
    profile: Profile | None,
    windows_s: Mapping[str, float] | None = None,
    epochs: Mapping[str, int] | None = None,
) -> Evaluation:
    """Decode a whole recording, and return the result of each cued trial and of cued rest.

    `windows_s` and `epochs` also ask for a forced choice of the best key in each trial, after so
    many seconds or epochs. Their keys name the choices in `Trial.by_window` and `Trial.by_epochs`.
    Raise SpellerError if the recording does not fit the config's layout.
    """
    config = recording.as_shown(config)
    keys = list({*config.targets, *config.keyboard.keys})
    _check_cues(recording, shown_spans := recording.spans, keys)
    spans = markers.without_interrupted(shown_spans, recording.markers)
    edge_times = _edge_times(recording, keys) if epochs else []
    # For each cued trial, two dicts of queries by name: by seconds, and by epochs.
    queries = {
        span: (
            {name: _first_seconds(span, s) for name, s in (windows_s or {}).items()},
            {name: _first_epochs(span, n, edge_times) for name, n in (epochs or {}).items()},
        )
        for span in spans
        if span.is_trial
    }
    engine = engine_for(recording, config, profile)
    for by_name in chain.from_iterable(queries.values()):
        for query in by_name.values():
            engine.ask(query)
    warnings = disagreements(recording, config, profile)
    warnings += _layout_notes(recording, config) + _frequency_notes(recording, config)
    counts = list(map(RecordedTargets(recording, config).count_in, queries))
    result = Evaluation(
        mean_keys(counts or [len(config.targets)]),
        notes=recording.notes + warnings,
        recording=recording.name,
        subject=config.subject,
        decoder=config.decoder.name,
    )
    answers: dict[BestTargetQuery, str | None] = {}

    def take(events: list[Event]) -> None:
        for event in events:
            if isinstance(event, Selected):
                result.selections.append(event)
            elif isinstance(event, BestTarget):
                answers[event.query] = event.key
            elif isinstance(event, Note | SignalFault):
                text = event.text if isinstance(event, Note) else event.cause
                if text and text not in result.notes:
                    result.notes.append(text)

    for new_markers, samples, stamps_s in recording.chunks(2.0):  # seconds a chunk
        engine.add_markers(new_markers)
        take(engine.feed(samples, stamps_s))
    take(engine.flush())
    result.drift = engine.drift
    result.is_of_other_paradigm = is_of_other_paradigm(recording, config)
    made = result.circumstances = Circumstances.of(
        recording, engine.front_end.lost_samples, warnings
    )
    if made.flaws:
        result.notes.append(f"{recording.name}: {', '.join(made.flaws)}.")
    result.lights = _lights(recording, config, list(queries), result.notes)

    for span in spans:
        if span.cue == markers.NO_KEY:
            result.rest_minutes += (span.end_s - span.begin_s) / 60
            result.false_selections += len(selections_in(span, result.selections))
        elif span.is_trial:
            by_window, by_epochs = (
                {name: answers.get(query) for name, query in group.items()}
                for group in queries[span]
            )
            trial = trial_of(span, result.selections)
            result.trials.append(replace(trial, by_window=by_window, by_epochs=by_epochs))
    return result


def _lights(
    recording: Recording, config: Config, trials: list[Span], notes: list[str]
) -> list[TrialLight | None]:
    """Return the light's delay in each trial, if the corner patch flashed. A failure is noted."""
    recorded = (recording.settings or {}).get("light_sensor", {}).get("channel")
    if not (channel := config.light_sensor.channel or recorded) or not trials:
        return []
    with suppress(SpellerError):
        if light := patch_delays(recording, channel):
            return [light_in(span, light) for span in trials]
    notes.append(f"In {recording.name}, no channel {channel} follows the light sensor's patch.")
    return []


def _check_cues(recording: Recording, spans: list[Span], keys: Sequence[str]) -> None:
    """Raise SpellerError if the recording has no flicker, or cues a key not among `keys`."""
    if not spans:
        raise SpellerError(recording.lack_of_spans)
    if unknown := sorted({str(span.cue) for span in spans if span.is_trial} - set(keys)):
        raise SpellerError(
            f"{recording.name} cues {', '.join(unknown)}, which the layout lacks: set `layout` in "
            "the config to the one that was shown."
        )


def _layout_notes(recording: Recording, config: Config) -> list[str]:
    """Return a warning if some flickering keys are not in the layout; raise if none is."""
    onsets = (text for _, text in recording.markers if text.startswith(markers.ONSET))
    shown = {markers.split(text)[1] for text in onsets} - {markers.FLASH}
    if not config.flicker.has_edges or not shown:
        return []
    known = {*config.targets, *config.keyboard.keys}
    if not shown & known:
        raise SpellerError(
            f"None of the keys that flicker in {recording.name} is in the layout: set `layout` in "
            "the config to the one that was shown, or add --as-recorded."
        )
    if others := sorted(shown - known):
        return [f"{recording.name} also shows keys that the layout lacks: {join_names(others)}."]
    return []


def _frequency_notes(recording: Recording, config: Config) -> list[str]:
    """Return a warning if the first recorded frequencies or phases differ from the config's."""
    page, shown = "", dict[str, dict[str, float]]()
    for _, text in recording.markers:
        kind, rest = markers.split(text)
        page = rest if kind == markers.PAGE else page
        if kind in (markers.FREQUENCIES, markers.PHASES):
            shown[kind] = markers.table_in(text)
        elif shown and text == markers.START:
            break
    names, flicker = config.keyboard.page(page).names, config.flicker
    tables = {markers.FREQUENCIES: flicker.frequencies_hz, markers.PHASES: flicker.phases_rad}
    for kind, values in tables.items():
        own = dict(zip(names, values, strict=False))
        if any(own.get(key, value) != value for key, value in shown.get(kind, {}).items()):
            return [
                f"{recording.name} flickers at other {kind} than the config has, so its keys "
                f"cannot be found: add --as-recorded, or set `code` and `{kind}` as they were."
            ]
    return []


def _edge_times(recording: Recording, keys: Sequence[str]) -> list[list[float]]:
    """Return the marker times in seconds: a list for each key's onsets, and for its offsets."""
    times_s = defaultdict(list)
    for time_s, text in recording.markers:
        times_s[text].append(time_s)
    return [times_s[markers.tag(k, key)] for key in keys for k in (markers.ONSET, markers.OFFSET)]


def _first_seconds(span: Span, seconds: float) -> BestTargetQuery:
    return BestTargetQuery(span.begin_s, min(span.begin_s + seconds, span.end_s))


def _first_epochs(span: Span, count: int, edge_times: list[list[float]]) -> BestTargetQuery:
    """Return a query that ends once every key has `count` onset and `count` offset epochs."""
    last_s = span.begin_s
    for times_s in filter(None, edge_times):
        # The index of the `count`-th such marker since the span began.
        i = int(np.searchsorted(times_s, span.begin_s)) + count - 1
        last_s = max(last_s, times_s[i] if i < len(times_s) else span.end_s)
    return BestTargetQuery(span.begin_s, min(last_s + EPOCH_END_S, span.end_s), count)

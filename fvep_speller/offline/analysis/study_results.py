"""Reads a study's folder of results, and scores each task with the settings that it had.

A *block* is one calibration, task or set of ratings, as a person's journal lists it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fvep_speller.config.load import config_from
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.offline.analysis.batch import BlankError, FileResult, for_each, load_input
from fvep_speller.offline.analysis.cohort import measures_of, pooled
from fvep_speller.offline.analysis.evaluate import Evaluation, evaluate
from fvep_speller.offline.analysis.privacy import PrivacyOptions
from fvep_speller.session.study import NASA_TLX, PRACTICE, BlockKind
from fvep_speller.storage.study_files import EnrolledPerson, Entry, people_in

WINDOWS_S = (0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 20)  # for the best key's accuracy against time
RAW_TLX = "raw-tlx"  # the mean of the six scales of NASA-TLX


@dataclass(frozen=True)
class ShownBlock:
    """What one recording really showed and held, for the methods paragraph."""

    subject: str
    condition: str
    block: str
    task: str  # `calibration`, or the protocol's
    settings: dict[str, Any]
    facts: dict[str, Any]
    rate_hz: float
    ch_names: tuple[str, ...]  # that were decoded
    flicker: str  # with its timing
    decoder: str  # with the settings that are not its defaults
    keys: int
    trials_s: tuple[float, ...]  # the flicker of each cued key
    cues_s: tuple[float, ...]  # from each of those cues to its flicker
    rest_s: float


@dataclass(frozen=True)
class StudyResults:
    """The people, the evaluation of each task's recordings, and what could not be used."""

    people: list[EnrolledPerson]
    evaluations: list[Evaluation]
    shown: list[ShownBlock]
    outcomes: list[FileResult[Any]]
    notes: list[str]

    @property
    def name(self) -> str:
        return str(self.people[0].start["study"])

    @property
    def conditions(self) -> list[str]:
        return list(dict.fromkeys(x for person in self.people for x in person.start["conditions"]))

    def of(self, subject: str, condition: str) -> list[Evaluation]:
        """Return one person's evaluations in one condition."""
        wanted = (subject, condition)
        return [x for x in self.evaluations if (x.subject, x.circumstances.condition) == wanted]

    def task_rows(self) -> Iterator[dict[str, Any]]:
        """Yield each person's scores in each task of each condition."""
        groups: dict[tuple[Any, ...], list[Evaluation]] = {}
        for x in self.evaluations:
            place = (x.subject, x.circumstances.condition, x.circumstances.task)
            groups.setdefault(place, []).append(x)
        for place, results in groups.items():
            row = dict(zip(("subject", "condition", "task"), place, strict=True))
            yield row | {"trials": len((total := pooled(results)).trials), **measures_of(total)}

    def rows(self) -> Iterator[dict[str, Any]]:
        """Yield the person-by-condition table. A condition that lacks a task has no row."""
        for person in self.people:
            for condition in (x for x in self.conditions if x not in person.begun_conditions):
                if blocks := [x for x in person.blocks if x["condition"] == condition]:
                    yield _row(person, blocks, self.of(person.subject, condition))


def study_people(folder: Path) -> tuple[list[EnrolledPerson], list[str]]:
    """Return the people of a folder of results, and remarks on them. Raises if there are none.

    The virtual people of a rehearsal count only as long as there is nobody else.
    """
    people, notes = people_in(folder), []
    if not people:
        raise SpellerError(
            f"{folder} holds no study: give the folder that the study's file has as `recordings`."
        )
    if (real := [x for x in people if not x.is_rehearsal]) and len(real) < len(people):
        notes.append(f"The {len(people) - len(real)} virtual people of a rehearsal are left out.")
        people = real
    if len({x.start.get("design") for x in people}) > 1:
        notes.append("The study's settings were not the same for all people: see `design`.")
    if unfinished := [x.subject for x in people if not x.is_finished]:
        notes.append(f"Not finished: {', '.join(unfinished)}. A half-done condition is not scored.")
    return people, notes


def recordings_of(person: EnrolledPerson) -> Iterator[tuple[Entry, Path]]:
    """Yield each recording of the blocks that the person completed, with its block."""
    for block in person.blocks:
        for name in block.get("recordings", ()):
            yield block, person.folder / Path(name).name


def scored_recordings(people: Sequence[EnrolledPerson]) -> list[tuple[Entry, Path]]:
    """Return `recordings_of` each person, but for the practice and conditions that lack a task."""
    return [
        (block, path)
        for person in people
        for block, path in recordings_of(person)
        if block["condition"] not in (PRACTICE, *person.begun_conditions)
    ]


def score_study(folder: Path, sharing: PrivacyOptions, jobs: int | None) -> StudyResults:
    """Score every completed condition."""
    people, notes = study_people(folder)
    paths = [path for _, path in scored_recordings(people)]
    outcomes = for_each(paths, lambda path: _scored(path, sharing), jobs)
    results = [x.result for x in outcomes if x.result]
    evaluations = [evaluation for _, evaluation in results if evaluation]
    return StudyResults(people, evaluations, [x for x, _ in results], list(outcomes), notes)


def _scored(path: Path, sharing: PrivacyOptions) -> tuple[ShownBlock, Evaluation | None]:
    case = load_input(path, config_from({}, "defaults"), True, sharing=sharing, needs_profile=False)
    recording, config = case.recording, case.config
    if "study" not in recording.facts:
        raise BlankError
    labels, is_calibration = recording.facts["study"], recording.facts["task"] == "calibration"
    trials = [span for span in recording.whole_spans if span.is_trial]
    refresh_hz = recording.facts.get("screen", {}).get("refresh_hz") or 60.0
    defaults, own = vars(config.condition.method.settings()), vars(config.decoder.settings).items()
    changed = ", ".join(f"{key} = {x}".lower() for key, x in own if x != defaults.get(key))
    shown = ShownBlock(
        config.subject,
        labels["condition"],
        BlockKind.CALIBRATION.value if is_calibration else labels["block"],
        recording.facts["task"],
        recording.settings or {},
        recording.facts,
        recording.stream.rate_hz,
        config.picks_of(recording.stream).ch_names,
        config.flicker.described(len(config.targets), refresh_hz),
        f"{config.decoder.name} ({changed})" if changed else config.decoder.name,
        len(config.targets),
        tuple(span.end_s - span.begin_s for span in trials),
        _cue_times(recording, [span.begin_s for span in trials]),
        sum(span.end_s - span.begin_s for span in recording.spans if span.cue == "none"),
    )
    if is_calibration or "result" in recording.facts:  # the latter is a switch's training
        return shown, None
    longest_s = config.protocol.seconds if shown.task == "keys" else config.protocol.limit_s or 0
    windows_s = {f"{s:g}": float(s) for s in WINDOWS_S if s <= longest_s}
    return shown, evaluate(recording, config, case.profile, windows_s)


def _cue_times(recording: Recording, begins_s: Sequence[float]) -> tuple[float, ...]:
    cues_s = np.array([time_s for time_s, text in recording.markers if text.startswith("cue/")])
    latest = np.searchsorted(cues_s, begins_s, "right") - 1
    return tuple(np.subtract(begins_s, cues_s[latest]).tolist())


def ratings_in(blocks: Sequence[Entry]) -> dict[str, float | None]:
    """Return the ratings in these blocks by the scale's name, with the raw TLX if it was asked."""
    ratings = {name: x for block in blocks for name, x in block.get("ratings", {}).items()}
    if all(scale.name in ratings for scale in NASA_TLX):
        workload = [ratings[scale.name] for scale in NASA_TLX]
        ratings[RAW_TLX] = None if None in workload else sum(workload) / len(workload)
    return ratings


def _row(person: EnrolledPerson, blocks: list[Entry], results: list[Evaluation]) -> dict[str, Any]:
    row = {"subject": person.subject} | {
        x: blocks[0][x] for x in ("session", "condition", "position")
    }
    row |= {"order": person.start["order"]}
    if results:
        total, made = pooled(results), [x.circumstances for x in results]
        row |= {"trials": len(total.trials), **measures_of(total)}
        row |= {"rest_minutes": total.rest_minutes, "false_selections": total.false_selections}
    row |= {
        name if name == RAW_TLX else f"rating-{name}": x for name, x in ratings_in(blocks).items()
    }
    if results:
        row |= {"flicker": made[0].flicker, "decoder": total.decoder, "origin": made[0].origin}
        row["timed"] = int(all(x.timed for x in made))
        for name in ("frames", "dropped_frames", "samples", "lost_samples"):
            row[name] = sum(getattr(x, name) or 0 for x in made)
        row["key_deg"] = min(x.key_deg or 0 for x in made)
        row["keys_shrunk"] = int(any(x.keys_shrunk for x in made))
        if lights := [x for result in results for x in result.lights if x]:
            row["light_delay_ms"] = float(np.median([x.delay_ms for x in lights]))
        row["disagreements"] = " ".join(filter(None, (x.disagreements for x in made)))
    return row | {"design": person.start.get("design")}

"""Exports a whole study to a BIDS data set: its recordings, ratings and list of participants."""

from dataclasses import replace
from pathlib import Path

from fvep_speller.config.load import config_from
from fvep_speller.config.sections import EegSection
from fvep_speller.core.origin import Origin
from fvep_speller.offline.analysis.batch import BlankError, FileResult, for_each
from fvep_speller.offline.analysis.privacy import PrivacyOptions
from fvep_speller.offline.analysis.study_results import recordings_of
from fvep_speller.storage import bids
from fvep_speller.storage.sources import load_recording
from fvep_speller.storage.study_files import EnrolledPerson

PARTICIPANTS = {
    "order": "The person's row of the balanced Latin square, from 1",
    "conditions": "The conditions that the person did, in their order",
    "finished": "1 if the person completed the study",
    "virtual": "1 for a virtual person of a rehearsal",
}


def export_study(
    people: list[EnrolledPerson], eeg: EegSection, root: Path, sharing: PrivacyOptions
) -> list[FileResult[Path]]:
    """Write every completed block. An earlier export of the same study is brought up to date.

    `eeg` supplies a reference, ground or mains frequency that the recordings lack.
    """
    is_rehearsal = people[0].is_rehearsal
    notice = Origin.SIMULATED.notice if is_rehearsal else ""
    bids.begin_study(root, people[0].start["study"] + " (rehearsal)" * is_rehearsal, notice)
    written: list[Path] = []

    def export(path: Path) -> Path:
        recording = load_recording(path, config_from({}, "defaults"))
        if not recording.spans or recording.settings is None:
            raise BlankError
        config = config_from(recording.settings, recording.name)
        given = {x: getattr(eeg, x) for x in bids.DESCRIBING}
        config = config.model_copy(update={"eeg": config.eeg.model_copy(update=given)})
        # A block has several recordings if the amplifier was reconnected.
        labels = recording.facts["study"]
        while (header := bids.study_path(recording.facts | {"study": labels}, root)) in written:
            labels = labels | {"part": labels.get("part", 1) + 1}
        written.append(header)
        recording = sharing.applied_to(
            replace(recording, facts=recording.facts | {"study": labels})
        )
        return bids.export_bids(recording, config, root, sharing.date_of(recording), replaces=True)

    paths = [path for person in people for _, path in recordings_of(person)]
    outcomes = for_each(paths, export, jobs=1)  # they share the data set's tables
    rows = {}
    for person in people:
        for block in (x for x in person.blocks if "ratings" in x):
            bids.export_ratings(person.subject, block, root)
        done = dict.fromkeys(x["condition"] for x in person.blocks if x["position"])
        values = (person.start["order"], " ".join(done), +person.is_finished, +person.is_rehearsal)
        if person.blocks:
            rows[person.subject] = dict(zip(PARTICIPANTS, values, strict=True))
    bids.describe_participants(rows, PARTICIPANTS, root)
    return outcomes

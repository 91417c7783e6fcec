"""Export recordings and ratings to a BIDS data set, in BrainVision format, with MNE-BIDS."""

import csv
import hashlib
import itertools
import json
import re
import unicodedata
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import mne
import mne_bids
import numpy as np
from scipy import signal

from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.origin import Origin
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.storage.even_grid import EvenGrid
from fvep_speller.storage.files import make_folder
from fvep_speller.storage.mne_objects import first_samples
from fvep_speller.storage.vision_files import write_events, write_samples

# Within the data set: maps each subject label to the SHA-256 hash of that person's name.
SUBJECTS_FILE = Path("code", "fvep-speller-subjects.json")
DESCRIBING = ("reference", "ground", "mains_hz")  # the keys under `eeg` that only describe it
START_S = 20.0  # of a recording, from which its description and its mains frequency are taken
HUM_RATIO = 3.0  # of power over that at 55 Hz and at the other frequency, from which hum counts
_EEG: dict[str, Any] = {"datatype": "eeg", "suffix": "eeg", "extension": ".vhdr"}
README = """{name}

{notice}Recorded with fvep-speller. In each file's name, `task` is the calibration, task or ratings,
`acq` is the condition, and `run` is that condition's position in the person's order; the practice
is run 0. Each event is a marker of the speller, stamped at the flip of the screen that showed it:
`cue/KEY` asks for a key, `start` and `stop` enclose the flicker, `onset/KEY` and `offset/KEY` are
its flashes, and `select/KEY` is a typed key. The EEG is unfiltered.
"""


def export_bids(
    recording: Recording,
    config: Config,
    root: Path,
    date: datetime | None = None,
    replaces: bool = False,
) -> Path:
    """Write the recording under `root`, and return the path of its `.vhdr` file.

    A study's recording is named after its place in the study, and is refused if that name is taken,
    unless it `replaces` the file. Any other is a new run. `date` None leaves the date out.
    """
    # MNE-BIDS would hold the whole recording several times over, so it is given only the start.
    grid = EvenGrid(recording, config)
    raw = first_samples(grid, round(START_S * grid.rate_hz)).set_meas_date(date)
    recorded = (recording.settings or {}).get("eeg", {})
    described = {name: recorded.get(name) or getattr(config.eeg, name) for name in DESCRIBING}
    config = config.model_copy(update={"eeg": config.eeg.model_copy(update=described)})
    raw.info["line_freq"] = config.eeg.mains_hz or _mains_hz(raw)
    if "study" in recording.facts:
        target = _study_target(recording.facts, root)
        if target.fpath.exists() and not replaces:
            raise SpellerError(f"{target.fpath} exists: name another folder, or export the study.")
    else:
        named = mne_bids.BIDSPath(_label_in(root, config.subject), task=config.paradigm, **_EEG)
        runs = (named.copy().update(run=f"{run:02}", root=root) for run in itertools.count(1))
        target = next(path for path in runs if not path.fpath.exists())
    with _writing(root):
        mne_bids.write_raw_bids(
            raw, target, format="BrainVision", allow_preload=True, overwrite=replaces
        )
        write_samples(grid, target.fpath)
        write_events(
            grid, target.fpath, target.copy().update(suffix="events", extension=".tsv").fpath
        )
        fields = _description(recording, config) | {
            "RecordingDuration": (grid.length - 1) / grid.rate_hz
        }
        mne_bids.update_sidecar_json(target.copy().update(extension=".json"), fields)
    return Path(target.fpath)


def study_path(facts: Mapping[str, Any], root: Path) -> Path:
    """Return the path that the recording of a study with these facts gets."""
    return Path(_study_target(facts, root).fpath)


def begin_study(root: Path, name: str, notice: str) -> None:
    """Name the data set after its study. Raises SpellerError if it is another's."""
    file = root / "dataset_description.json"
    with _writing(root):
        if file.exists() and (other := json.loads(file.read_bytes()).get("Name")) != name:
            raise SpellerError(f"{root} holds the data set '{other}': name another folder.")
        if not file.exists():
            make_folder(root)
            generated = [{"Name": "fvep-speller", "Version": version("fvep-speller")}]
            mne_bids.make_dataset_description(path=root, name=name, generated_by=generated)
            text = README.format(name=name, notice=notice and f"{notice}\n\n")
            (root / "README").write_text(text, "utf-8")


def export_ratings(subject: str, block: Mapping[str, Any], root: Path) -> None:
    """Write one condition's ratings, which `block` is the journal's entry of, as behaviour."""
    path = _study_target({"study": {**block, "subject": subject}}, root)
    path = path.update(datatype="beh", suffix="beh", extension=".tsv").fpath
    ratings, sidecar = dict(block["ratings"]), dict[str, Any](TaskName="ratings")
    for scale in block["scales"]:
        low, high = scale["values"][0], scale["values"][-1]
        anchors = f"From {low} ({scale['low']}) to {high} ({scale['high']})."
        sidecar[scale["name"]] = {"Description": f"{scale['question']} {anchors}"}
    with _writing(root):
        make_folder(path.parent)
        _write_table(path, [ratings], sidecar)


def describe_participants(
    rows: Mapping[str, Mapping[str, Any]], columns: Mapping[str, str], root: Path
) -> None:
    """Add columns to `participants.tsv`, with `rows` by subject. Others that it has are kept."""
    path, table = root / "participants.tsv", dict[str, dict[str, Any]]()
    with _writing(root):
        sidecar = json.loads(path.with_suffix(".json").read_bytes()) if path.exists() else {}
        lines = path.read_text("utf-8-sig").splitlines() if path.exists() else []
        table |= {x["participant_id"]: x for x in csv.DictReader(lines, delimiter="\t")}
        for subject, row in rows.items():
            name = f"sub-{_label_in(root, subject)}"
            table[name] = table.get(name, {"participant_id": name}) | dict(row)
        sidecar |= {name: {"Description": text} for name, text in columns.items()}
        _write_table(path, list(table.values()), sidecar)


def _write_table(path: Path, rows: list[dict[str, Any]], sidecar: dict[str, Any]) -> None:
    names = list(dict.fromkeys(name for row in rows for name in row))
    cells = [["n/a" if row.get(x) in (None, "") else str(row[x]) for x in names] for row in rows]
    path.write_text("".join("\t".join(line) + "\n" for line in [names, *cells]), "utf-8")
    path.with_suffix(".json").write_text(json.dumps(sidecar, indent=4), "utf-8")


@contextmanager
def _writing(root: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
            yield
    except (OSError, ValueError, KeyError) as error:
        raise SpellerError(f"Cannot write BIDS to {root} ({error}): name another folder.") from None


def _study_target(facts: Mapping[str, Any], root: Path) -> Any:
    labels = facts["study"]
    task = "calibration" if facts.get("task") == "calibration" else _label(labels["block"])
    return mne_bids.BIDSPath(
        _label_in(root, labels["subject"]),
        f"{labels['session']:02}",
        task + (f"Part{labels['part']}" if "part" in labels else ""),
        _label(labels["condition"]),
        f"{labels['position']:02}",
        root=root,
        **_EEG,
    )


def _description(recording: Recording, config: Config) -> dict[str, Any]:
    """Return the sidecar's fields that MNE-BIDS cannot know."""
    labels, screen = recording.facts.get("study"), recording.facts.get("screen", {})
    sentences = [
        labels and f"Condition {labels['condition']}, at position {labels['position']}.",
        recording.flicker and f"The keys showed {recording.flicker}.",
        "" if screen.get("timed", True) else "The screen had no vertical sync.",
        Origin.of_recording(recording.facts).notice,
    ]
    fields = {
        # MNE-BIDS would otherwise name the file format's maker as the amplifier's.
        "Manufacturer": "n/a",
        "ManufacturersModelName": recording.stream.name,
        "EEGReference": config.eeg.reference,
        "EEGGround": config.eeg.ground,
        "TaskDescription": " ".join(filter(None, sentences)),
    }
    return {name: value for name, value in fields.items() if value}


def _mains_hz(raw: Any) -> float | None:
    """Return 50 or 60 if the EEG clearly hums at it."""
    second = round(rate_hz := raw.info["sfreq"])
    if rate_hz <= 122 or raw.n_times < second:
        return None
    data = np.nan_to_num(raw.get_data("eeg"))
    hz, power = signal.welch(data, rate_hz, nperseg=second)
    at_50, at_55, at_60 = np.interp([50, 55, 60], hz, np.median(power, axis=0))
    if max(at_50, at_60) <= HUM_RATIO * max(at_55, min(at_50, at_60)):
        return None
    return 50.0 if at_50 > at_60 else 60.0


def _label_in(root: Path, subject: str) -> str:
    try:
        return _assign_label(subject, root)
    except (OSError, ValueError, AttributeError) as error:
        file = root / SUBJECTS_FILE
        raise SpellerError(f"Cannot use {file} ({error}): name another folder.") from None


def subject_in_name(name: str, subject: str) -> str:
    """Return the subject label in a BIDS file name, such as `01` in `sub-01_eeg.vhdr`.

    Return `subject` instead if the name has no label, or has the label made from `subject`.
    """
    found = re.match(r"sub-([a-zA-Z0-9]{1,64})_", name)
    return found[1] if found and found[1] != _label(subject) else subject


def _assign_label(subject: str, root: Path) -> str:
    """Return the person's label in this data set, and register a new label in SUBJECTS_FILE.

    Names that differ only in accents, punctuation or case would share a label, so later ones get
    the suffix `x2`, `x3` and so on.
    """
    file, owner = root / SUBJECTS_FILE, hashlib.sha256(subject.encode()).hexdigest()
    owners = json.loads(file.read_bytes()) if file.exists() else {}
    if known := [label for label, other in owners.items() if other == owner]:
        return str(known[0])
    plain, taken = _label(subject), {label.lower() for label in owners}
    # An unregistered `sub-` folder counts as this person's only if its label matches exactly.
    taken |= {x.name[4:].lower() for x in root.glob("sub-*") if x.name[4:] != plain}
    labels = itertools.chain([plain], (f"{plain}x{number}" for number in itertools.count(2)))
    label = next(label for label in labels if label.lower() not in taken)
    make_folder(root)
    make_folder(file.parent)
    file.write_text(json.dumps(owners | {label: owner}, indent=1), "utf-8")
    return label


def _label(subject: str) -> str:
    """Reduce a name to the ASCII letters and digits that BIDS allows; other letters become uXXX."""
    letters = unicodedata.normalize("NFKD", subject.removeprefix("sub-"))
    return "".join(c if c.isascii() else f"u{ord(c):x}" for c in letters if c.isalnum()) or "x"

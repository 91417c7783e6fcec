"""Export a recording to a BIDS data set, in BrainVision format, with MNE-BIDS."""

import hashlib
import itertools
import json
import re
import unicodedata
import warnings
from datetime import datetime
from pathlib import Path

import mne
import mne_bids

from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.origin import Origin
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.storage.files import make_folder
from fvep_speller.storage.mne_objects import as_raw

# Within the data set: maps each subject label to the SHA-256 hash of that person's name.
SUBJECTS_FILE = Path("code", "fvep-speller-subjects.json")


def export_bids(
    recording: Recording, config: Config, root: Path, date: datetime | None = None
) -> Path:
    """Write the recording under `root` as a new run, and return the path of its `.vhdr` file.

    No earlier run is overwritten. `date` is the measurement date; None leaves it out.
    """
    raw = as_raw(recording, config).set_meas_date(date)
    try:
        subject = _assign_label(config.subject, root)
    except (OSError, ValueError, AttributeError) as error:
        file = root / SUBJECTS_FILE
        raise SpellerError(f"Cannot use {file} ({error}): name another folder.") from None
    for run in itertools.count(1):
        target = mne_bids.BIDSPath(
            subject, task=config.paradigm, run=f"{run:02}", root=root, datatype="eeg",
            suffix="eeg", extension=".vhdr",
        )  # fmt: skip
        if not target.fpath.exists():
            break
    # A tab or a line break would split a row of the table of events.
    raw.annotations.rename(
        {n: re.sub(r"[\t\r\n]", " ", n) for n in set(raw.annotations.description)}
    )
    numbers = {str(name): i for i, name in enumerate(sorted(set(raw.annotations.description)), 1)}
    try:
        with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
            mne_bids.write_raw_bids(
                raw, target, event_id=numbers or None, format="BrainVision", allow_preload=True
            )
            # MNE-BIDS would otherwise name the file format's maker as the amplifier's.
            facts = {"Manufacturer": "n/a", "ManufacturersModelName": recording.stream.name}
            if notice := Origin.of_recording(recording.facts).notice:
                facts["TaskDescription"] = notice
            mne_bids.update_sidecar_json(target.copy().update(extension=".json"), facts)
    except (OSError, ValueError) as error:
        raise SpellerError(f"Cannot write BIDS to {root} ({error}): name another folder.") from None
    return Path(target.fpath)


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

"""Export to BIDS, in BrainVision format."""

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

OWNERS = Path("code", "fvep-speller-subjects.json")  # a hash of the name behind each label


def export_bids(
    recording: Recording, config: Config, root: Path, date: datetime | None = None
) -> Path:
    """Each export is a new run, so none is overwritten. Returns the path of its header."""
    raw = as_raw(recording, config).set_meas_date(date)
    try:
        subject = _own_label(config.subject, root)
    except (OSError, ValueError, AttributeError) as error:
        raise SpellerError(f"Cannot use {root / OWNERS} ({error}): name another folder.") from None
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
            # Or the file format's maker would be given as the amplifier's.
            facts = {"Manufacturer": "n/a", "ManufacturersModelName": recording.stream.name}
            if notice := Origin.of_recording(recording.facts).notice:
                facts["TaskDescription"] = notice
            mne_bids.update_sidecar_json(target.copy().update(extension=".json"), facts)
    except (OSError, ValueError) as error:
        raise SpellerError(f"Cannot write BIDS to {root} ({error}): name another folder.") from None
    return Path(target.fpath)


def subject_in_name(name: str, subject: str) -> str:
    """The one in a BIDS name, unless that is the label of the `subject`, or there is none."""
    found = re.match(r"sub-([a-zA-Z0-9]{1,64})_", name)
    return found[1] if found and found[1] != _label(subject) else subject


def _own_label(subject: str, root: Path) -> str:
    """Names that differ only in marks or in case would share a label, so a later one gets `x2`."""
    file, owner = root / OWNERS, hashlib.sha256(subject.encode()).hexdigest()
    owners = json.loads(file.read_bytes()) if file.exists() else {}
    if known := [label for label, other in owners.items() if other == owner]:
        return str(known[0])
    plain, taken = _label(subject), {label.lower() for label in owners}
    # A folder that nobody has claimed is this person's only if its label is just as theirs.
    taken |= {x.name[4:].lower() for x in root.glob("sub-*") if x.name[4:] != plain}
    labels = itertools.chain([plain], (f"{plain}x{number}" for number in itertools.count(2)))
    label = next(label for label in labels if label.lower() not in taken)
    make_folder(root)
    make_folder(file.parent)
    file.write_text(json.dumps(owners | {label: owner}, indent=1), "utf-8")
    return label


def _label(subject: str) -> str:
    """BIDS allows plain letters and digits only. Others are spelled by their code."""
    letters = unicodedata.normalize("NFKD", subject.removeprefix("sub-"))
    return "".join(c if c.isascii() else f"u{ord(c):x}" for c in letters if c.isalnum()) or "x"

"""Export to BIDS, in BrainVision format."""

import itertools
import re
import unicodedata
import warnings
from pathlib import Path

import mne
import mne_bids

from fvep_speller.config.model import Config
from fvep_speller.engine.recording import Recording
from fvep_speller.errors import SpellerError
from fvep_speller.storage.mne_objects import as_raw


def export_bids(recording: Recording, config: Config, root: Path) -> Path:
    """Each export is a new run, so none is overwritten. Returns the path of its header."""
    raw, subject = as_raw(recording, config), _label(config.subject)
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
            facts |= (
                {"TaskDescription": "Simulated EEG."} if recording.facts.get("simulated") else {}
            )
            mne_bids.update_sidecar_json(target.copy().update(extension=".json"), facts)
    except (OSError, ValueError) as error:
        raise SpellerError(f"Cannot write BIDS to {root} ({error}): name another folder.") from None
    return Path(target.fpath)


def _label(subject: str) -> str:
    """BIDS allows plain letters and digits only. Others are spelled by their code."""
    letters = unicodedata.normalize("NFKD", subject.removeprefix("sub-"))
    return "".join(c if c.isascii() else f"u{ord(c):x}" for c in letters if c.isalnum()) or "x"

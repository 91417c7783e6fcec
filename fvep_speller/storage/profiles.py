"""Save and load profiles, which hold the models fitted in a person's calibration.

A profile file is a NumPy `.npz` archive and never uses pickle. Each model's arrays are stored as
`KIND.name`, and all other fields as JSON in the entry `facts`. Beside the file, `NAME.previous` is
a backup, and `NAME.learned` holds what sessions have learned since the calibration.

A model's class declares its `KIND`, and under `STORED_AS` any field that has another name in the
file. A registered decoder's kind is `registered:NAME`. It has `name`, `window_s`, `frequencies_hz`,
the `right`, `trials` and `chance` of its cross-validation, and each of the user's arrays as
`own_NAME`.

In format 4, `facts` has:

- `format_version`, `subject`, `paradigm`, and `models`, the list of kinds.
- `labels`, the channels' names, and `microvolts_per_unit`, the amplifier's scale.
- `responsive`: whether calibration found a response. `verdict`: its result in words.
- `forecasts`: by decoder, the `trials`, `right`, `wrong` and mean `seconds` of cross-validation.
- `self_taught`: whether it holds what a decoder learned from its own selections.
- `shift_ms`, `size`: the response as it was last measured, against the calibration's.
- `setup`: the amplifier, the screen and the flicker in words.
- `grew_from`: in a learned profile, the SHA-256 of the calibration's arrays.
- `eyes`: null, or the fit of large targets. That has `placement`, as in the marker `places/`;
  `reach`, the box in which the gaze can rest; `scatter_deg`, the gaze's standard deviations
  sideways and upwards; `slowness`, against sound eyes; `evidence_s`, the time that the EEG takes to
  show a look; and `sizes` and `confusions`, whose [i][j] are the response to target j and the
  probability of selecting it, with the gaze aimed at target i.

Every older format opens:

- Formats 1 to 3 have no `eyes`.
- Formats 1 and 2 have no `PairModel`, so `ica` reads the two pairs of their `PeakModel`.
- Format 1 lacks `shift_ms`, `size`, `setup` and `grew_from`, and opens with no shift, a size of 1
  and an unknown setup. Its `ImageryModel` has no `references`, `gates` or `rest_limit`, and decodes
  by band powers, without a threshold from rest.

If a profile is damaged, its learned or previous copy serves, and the next calibration renames it to
`NAME.damaged`.
"""

import dataclasses
import io
import json
import math
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib import format as npy

from fvep_speller.core.errors import SpellerError
from fvep_speller.core.placement import EyeFit
from fvep_speller.decoding.engine.profile import CrossValidationScore, Profile
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.registered.method import RegisteredModel
from fvep_speller.decoding.table import METHODS
from fvep_speller.storage.files import replace_atomically

# Version 1 lacks the fields from `shift_ms` on, whose defaults are right for it.
# Versions 1 and 2 lack `PairModel`, and versions 1 to 3 lack `eyes`.
FORMAT_VERSION = 4
MOST_BYTES = 500 * 10**6  # of the file, and of its arrays; 64 channels take under a tenth of it
_MODELS = {method.model.KIND: method.model for method in METHODS.values() if method.model}
_STORED_AS = {"ch_names": "labels"}  # fields that have another name in the file
_DAMAGE = (ValueError, KeyError, TypeError, EOFError, OSError, RuntimeError, zlib.error)


class DamagedProfileError(SpellerError):
    """The file is no profile, or no longer one."""


def to_bytes(profile: Profile) -> bytes:
    """Return the content of a profile file."""
    arrays: dict[str, Any] = {
        f"{kind}.{name}": value
        for kind, model in profile.models.items()
        for name, value in model.to_arrays().items()
    }
    values = dataclasses.asdict(dataclasses.replace(profile, models={}))
    facts = {_STORED_AS.get(name, name): value for name, value in values.items()}
    facts |= {"format_version": FORMAT_VERSION, "models": list(profile.models)}
    buffer = io.BytesIO()
    np.savez_compressed(buffer, facts=json.dumps(facts), **arrays)
    return buffer.getvalue()


def from_bytes(content: bytes, name: str, remedy: str = "calibrate again") -> Profile:
    """Parse the content of a profile file. `name` and `remedy` go into the error message."""
    try:
        with np.lib.npyio.NpzFile(io.BytesIO(content), allow_pickle=False) as file:
            if _claimed_bytes(file.zip) > MOST_BYTES:
                raise DamagedProfileError(_too_large(name, remedy))
            arrays = {key: a if (a := file[key]).ndim else a.item() for key in file.files}
        facts = json.loads(str(arrays["facts"]))
        if (version := facts.pop("format_version")) > FORMAT_VERSION:
            raise SpellerError(
                f"The profile {name} is in format {version}, from a newer fvep-speller: upgrade "
                "this one, or calibrate again."
            )
        facts["models"] = {kind: _model(kind, arrays) for kind in facts["models"]}
        facts["forecasts"] = {
            key: CrossValidationScore(**value) for key, value in facts["forecasts"].items()
        }
        facts["eyes"] = EyeFit.from_json(facts["eyes"]) if facts.get("eyes") else None
        facts |= {name: facts.pop(stored) for name, stored in _STORED_AS.items()}
        profile = Profile(**facts | {"ch_names": tuple(facts["ch_names"])})
        if not (math.isfinite(profile.shift_ms) and 0 < profile.size < math.inf):
            raise ValueError
        return profile
    except (*_DAMAGE, zipfile.BadZipFile):
        problem = f"The profile {name} is damaged or is no profile: {remedy}."
        raise DamagedProfileError(problem) from None


def _claimed_bytes(archive: Any) -> int:
    """Return the memory that the arrays would take, from their headers and the archive's own."""
    total = 0
    for member in archive.infolist():
        with archive.open(member) as file:
            major, _ = npy.read_magic(file)  # type: ignore[no-untyped-call]
            read: Any = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
            shape, _, dtype = read(file)
        total += max(math.prod(map(abs, shape)) * max(dtype.itemsize, 1), member.file_size)
    return total


def _too_large(name: str, remedy: str) -> str:
    return (
        f"The profile {name} would take over {MOST_BYTES // 10**6} MB, so it is damaged: {remedy}."
    )


def _model(kind: str, arrays: dict[str, Any]) -> Model:
    """Build the model of one kind from the file's arrays.

    A registered decoder's model loads even in a program that has not registered that decoder.
    """
    own = {key.rpartition(".")[2]: a for key, a in arrays.items() if key.rpartition(".")[0] == kind}
    model = RegisteredModel if kind.startswith(RegisteredModel.KIND) else _MODELS[kind]
    return model.from_arrays(own)


def previous_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.previous")


def learned_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.learned")


def save_profile(profile: Profile, path: Path, keep_previous: bool = True) -> None:
    """Write a profile. With `keep_previous`, back up the file that it replaces as `.previous`."""
    try:
        if _is_damaged(path):  # it must not take the place of a good backup
            path.replace(path.with_name(f"{path.name}.damaged"))
        elif keep_previous and path.exists() and not _would_lose_calibration(profile, path):
            replace_atomically(previous_path(path), path.read_bytes())
        replace_atomically(path, to_bytes(profile))
    except OSError as error:
        raise SpellerError(
            f"Cannot write the profile {path} ({error.strerror}): free some space or set `profile` "
            "in the config, then run `fvep-speller calibrate --from` on the recording."
        ) from None


def save_learned(profile: Profile, path: Path) -> None:
    """Write a profile that a session has learned.

    If the existing file is damaged or stems from another calibration, keep it as `.previous`.
    """
    try:
        before = load_profile(path)
        is_other = before is not None and before.grew_from != profile.grew_from
    except SpellerError:
        is_other = path.is_file()
    if is_other:
        path.replace(previous_path(path))
    replace_atomically(path, to_bytes(profile))


def _is_damaged(path: Path) -> bool:
    try:
        load_profile(path)
    except SpellerError as error:
        return isinstance(error, DamagedProfileError)
    return False


def _would_lose_calibration(profile: Profile, path: Path) -> bool:
    """Return whether backing up the file at `path` would overwrite a more valuable backup.

    A backup that can type is never replaced by a profile that cannot. And since learning can go
    astray, the last cued calibration stays the backup while self-taught profiles follow each other.
    """
    try:
        now, before = load_profile(path), load_profile(previous_path(path))
    except SpellerError:
        return False
    if not now or not before:
        return False
    if before.responsive and not now.responsive:
        return True
    return profile.self_taught and now.self_taught and not before.self_taught


def load_profile(path: Path) -> Profile | None:
    """Read a profile, or return None if there is no file. Raise SpellerError for a bad file."""
    remedy = "run `fvep-speller calibrate`"
    try:
        if path.stat().st_size > MOST_BYTES:
            raise DamagedProfileError(_too_large(str(path), remedy))
        content = path.read_bytes()
    except FileNotFoundError:
        return None
    except OSError as error:
        raise SpellerError(
            f"Cannot read the profile {path} ({error.strerror}): check `profile` in the config."
        ) from None
    return from_bytes(content, str(path), remedy)


def last_good_profile(path: Path) -> tuple[Profile | None, str]:
    """Return the profile, or else the latest good copy of a damaged one and a note that says so."""
    try:
        return load_profile(path), ""
    except DamagedProfileError:
        for copy in (learned_path(path), previous_path(path), previous_path(learned_path(path))):
            with suppress(SpellerError):
                if (profile := load_profile(copy)) and profile.responsive:
                    return profile, f"{path} is damaged, so {copy.name} is used. Calibrate soon."
        raise

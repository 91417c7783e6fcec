"""Packs all that is a person's own into one zip, and unpacks it on another computer.

That is their config, the files that it names, their calibration and what was learned since, and
their text. Recordings of EEG, logs, downloads and Home Assistant's token are left out.

In format 1, the zip holds:

- `fvep-speller.json`, with `format` and `subject`.
- `SUBJECT.yaml`: the config, without `profile` and `recordings`, and with the new names of its
  files.
- `SUBJECT.profile` and `SUBJECT.profile.learned`, if they exist.
- `recordings/`: the finished and unfinished lines, the keyboard file, the counts by day and the
  documents.
- `files/N/NAME`: each layout, board, language file, code file, voice and sound that the config
  names.
"""

import json
import os
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fvep_speller.config.editing import edited, values_in
from fvep_speller.config.load import load_config, read_config
from fvep_speller.config.model import Config
from fvep_speller.config.values import as_file_name
from fvep_speller.core.errors import SpellerError
from fvep_speller.storage.files import make_folder, open_private, sync
from fvep_speller.storage.profiles import learned_path

FORMAT, INDEX = 1, "fvep-speller.json"
MOST_GB = 2  # unpacked
_NAMED = ("layout", "boards", "language_file", "code_file")  # the settings that may name a file
_TEXT = ("lines.txt", "unfinished.txt", "keyboard.json", "days.csv", "documents/**/*")


def save_backup(config_path: Path, target: Path) -> int:
    """Write the zip, and return how many files it holds. Raises SpellerError, and leaves none."""
    content, config = read_config(config_path), load_config(config_path)
    members = dict(_own_files(config))
    changes = _moved(values_in(content), config_path.parent, members)
    changes |= {"profile": None, "recordings": None}
    unfinished = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        with open_private(unfinished, "wb") as file:
            with zipfile.ZipFile(
                file, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
            ) as packed:
                packed.writestr(INDEX, json.dumps({"format": FORMAT, "subject": config.subject}))
                packed.writestr(f"{config.subject}.yaml", edited(content, changes))
                for name, path in members.items():
                    packed.write(path, name)
            sync(file.fileno())
        unfinished.replace(target)
    except OSError as error:
        unfinished.unlink(missing_ok=True)
        raise SpellerError(
            f"Cannot write {target} ({error.strerror}): choose another place."
        ) from None
    return len(members) + 1


def restore_backup(file: Path, parent: Path) -> Path:
    """Unpack into a new folder of the person's name in `parent`, and return their config's path.

    Raises SpellerError, and then has changed nothing.
    """
    try:
        with zipfile.ZipFile(file) as packed:
            index = json.loads(packed.read(INDEX))
            if index["format"] != FORMAT:
                raise SpellerError(f"{file.name} is from a later release: update the speller.")
            if sum(x.file_size for x in packed.infolist()) > MOST_GB * 10**9:
                raise SpellerError(
                    f"{file.name} holds more than {MOST_GB} GB: choose another file."
                )
            if (folder := parent / as_file_name(index["subject"])).exists():
                raise SpellerError(f"{folder} is there already, and is kept: move it away first.")
            make_folder(parent)
            _unpack(packed, folder)
    except OSError as error:
        raise SpellerError(f"Cannot restore {file.name} ({error.strerror}).") from None
    except (zipfile.BadZipFile, zlib.error, LookupError, ValueError, TypeError, AttributeError):
        raise SpellerError(f"{file.name} is damaged, or was not saved by the speller.") from None
    return folder / f"{folder.name}.yaml"


def _unpack(packed: zipfile.ZipFile, folder: Path) -> None:
    """Fill a temporary folder, and give it its name only once its config has loaded."""
    temporary = Path(tempfile.mkdtemp(prefix=".", dir=folder.parent))
    try:
        for member in packed.infolist():
            if member.filename != INDEX:
                packed.extract(member, temporary)  # which keeps every name inside the folder
        load_config(temporary / f"{folder.name}.yaml")
        temporary.rename(folder)
    finally:
        shutil.rmtree(temporary, ignore_errors=True)


def _own_files(config: Config) -> Iterator[tuple[str, Path]]:
    """Yield the profiles and the text, by their usual places beside a config."""
    profile = Path(f"{config.subject}.profile")
    for path, usual in (
        (config.profile_path, profile),
        map(learned_path, (config.profile_path, profile)),
    ):
        if path.is_file():
            yield usual.name, path
    for name in _TEXT:
        within, _, pattern = f"{config.subject}-{name}".partition("/")
        found = (
            (config.recordings / within).glob(pattern) if pattern else [config.recordings / within]
        )
        for path in sorted(filter(Path.is_file, found), key=os.path.getmtime):
            yield f"recordings/{path.relative_to(config.recordings).as_posix()}", path


def _moved(written: dict[str, Any], folder: Path, members: dict[str, Path]) -> dict[str, Any]:
    """Add the files that the config names to `members`, and return the settings that change."""

    def moved(value: Any) -> Any:
        path = folder / os.path.expanduser(value) if isinstance(value, str) else folder  # noqa: PTH111
        if not path.is_file():
            return value
        name = f"files/{len(members)}/{path.name}"
        members[name] = path
        if (beside := path.with_name(f"{path.name}.json")).is_file():  # a voice's settings
            members[f"{name}.json"] = beside
        return name

    def phrase(entry: Any) -> Any:
        if isinstance(entry, dict) and isinstance(entry.get("phrases"), list):
            return entry | {"phrases": list(map(phrase, entry["phrases"]))}
        has_sound = isinstance(entry, dict) and "sound" in entry
        return entry | {"sound": moved(entry["sound"])} if has_sound else entry

    before = {name: written.get(name) for name in (*_NAMED, "phrases")}
    before["sound.voice"] = (written.get("sound") or {}).get("voice")
    after = {
        x: [*map(phrase, value)] if x == "phrases" and isinstance(value, list) else moved(value)
        for x, value in before.items()
    }
    return {name: value for name, value in after.items() if value != before[name]}

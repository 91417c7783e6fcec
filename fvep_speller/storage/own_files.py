"""Takes a person's boards and banked recordings into their own folder."""

import filecmp
import shutil
from pathlib import Path
from typing import Any

from fvep_speller.config.model import Config
from fvep_speller.config.phrases import as_phrases, as_written, with_recording
from fvep_speller.core.errors import SpellerError
from fvep_speller.storage.files import create_new

FOLDER = "files"  # beside the config
SOUND_FILES = "WAV, FLAC, OGG, MP3 (*.wav *.flac *.ogg *.mp3)"  # as a filter of Qt's


def copied(file: Path, config_folder: Path) -> str:
    """Copy a file into the person's folder, and return the name by which the config finds it."""
    path = config_folder / FOLDER / file.name
    try:
        if not (path.exists() and filecmp.cmp(file, path, shallow=False)):
            with file.open("rb") as original:
                path, copy = create_new(path)
                with copy:
                    shutil.copyfileobj(original, copy)
    except OSError as error:
        raise SpellerError(f"Cannot copy {file} ({error.strerror}).") from None
    return f"{FOLDER}/{path.name}"


def banked(files: list[Path], config_path: Path, written: Any, config: Config) -> list[Any]:
    """Return the config's `phrases` with these recordings, each for the words of its name.

    `written` is that setting as the file has it, or None.
    """
    phrases = as_written(config.phrases if written is None else as_phrases(written))
    for file in files:
        text = " ".join(file.stem.replace("_", " ").split())
        phrases = with_recording(phrases, text, copied(file, config_path.parent))
    return phrases

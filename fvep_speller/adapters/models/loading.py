"""Loads a config's language model and finds its voice, in a download or the user's own folder."""

import ctypes
import re
import sys
from functools import lru_cache
from pathlib import Path

from fvep_speller.adapters.models.store import MODEL_FILES, Download
from fvep_speller.config.model import Config
from fvep_speller.config.values import MODEL_NAME, VOICE_NAME
from fvep_speller.core.errors import SpellerError
from fvep_speller.keyboard.prediction.language import Language
from fvep_speller.keyboard.prediction.lexicon import lexicon_of
from fvep_speller.keyboard.prediction.predictor import LanguageModel


def model_download(name: str) -> Download | None:
    """Return the download for a model's name on the hub, or None if `name` is a folder."""
    return Download.of_model(name) if MODEL_NAME.fullmatch(name) else None


def voice_download(name: str) -> Download | None:
    """Return the download for a Piper voice's name, or None if `name` is a path."""
    return Download.of_voice(name) if VOICE_NAME.fullmatch(name) else None


def language_model(config: Config) -> LanguageModel | None:
    """Load the config's language model, or return None if it names none.

    Raise SpellerError if the model is missing, damaged or for another language.
    """
    if not (name := config.model_name):
        return None
    language, download = config.language_data, model_download(name)
    if download and (objection := download.objection()):
        raise SpellerError(objection)
    folder = download.folder if download else Path(name)
    if lacking := [file for file in MODEL_FILES[1:] if not (folder / file).is_file()]:
        raise SpellerError(f"The language model in {folder} lacks {lacking[0]}: check the folder.")
    if (known := _languages(folder)) and language.code not in known:
        raise SpellerError(
            f"The language model {name} knows {', '.join(known)}, and not {language.code}."
        )
    try:
        return _loaded(folder, (folder / MODEL_FILES[-1]).stat().st_mtime_ns, language)
    except Exception as error:  # three libraries read the files, each with errors of its own
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)[:200]
        raise SpellerError(
            f"The language model in {folder} cannot be run ({cause}): fetch it again, or choose "
            "another."
        ) from None


def voice_file(config: Config) -> Path | None:
    """Return the .onnx file of the config's Piper voice, or None for the system's voice.

    Raise SpellerError if the voice is not there.
    """
    if not (name := config.voice_name):
        return None
    if download := voice_download(name):
        if objection := download.objection():
            raise SpellerError(objection)
        return download.folder / download.files[0]
    found = sorted(Path(name).glob("*.onnx")) if Path(name).is_dir() else [Path(name)]
    if len(found) != 1 or not found[0].is_file():
        raise SpellerError(
            f"{name} is not one Piper voice: set `sound.voice` to a .onnx file, a folder with one, "
            "a name such as en_US-ljspeech-medium, or `system`."
        )
    return found[0]


@lru_cache(maxsize=1)
def _loaded(folder: Path, changed_ns: int, language: Language) -> LanguageModel:
    """Load a model once per process. `changed_ns` makes the cache miss when its file changes."""
    from fvep_speller.adapters.models.language_model import NeuralModel  # slow to import

    model = NeuralModel(folder, lexicon_of(language))
    if sys.platform == "linux":  # glibc would keep the 200 MB that loading has freed
        getattr(ctypes.CDLL(None), "malloc_trim", int)(0)
    return model


def _languages(folder: Path) -> list[str]:
    """Return the language codes in the model card; [] if it has none or is multilingual."""
    try:
        card = (folder / "README.md").read_text("utf-8", "replace")
    except OSError:
        return []
    header = card.split("\n---", 1)[0] if card.startswith("---") else ""
    listed = re.search(r"^language:(.*(?:\n\s*- .*)*)", header, re.MULTILINE)
    codes = re.findall(r"[a-z]+", listed[1]) if listed else []
    return [] if "multilingual" in codes else codes

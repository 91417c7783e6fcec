"""A config's language model and voice, from a download or from the user's own folder."""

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
    """None if that is a folder of the user's."""
    return Download.of_model(name) if MODEL_NAME.fullmatch(name) else None


def voice_download(name: str) -> Download | None:
    return Download.of_voice(name) if VOICE_NAME.fullmatch(name) else None


def language_model(config: Config) -> LanguageModel | None:
    """None if the config wants none. Raises SpellerError if the one it wants cannot be used."""
    return load_model(config.model_name, config.language_data) if config.model_name else None


def load_model(name: str, language: Language) -> LanguageModel:
    download = model_download(name)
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
    """None is the system's voice. Raises SpellerError if the one that is wanted is not there."""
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
    """Keyboards of one process share it, until its file changes."""
    from fvep_speller.adapters.models.language_model import NeuralModel  # slow to import

    model = NeuralModel(folder, lexicon_of(language))
    if sys.platform == "linux":  # glibc would keep the 200 MB that loading has freed
        getattr(ctypes.CDLL(None), "malloc_trim", int)(0)
    return model


def _languages(folder: Path) -> list[str]:
    """Those that its model card lists; empty if it does not say."""
    try:
        card = (folder / "README.md").read_text("utf-8", "replace")
    except OSError:
        return []
    header = card.split("\n---", 1)[0] if card.startswith("---") else ""
    listed = re.search(r"^language:(.*(?:\n\s*- .*)*)", header, re.MULTILINE)
    codes = re.findall(r"[a-z]+", listed[1]) if listed else []
    return [] if "multilingual" in codes else codes

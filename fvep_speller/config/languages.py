"""Reads language files: those in `language_files/`, and one of the user's."""

import json
import unicodedata
from functools import cache
from importlib import resources
from typing import Any

from fvep_speller.config.document import parse
from fvep_speller.config.values import one_line
from fvep_speller.keyboard.prediction.language import Language

WORDS = ("letters", "marks", "elisions", "clitics", "capitalised", "care", "unoffered")
LINES = ("phrases", "talk")
NAMES = ("voice", "model")
FOR_PREDICTION = ("care", "unoffered", "talk")  # large, and a replay does without them


def language_for(code: str, own: dict[str, Any] | None = None) -> Language:
    """`own` is what the user's file holds; its keys replace those of ours. Raises ValueError."""
    return _language(code.partition("-")[0], json.dumps(own or {}))


def known_languages() -> list[str]:
    """Those that have their letters here."""
    files = (resources.files(__package__) / "language_files").iterdir()
    return sorted({*_read("alphabets"), *(x.name.partition(".")[0] for x in files)} - {"alphabets"})


@cache
def _language(code: str, own: str) -> Language:
    if not isinstance(given := json.loads(own), dict):
        raise ValueError("it should hold keys such as `letters` and `phrases`")
    values = {"letters": " ".join(_read("alphabets").get(code, ""))} | _read(code) | given
    fields: dict[str, Any] = {}
    for key, value in values.items():
        if key in WORDS or key in LINES:
            if isinstance(value, str):
                value = value.split() if key in WORDS else value.splitlines()
            if not isinstance(value, list):
                raise ValueError(f"`{key}` should be a list")
            fields[key] = tuple(_line(x, key) for x in value if x != "")
        elif key in NAMES:
            fields[key] = _line(value, key)
        elif key == "texts":
            fields[key] = _texts(value)
        else:
            allowed = ", ".join((*WORDS, *LINES, *NAMES, "texts"))
            raise ValueError(f"there is no key `{key}`; allowed: {allowed}")
    return Language(code, **fields)


@cache
def _read(name: str) -> dict[str, Any]:
    file = resources.files(__package__) / "language_files" / f"{name}.yaml"
    return dict(parse(file.read_bytes()).values) if file.is_file() else {}


def _line(value: Any, key: str) -> str:
    return unicodedata.normalize("NFC", one_line(value, f"in `{key}`"))


def _texts(value: Any) -> dict[str, str]:
    if not isinstance(value, dict):
        raise ValueError("`texts` should give the translation after each English text and a colon")
    for english, own in value.items():
        if _line(own, "texts").count("{}") != english.count("{}"):
            raise ValueError(f"the translation of '{english}' needs as many {{}} as that has")
    return {english.lower(): _line(own, "texts") for english, own in value.items()}

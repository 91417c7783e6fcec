"""Builds a `Language`, with its letters, phrases and translations, from language files.

The built-in files are in `language_files/`. A user's own file overrides them key by key.
"""

import json
import unicodedata
from functools import cache
from importlib import resources
from typing import Any

from fvep_speller.config.document import parse
from fvep_speller.config.values import one_line
from fvep_speller.keyboard.prediction.language import Language

# The keys of a language file, by their form: a list of words, a list of lines, or one name.
#   letters, marks: characters for extra keys, such as é and ¿
#   elisions: words that join the next one (j'); clitics: what may follow an apostrophe (ll)
#   capitalised: words that always have a capital (I)
#   care: words for nursing care, the most needed first
#   unoffered: words that are predicted only once the person has written them
WORD_KEYS = ("letters", "marks", "elisions", "clitics", "capitalised", "care", "unoffered")
#   phrases: the default messages that one key speaks
#   urgent: the phrases that also call a carer
#   talk: example sentences of conversation, from which prediction learns word order
LINE_KEYS = ("phrases", "urgent", "talk")
#   voice, model: the default neural voice and language model, by their Hugging Face names
#   name: the language's own name, for the key that changes to it
NAME_KEYS = ("voice", "model", "name")
# Recordings leave these keys out: they are large, and only word prediction needs them.
FOR_PREDICTION = ("care", "unoffered", "talk")


def language_for(code: str, overrides: dict[str, Any] | None = None) -> Language:
    """Return the language for a code such as `pt-br`, whose region is ignored.

    `overrides` is what the user's language file holds. Raises ValueError if that is invalid.
    """
    return _language(code.partition("-")[0], json.dumps(overrides or {}))


def known_languages() -> list[str]:
    """Return the codes of the languages that have a built-in file or alphabet."""
    files = (resources.files(__package__) / "language_files").iterdir()
    with_file = {file.name.partition(".")[0] for file in files} - {"alphabets"}
    return sorted({*_read_built_in("alphabets"), *with_file})


@cache
def _language(code: str, overrides: str) -> Language:
    """Merge and validate a language's files. `overrides` is JSON, so that it can be cached."""
    if not isinstance(given := json.loads(overrides), dict):
        raise ValueError("it should hold keys such as `letters` and `phrases`")
    alphabet = _read_built_in("alphabets").get(code, "")
    # Later sources win: the alphabet, then the built-in file, then the user's file.
    values = {"letters": " ".join(alphabet)} | _read_built_in(code) | given
    fields: dict[str, Any] = {}
    for key, value in values.items():
        if key in WORD_KEYS or key in LINE_KEYS:
            if isinstance(value, str):
                value = value.split() if key in WORD_KEYS else value.splitlines()
            if not isinstance(value, list):
                raise ValueError(f"`{key}` should be a list")
            fields[key] = tuple(_line(x, key) for x in value if x != "")
        elif key in NAME_KEYS:
            fields[key] = _line(value, key)
        elif key == "texts":
            fields[key] = _translations(value)
        else:
            allowed = ", ".join((*WORD_KEYS, *LINE_KEYS, *NAME_KEYS, "texts"))
            raise ValueError(f"there is no key `{key}`; allowed: {allowed}")
    if code != "en":  # the English phrases serve a language without its own, and in the examples
        fields["urgent"] = (*fields.get("urgent", ()), *language_for("en").urgent)
    return Language(code, **fields)


@cache
def _read_built_in(name: str) -> dict[str, Any]:
    file = resources.files(__package__) / "language_files" / f"{name}.yaml"
    return dict(parse(file.read_bytes()).values) if file.is_file() else {}


def _line(value: Any, key: str) -> str:
    return unicodedata.normalize("NFC", one_line(value, f"in `{key}`"))


def _translations(value: Any) -> dict[str, str]:
    """Validate translations, and return them keyed by the English text in lower case."""
    if not isinstance(value, dict):
        raise ValueError("`texts` should give the translation after each English text and a colon")
    for english, translation in value.items():
        if _line(translation, "texts").count("{}") != english.count("{}"):
            raise ValueError(f"the translation of '{english}' needs as many {{}} as the English")
    return {english.lower(): _line(text, "texts") for english, text in value.items()}

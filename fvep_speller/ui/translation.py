"""Translates what a carer reads, from the gettext files in `locale/`.

Much of it is made elsewhere, in English and out of several sentences, since the log and the
terminal get it too. So it is translated as it is shown, a sentence at a time. `{}` in a message
stands for any text, such as a name, which stays as it is.

A sentence without a translation stays in English. The translations are model-written, and no native
speaker has checked them.
"""

import re
from functools import cache, lru_cache
from importlib import resources

import polib

from fvep_speller.config.languages import language_for
from fvep_speller.keyboard.prediction.language import Language

LANGUAGES = ("en", "de", "es", "fr")
_BETWEEN = re.compile(r"((?<=[.?!]) (?=[A-Z“])|  ·  )")  # sentences, and the parts of a title


@lru_cache(maxsize=2000)
def translated(english: str, code: str) -> str:
    """Return the text in that language. A sentence that has no translation stays in English."""
    if code not in LANGUAGES[1:]:
        return english
    catalogue, lines = _catalogue(code), english.split("\n")
    return "\n".join(
        catalogue.texts.get(line.lower())
        or "".join(map(catalogue.translated, _BETWEEN.split(line)))
        for line in lines
    )


@cache
def _catalogue(code: str) -> Language:
    """Return the carer's messages, over those of the person's screen, which the carer sees too."""
    text = (resources.files(__package__) / "locale" / f"{code}.po").read_text("utf-8")
    own = {entry.msgid.lower(): entry.msgstr for entry in polib.pofile(text).translated_entries()}
    return Language(code, texts={**language_for(code).texts, **own})

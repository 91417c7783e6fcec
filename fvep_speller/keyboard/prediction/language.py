"""The data of one language: its alphabet, capitalisation rules, translations and example text.

A language file is YAML. Every key is optional, and replaces that of the built-in file for the
config's `language`. A file in `config/language_files` that is named by its code needs no setting.

These keys are lists, or words with spaces between:

    letters, marks  Those besides a to z and the page `123`, such as é and ¿. Together 44 fit, or
                    35 if the script is not Latin and has capitals.
    elisions        Words that join the next one, with their apostrophe, such as j'.
    clitics         What may follow an apostrophe within a word, such as s and ll.
    capitalised     Words that always have their capital, such as I. With `capitals: true` they get
                    it when they are spelled, too.
    care            Words for nursing care, the most needed first, which prediction favours.
    unoffered       Words, such as slurs, that are offered only once the person has written them.
                    Without this list nothing is held back.

These are lists, or text with one entry a line:

    phrases         The default for the config's `phrases`.
    urgent          The phrases that also call a carer, whatever their capitals and punctuation,
                    unless the config marks them otherwise. The English ones count in every other
                    language too. A phrase that is translated or reworded must be listed here.
    talk            Sentences of everyday talk, from which word order and capitals are learned.

The others are:

    texts           A translation for each English name of a key or line of a prompt. `{}` stands
                    for what varies, and both sides need it equally often. `de.yaml` has them all.
    name            The language's own name, for the key that changes to it.
    voice, model    The default Piper voice and language model, by their Hugging Face names.
"""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

PLAIN = ("", "en", "fil", "id", "ms", "sw")  # languages that need no letter besides a to z


@dataclass(frozen=True, eq=False)
class Language:
    """The contents of a language file. The fields besides `code` are its keys."""

    code: str = ""  # without a region
    letters: tuple[str, ...] = ()  # besides a to z
    marks: tuple[str, ...] = ()
    elisions: tuple[str, ...] = ()  # words that join the next one, with their apostrophe: j'
    clitics: tuple[str, ...] = ()  # what may follow an apostrophe within a word: s, ll
    capitalised: tuple[str, ...] = ()  # words that always have a capital: I
    voice: str = ""
    model: str = ""
    phrases: tuple[str, ...] = ()
    urgent: tuple[str, ...] = ()  # phrases that call a carer, unless the config says otherwise
    texts: Mapping[str, str] = field(default_factory=dict)  # translations, by lower-case English
    care: tuple[str, ...] = ()  # words for nursing care, most needed first
    unoffered: tuple[str, ...] = ()  # words that are offered only once the person has written them
    talk: tuple[str, ...] = ()  # example sentences of conversation
    name: str = ""  # in the language itself

    @property
    def is_spaced(self) -> bool:
        """Whether the language puts spaces between words."""
        return self.code not in ("zh", "ja", "th")

    @property
    def alphabet_warning(self) -> str:
        """A sentence if its letters are not known, so that no ready keyboard has them."""
        if self.letters or self.code in PLAIN:
            return ""
        return (
            f"The alphabet of the language '{self.code}' is not known, so the keyboard may lack "
            "its letters: list them as `letters` in a `language_file`."
        )

    def is_urgent(self, phrase: str) -> bool:
        """Return whether it is one of `urgent`, whatever its capitals, punctuation and spaces."""
        return bare(phrase) in map(bare, self.urgent)

    def upper(self, text: str) -> str:
        """Return upper case of the same length, so that one erase takes back one key."""
        if text.isascii() and self.code not in ("tr", "az"):
            return text.upper()
        special = {"ß": "ẞ"} | ({"i": "İ"} if self.code in ("tr", "az") else {})
        return "".join(special.get(c) or (c.upper() if len(c.upper()) == 1 else c) for c in text)

    def capital(self, text: str) -> str:
        """Return the text with its first letter in upper case."""
        return self.upper(text[:1]) + text[1:]

    def translated(self, english: str) -> str:
        """Translate line by line with `texts`, keeping a line that has no entry.

        `{}` in an entry stands for any text, which stays as it is.
        """
        return "\n".join(map(self._line, english.split("\n"))) if self.texts else english

    def _line(self, english: str) -> str:
        if (known := self.texts.get(english.lower())) is not None:
            return known
        for pattern, parts in self._templates:
            if match := pattern.fullmatch(english):
                return "".join(a + b for a, b in zip(parts, (*match.groups(), ""), strict=True))
        return english

    @cached_property
    def _templates(self) -> list[tuple[re.Pattern[str], list[str]]]:
        """The entries with `{}` as (pattern, parts of the translation), longest first."""
        return [
            (re.compile(re.escape(english).replace(r"\{\}", "(.+?)"), re.I), own.split("{}"))
            for english, own in sorted(self.texts.items(), key=lambda pair: -len(pair[0]))
            if "{}" in english
        ]


def bare(text: str) -> str:
    """Return the text in lower case, without punctuation and spaces."""
    lower = unicodedata.normalize("NFC", text).casefold()
    return "".join(c for c in lower if unicodedata.category(c)[0] not in "PZ")

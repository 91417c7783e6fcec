"""All that the keyboard knows of one language."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property


@dataclass(frozen=True, eq=False)
class Language:
    """The fields are the keys of a language file, which docs/languages.md explains."""

    code: str = ""  # without a region
    letters: tuple[str, ...] = ()  # besides a to z
    marks: tuple[str, ...] = ()
    elisions: tuple[str, ...] = ()  # words that lean on the next, with their apostrophe: j'
    clitics: tuple[str, ...] = ()  # what may follow an apostrophe within a word: s, ll
    capitalised: tuple[str, ...] = ()  # wherever they stand: I
    voice: str = ""
    model: str = ""
    phrases: tuple[str, ...] = ()
    texts: Mapping[str, str] = field(default_factory=dict)  # by the English, in lower case
    care: tuple[str, ...] = ()  # most needed first
    unoffered: tuple[str, ...] = ()
    talk: tuple[str, ...] = ()

    @property
    def is_spaced(self) -> bool:
        return self.code not in ("zh", "ja", "th")

    def upper(self, text: str) -> str:
        """Letter for letter, so that one erase takes back one key."""
        if text.isascii() and self.code not in ("tr", "az"):
            return text.upper()
        special = {"ß": "ẞ"} | ({"i": "İ"} if self.code in ("tr", "az") else {})
        return "".join(special.get(c) or (c.upper() if len(c.upper()) == 1 else c) for c in text)

    def capital(self, text: str) -> str:
        return self.upper(text[:1]) + text[1:]

    def translated(self, english: str) -> str:
        """Line by line. `{}` in an entry of `texts` stands for any text, which stays as it is."""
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
        """The longest first, since it is the most particular."""
        return [
            (re.compile(re.escape(english).replace(r"\{\}", "(.+?)"), re.I), own.split("{}"))
            for english, own in sorted(self.texts.items(), key=lambda pair: -len(pair[0]))
            if "{}" in english
        ]

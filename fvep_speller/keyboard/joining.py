"""Where spaces and capitals go, as offers, letters and marks meet.

An offer ends in a space that is the keyboard's, not the writer's: the next mark may take it away.
The space key makes it the writer's, after which nothing moves it.
"""

import re
from typing import NamedTuple

from fvep_speller.keyboard.prediction.language import Language
from fvep_speller.keyboard.prediction.words import (
    APOSTROPHES,
    SENTENCE_ENDS,
    elision_of,
    folded,
    in_word,
    last_word,
)

CLOSING = SENTENCE_ENDS + ",:;"
CLOSING_TOO = "%)]}…»”"
LINKING = "-/@_\\"  # with no space on either side
OPENING = "([{¿¡«„“#$€£"
ONCE, LOCKED = 1, 2  # presses of the shift key
_ADDRESS = re.compile(r"(\S@|://|\bwww\b)(?!\S*\.(com|org|net)\.?$)\S*$", re.IGNORECASE)
_UNIT = re.compile(r"\d[$€£\"]$")  # these follow a number, where they would otherwise open
_ABBREVIATED = re.compile(r"\b\w\.\w\. $")  # p.m.
_NO_PLURALS = ("as", "is", "was", "has", "yes", "this", "says", "means")
_ENDED = re.compile(rf"(^|[{SENTENCE_ENDS}][\"')»”]* )[\s\"'{re.escape(OPENING)}]*$")
_OPEN_QUOTE = re.compile(r"(^|[\s(])'(?!.*'(\W|$))")


class Text(NamedTuple):
    """The line, and what the next key needs to know about it."""

    line: str = ""
    spaced: bool = False  # its last space is the keyboard's
    loose: bool = False  # its last apostrophe took that space, and may yet prove to be a quote
    shift: int = 0
    private: bool = False


class Detokenizer:
    repeats = True  # the last line, at Enter on an empty one

    def __init__(self, language: Language, capitals: bool = False) -> None:
        """With `capitals`, sentences and words such as `I` get theirs without the shift key."""
        self.language, self.capitals = language, capitals

    def is_capital(self, text: Text) -> bool:
        """Whether the next letter is. One press of shift reverses what would happen."""
        automatic = self.capitals and _has_ended(text.line)
        return text.shift == LOCKED or automatic != (text.shift == ONCE)

    def wants_capital_offers(self, text: Text) -> bool:
        begun = self.begun(text.line)
        head = text.line.removesuffix(begun)
        if self.capitals and self._needs_space(head) and _has_ended(f"{head} "):
            return begun != "" or text.shift != ONCE
        return begun[0].isupper() if begun else self.is_capital(text)

    def begun(self, line: str) -> str:
        """The end of the line that an offer replaces."""
        word = last_word(line).lstrip(APOSTROPHES)
        return "" if self._ends_in_quote(line) else word

    def typed(self, text: Text, characters: str) -> Text:
        if self.is_capital(text):
            whole = text.shift == LOCKED
            characters = (self.language.upper if whole else self.language.capital)(characters)
        if not in_word(characters[0]):
            text = self.finished(text, keeps_space=True)
        line, before = text.line, text.line[:-1]
        is_kept = text.shift == LOCKED or characters[0] in f"\"'{OPENING}"
        text = text._replace(shift=text.shift * is_kept)
        if not text.spaced:
            return self._after_apostrophe(text._replace(line=line + characters))
        text = text._replace(spaced=False, loose=False)
        if characters == " ":
            return text
        if characters in APOSTROPHES and in_word(before[-1:] or " "):
            return text._replace(line=before + characters, loose=True)
        if characters in LINKING or (characters in ".:" and _ADDRESS.search(before)):
            return text._replace(line=before + characters)
        if len(characters) == 1 and self._closes(before, characters):
            return text._replace(line=f"{before}{characters} ", spaced=True)
        return text._replace(line=line + characters)

    def offered(self, text: Text, offer: str) -> Text:
        begun = self.begun(text.line)
        while not self.language.is_spaced and not folded(offer).startswith(folded(begun)):
            begun = begun[1:]
        head = text.line.removesuffix(begun)
        offer = offer.lower() if _ADDRESS.search(head) and "/" not in head[-1:] else offer
        spaced = self.language.is_spaced and offer[-1] not in APOSTROPHES
        line = f"{head}{' ' * self._needs_space(head)}{offer}{' ' * spaced}"
        return Text(line, spaced, False, text.shift * (text.shift == LOCKED), text.private)

    def finished(self, text: Text, keeps_space: bool = False) -> Text:
        """As its last word ends: `i` becomes `I`, unless shift says otherwise."""
        word = last_word(text.line)
        form = next((x for x in self.language.capitalised if x.lower() == word), None)
        head = text.line.removesuffix(word)
        if form and self.capitals and not text.shift and head[-1:] in ' ("':
            return text._replace(line=head + form)
        is_stripped = text.spaced and not keeps_space
        return text._replace(line=text.line[:-1], spaced=False) if is_stripped else text

    def _closes(self, line: str, mark: str) -> bool:
        if mark in '"“':
            return line.count('"') % 2 == 1 if mark == '"' else line.count("„") > line.count("“")
        return mark in CLOSING + CLOSING_TOO + APOSTROPHES * bool(_OPEN_QUOTE.search(line))

    def _needs_space(self, head: str) -> bool:
        """Before an offer."""
        last = head[-1:]
        if not self.language.is_spaced or last in " " or _ADDRESS.search(head):
            return False
        if _UNIT.search(head):
            return True
        if last in APOSTROPHES:
            return head[-2:-1] not in f' "{OPENING}'
        return self._closes(head[:-1], last) or last not in f'"{LINKING}{OPENING}'

    def _ends_in_quote(self, line: str) -> bool:
        """In one that closes a quotation or a plural's possessive, and no apostrophe of a word."""
        word = last_word(line).lstrip(APOSTROPHES)
        if not word.endswith(tuple(APOSTROPHES)) or elision_of(word, self.language.elisions):
            return False
        is_plural = word[:-1].endswith("s") and word[:-1].lower() not in _NO_PLURALS
        is_plural &= "s" in self.language.clitics
        return is_plural or bool(_OPEN_QUOTE.search(line[:-1]))

    def _after_apostrophe(self, text: Text) -> Text:
        """Gives the space back once the letters after a loose apostrophe show a word of its own."""
        word, language = last_word(text.line), self.language
        if text.loose and (year := re.search(r"'\d$", text.line)):  # the '90s
            return text._replace(line=f"{text.line[:-2]} {year[0]}", loose=False)
        if not text.loose or not word or elision_of(word, language.elisions):
            return text._replace(loose=False)
        tail = re.split(f"[{APOSTROPHES}]", word)[-1]
        is_known = language.clitics or language.elisions
        if not is_known or any(x.startswith(tail.lower()) for x in ("", *language.clitics)):
            return text
        head = text.line.removesuffix(tail)
        head = f"{head} " if self._ends_in_quote(head) else f"{head[:-1]} {head[-1]}"
        return text._replace(line=head + tail, loose=False)


def _has_ended(line: str) -> bool:
    """Whether a sentence begins here."""
    return bool(_ENDED.search(line)) and not _ABBREVIATED.search(line)


class FirstDetokenizer(Detokenizer):
    """The rules of release 1.0, by which the keys in its recordings became text."""

    repeats = False

    def typed(self, text: Text, characters: str) -> Text:
        if text.spaced and characters == " ":
            return Text(text.line)
        if text.spaced and characters in CLOSING:
            return Text(f"{text.line[:-1]}{characters} ", spaced=True)
        return Text(text.line + characters)

    def offered(self, text: Text, offer: str) -> Text:
        begun, spaced = last_word(text.line), self.language.is_spaced
        while not spaced and not folded(offer).startswith(folded(begun)):
            begun = begun[1:]
        return Text(text.line.removesuffix(begun) + offer + " " * spaced, spaced)

"""Joins typed characters and predicted words into a line, with automatic spaces and capitals.

A predicted word (an "offer") is followed by an automatic space, which the next punctuation mark may
remove. Pressing the space key makes that space permanent.
"""

import re
from typing import NamedTuple

import regex

from fvep_speller.keyboard.prediction.language import Language
from fvep_speller.keyboard.prediction.words import (
    APOSTROPHES,
    SENTENCE_ENDS,
    elision_of,
    folded,
    in_word,
    last_word,
)

CLOSING = SENTENCE_ENDS + ",:;"  # marks that go before an automatic space
CLOSING_TOO = "%)]}…»”"  # more such marks, which release 1.0's rules do not treat so
LINKING = "-/@_\\"  # with no space on either side
OPENING = "([{¿¡«„“#$€£"  # marks that attach to the word after them
LONGEST_GRAPHEME = 64  # characters
ONCE, LOCKED = 1, 2  # values of `Text.shift`: one capital, and capitals lock
# The line ends inside an email or web address. One that ends in .com, .org or .net is complete.
_ADDRESS = re.compile(r"(\S@|://|\bwww\b)(?!\S*\.(com|org|net)\.?$)\S*$", re.IGNORECASE)
_UNIT = re.compile(r"\d[$€£\"]$")  # these follow a number, where they would otherwise open
_ABBREVIATED = re.compile(r"\b\w\.\w\. $")  # p.m.
# Words in -s after which an apostrophe is not taken for a plural's possessive.
_NO_PLURALS = ("as", "is", "was", "has", "yes", "this", "says", "means")
# The line ends where a sentence begins.
_ENDED = re.compile(rf"(^|[{SENTENCE_ENDS}][\"')»”]* )[\s\"'{re.escape(OPENING)}]*$")
_OPEN_QUOTE = re.compile(r"(^|[\s(])'(?!.*'(\W|$))")  # a single quote that has not been closed


class Text(NamedTuple):
    """The line being typed, and the state that affects the next key."""

    line: str = ""
    spaced: bool = False  # the line ends in an automatic space
    loose: bool = False  # an apostrophe replaced that space, and may yet prove to be a quote
    shift: int = 0  # 0, ONCE or LOCKED
    private: bool = False  # the line is not to be saved or learned
    above: str = ""  # a document's paragraphs before the line, each with its line break
    tail: str | None = None  # all that follows the cursor, while a word is being changed
    replaced: str = ""  # that word
    line_at_pick: str | None = None  # the word stays for as long as the line is still this

    @property
    def rest(self) -> str:
        """All that follows the cursor, with the picked word until something takes its place."""
        return self.replaced * (self.line == self.line_at_pick) + (self.tail or "")


class Detokenizer:
    """The rules by which a key or an offer changes a `Text`.

    With `capitals`, sentences and words such as `I` are capitalised without the shift key.
    """

    repeats = True  # Enter on an empty line repeats the last line
    undoes_phrases = True  # undo after a phrase withdraws it

    def __init__(self, language: Language, capitals: bool = False) -> None:
        self.language, self.capitals = language, capitals

    def is_capital(self, text: Text) -> bool:
        """Return whether the next letter is a capital. One press of shift reverses the default."""
        automatic = self.capitals and _has_ended(text.line)
        return text.shift == LOCKED or automatic != (text.shift == ONCE)  # != is exclusive or

    def wants_capital_offers(self, text: Text) -> bool:
        """Return whether the offers should begin with a capital."""
        begun = self.begun(text.line)
        head = text.line.removesuffix(begun)
        if self.capitals and self._needs_space(head) and _has_ended(f"{head} "):
            return begun != "" or text.shift != ONCE
        return begun[0].isupper() if begun else self.is_capital(text)

    def begun(self, line: str) -> str:
        """Return the unfinished word at the end of the line, which an offer replaces."""
        word = last_word(line).lstrip(APOSTROPHES)
        return "" if self._ends_in_quote(line) else word

    def typed(self, text: Text, characters: str) -> Text:
        """Return the text after a key that types `characters`."""
        if self.is_capital(text):
            whole = text.shift == LOCKED
            characters = (self.language.upper if whole else self.language.capital)(characters)
        if not in_word(characters[0]):
            text = self.finished(text, keeps_space=True)
        # `before` is the line without its automatic space, and is used only if it has one.
        line, before = text.line, text.line[:-1]
        # A single shift outlasts an opening quote or bracket, and applies to the letter after it.
        is_kept = text.shift == LOCKED or characters[0] in f"\"'{OPENING}"
        text = text._replace(shift=text.shift if is_kept else 0)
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
        """Return the text after an offer is taken, which replaces the unfinished word."""
        head = self._before_offer(text.line, self.begun(text.line), offer)
        offer = offer.lower() if _ADDRESS.search(head) and "/" not in head[-1:] else offer
        spaced = self.language.is_spaced and offer[-1] not in APOSTROPHES
        line = f"{head} {offer}" if self._needs_space(head) else head + offer
        shift = LOCKED if text.shift == LOCKED else 0
        line += " " * spaced
        return text._replace(line=line, spaced=spaced, loose=False, shift=shift)

    def added(self, text: Text, words: str) -> Text:
        """Return the text with whole `words` after it, spaced and capitalised as an offer is."""
        if not text.spaced and self.language.is_spaced and self.begun(text.line):
            text = self.typed(text, " ")._replace(shift=text.shift)
        if self.wants_capital_offers(text):
            words = self.language.capital(words)
        if not self.language.is_spaced:
            return text._replace(line=text.line + words, shift=0)
        return self.offered(text, words)

    def erased(self, line: str) -> str:
        """Return the line without its last grapheme, such as a letter with its accents."""
        graphemes = regex.findall(r"\X", line[-LONGEST_GRAPHEME:])
        return line.removesuffix(graphemes[-1]) if graphemes else ""

    def closed_up(self, text: Text) -> str:
        """Return the line and its tail, with one space between them where one belongs."""
        head, tail = text.line, text.rest
        if text.line == text.line_at_pick:
            return head + tail
        if tail[:1] in (",", ";") and head.rstrip(" ").endswith(tail[0]):
            return head.rstrip(" ") + tail[1:]
        if not head:
            return tail.lstrip(" ")
        if head[-1] == " " and tail and tail[0] in f" \n{CLOSING}{CLOSING_TOO}":
            return head[:-1] + tail
        return f"{head} {tail}" if tail[:1].isalnum() and self._needs_space(head) else head + tail

    def finished(self, text: Text, keeps_space: bool = False) -> Text:
        """Return the text with its last word ended.

        `i` becomes `I`, unless shift is on. An automatic space is removed, unless `keeps_space`.
        """
        word = last_word(text.line)
        form = next((x for x in self.language.capitalised if x.lower() == word), None)
        head = text.line.removesuffix(word)
        # An empty `head`, at the start of the line, also passes the `in` test.
        if form and self.capitals and not text.shift and head[-1:] in ' ("':
            return text._replace(line=head + form)
        is_stripped = text.spaced and not keeps_space
        return text._replace(line=text.line[:-1], spaced=False) if is_stripped else text

    def _before_offer(self, line: str, begun: str, offer: str) -> str:
        """Remove `begun` from the line; without spaces, only the end that starts the offer."""
        while not self.language.is_spaced and not folded(offer).startswith(folded(begun)):
            begun = begun[1:]
        return line.removesuffix(begun)

    def _closes(self, line: str, mark: str) -> bool:
        """Return whether `mark` attaches to the end of `line`, as a comma or closing quote does."""
        # A straight quote closes if one is open. “ closes only a German quotation, begun with „.
        if mark in '"“':
            return line.count('"') % 2 == 1 if mark == '"' else line.count("„") > line.count("“")
        quotes = APOSTROPHES if _OPEN_QUOTE.search(line) else ""
        return mark in CLOSING + CLOSING_TOO + quotes

    def _needs_space(self, head: str) -> bool:
        """Return whether a space must go between `head` and an offer."""
        last = head[-1:]
        # `last in " "` is also true for an empty line.
        if not self.language.is_spaced or last in " " or _ADDRESS.search(head):
            return False
        if _UNIT.search(head):
            return True
        if last in APOSTROPHES:
            return head[-2:-1] not in f' "{OPENING}'  # no space after an opening quote
        return self._closes(head[:-1], last) or last not in f'"{LINKING}{OPENING}'

    def _ends_in_quote(self, line: str) -> bool:
        """Return whether a final apostrophe closes a quotation or a plural's possessive."""
        word = last_word(line).lstrip(APOSTROPHES)
        if not word.endswith(tuple(APOSTROPHES)) or elision_of(word, self.language.elisions):
            return False
        is_plural = word[:-1].endswith("s") and word[:-1].lower() not in _NO_PLURALS
        is_plural &= "s" in self.language.clitics
        return is_plural or bool(_OPEN_QUOTE.search(line[:-1]))

    def _after_apostrophe(self, text: Text) -> Text:
        """Restore the space that an apostrophe replaced, if the letters after it start a word."""
        word, language = last_word(text.line), self.language
        if text.loose and (year := re.search(r"'\d$", text.line)):  # the '90s
            return text._replace(line=f"{text.line[:-2]} {year[0]}", loose=False)
        if not text.loose or not word or elision_of(word, language.elisions):
            return text._replace(loose=False)
        tail = re.split(f"[{APOSTROPHES}]", word)[-1]  # the letters after the apostrophe
        is_known = language.clitics or language.elisions
        # Wait while they may still become a clitic, such as the "ll" of "we'll".
        if not is_known or any(x.startswith(tail.lower()) for x in ("", *language.clitics)):
            return text
        head = text.line.removesuffix(tail)
        # The space goes after a closing quote, or before an opening one.
        head = f"{head} " if self._ends_in_quote(head) else f"{head[:-1]} {head[-1]}"
        return text._replace(line=head + tail, loose=False)


class DetokenizerOf11(Detokenizer):
    """The rules of release 1.1, for turning the keys in its recordings into text."""

    undoes_phrases = False

    def erased(self, line: str) -> str:
        return line[:-1]


class LegacyDetokenizer(DetokenizerOf11):
    """The simpler rules of release 1.0, for turning the keys in its recordings into text."""

    repeats = False

    def typed(self, text: Text, characters: str) -> Text:
        """Append `characters`; only a mark in `CLOSING` goes before an automatic space."""
        if text.spaced and characters == " ":
            return Text(text.line)
        if text.spaced and characters in CLOSING:
            return Text(f"{text.line[:-1]}{characters} ", spaced=True)
        return Text(text.line + characters)

    def offered(self, text: Text, offer: str) -> Text:
        """Replace the last word by `offer`, and add a space if the language has spaces."""
        line = self._before_offer(text.line, last_word(text.line), offer) + offer
        return Text(f"{line} ", spaced=True) if self.language.is_spaced else Text(line)


def _has_ended(line: str) -> bool:
    """Return whether a new sentence begins at the end of the line."""
    return bool(_ENDED.search(line)) and not _ABBREVIATED.search(line)

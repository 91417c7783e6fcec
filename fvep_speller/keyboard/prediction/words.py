"""Splits text in any script into words and signs, and folds words for matching."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from itertools import groupby

APOSTROPHES = "'\u2019"
SENTENCE_ENDS = ".?!。？！؟"  # noqa: RUF001
# The tokens that are not words. STOP stands for any end of a sentence, and is also the context of
# a sentence's first word. NUMBER stands for any number, and UNKNOWN for a word on no list.
STOP, COMMA, HYPHEN, NUMBER, UNKNOWN = SIGNS = (".", ",", "-", "0", "*")
_SIGN = re.compile(rf"(\d+(?:[.,:]\d+)*)|([{SENTENCE_ENDS}]+)|,|^-$")


def in_word(character: str) -> bool:
    """Return whether a character is a letter, a combining mark or an apostrophe."""
    return unicodedata.category(character)[0] in "LM" or character in APOSTROPHES


def folded(text: str) -> str:
    """Remove case, accents and apostrophes, so that `ete` finds `été` and `im` finds `i'm`."""
    if text.isascii():
        return text.lower().replace("'", "")
    parts = unicodedata.normalize("NFKD", text.casefold().replace("œ", "oe"))
    return "".join(c for c in parts if not unicodedata.combining(c) and c not in APOSTROPHES)


def last_word(line: str) -> str:
    """Return the letters and apostrophes at the end of the line."""
    end = len(line)
    while end and in_word(line[end - 1]):
        end -= 1
    return line[end:]


def elision_of(word: str, elisions: Collection[str]) -> str:
    """Return the elided word at the start, such as the `j'` of `j'aime`, or else ""."""
    head = word[: word.replace("\u2019", "'").find("'") + 1]
    return head if f"{head[:-1].lower()}'" in elisions else ""


def tokens_of(text: str, elisions: Collection[str] = ()) -> list[str]:
    """Split text into its words, in their written case, and SIGNS."""
    found: list[str] = []
    for is_word, characters in groupby(text.replace("\u2019", "'"), in_word):
        piece = "".join(characters)
        if is_word:
            head = elision_of(piece := piece.lstrip("'"), elisions)
            found += filter(None, (head, piece[len(head) :].rstrip("'")))
        else:
            found += (NUMBER if m[1] else STOP if m[2] else m[0] for m in _SIGN.finditer(piece))
    return found


def joined(tokens: Sequence[str]) -> str:
    """Join tokens into text, which undoes `tokens_of` as far as possible."""
    text = ""
    for token in tokens:
        closes_up = not text or text[-1] in "'-" or token in (STOP, COMMA, HYPHEN)
        text += token if closes_up else f" {token}"
    return text


def sentence_so_far(tokens: Sequence[str]) -> tuple[str, ...]:
    """Return STOP, followed by the tokens of the unfinished last sentence in lower case."""
    begin = max((i + 1 for i, token in enumerate(tokens) if token == STOP), default=0)
    return (STOP, *(token.lower() for token in tokens[begin:]))

"""Makes a person's text safe to hand to a voice, and cuts it where a speaker would pause."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

import regex

_SENTENCE_END = re.compile(r"(?<=[.!?…]) |(?<=[。！？])")  # noqa: RUF001
_CAPITALS = regex.compile(r"\b\p{Lu}[\p{Lu}']*(?:[ ,]+\p{Lu}[\p{Lu}']*)+\b")  # two words or more
_IV, _IT = regex.compile(r"\biv\b", regex.IGNORECASE), regex.compile(r"\bIT\b")


def plain(text: str) -> str:
    """Replace square brackets and control characters by spaces, and collapse whitespace.

    Voices read [[...]] and control characters as instructions, and stop at a zero byte.
    """
    kept = (
        " " if letter in "[]" or unicodedata.category(letter) in ("Cc", "Cs") else letter
        for letter in unicodedata.normalize("NFC", text)
    )
    return " ".join("".join(kept).split())


def as_pronounced(text: str) -> str:
    """Respell what voices misread: words in capitals, and the abbreviation IV.

    They take a short word in capitals for an abbreviation, and say "I-T" for IT. That is right in
    "the TV", and wrong beside other such words. They take iv for a Roman numeral.
    """
    text = _CAPITALS.sub(lambda run: run[0].lower(), text)
    return str(_IV.sub("I-V", _IT.sub("it", text)))


def pieces(text: str, longest: int) -> list[str]:
    """Split text into sentences, and those into parts of at most `longest` characters."""
    parts = (
        sentence[part].strip()
        for sentence in _SENTENCE_END.split(text)
        for part in spans(sentence, longest)
    )
    return [part for part in parts if part]


def spans(symbols: Sequence[str], longest: int) -> Iterator[slice]:
    """Yield slices of at most `longest` letters or phonemes, cut after a clause or a word."""
    start = 0
    while len(symbols) - start > longest:
        # Possible cuts, latest first; none in the first quarter, which would leave a short piece.
        ends = range(start + longest, start + longest // 4, -1)
        gaps = [end for end in ends if symbols[end] == " "]
        clauses = [end for end in gaps if symbols[end - 1] in ",;:"]
        end = (clauses or gaps or ends)[0]  # failing a clause or a word, cut in mid-word
        yield slice(start, end)
        start = end
    yield slice(start, len(symbols))

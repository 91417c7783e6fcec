"""What counts as a word, in any script."""

import unicodedata
from itertools import groupby

APOSTROPHES = "'\u2019"
SENTENCE_ENDS = ".?!。？！؟"  # noqa: RUF001


def is_spaced(language: str) -> bool:
    return language.partition("-")[0] not in ("zh", "ja", "th")


def in_word(character: str) -> bool:
    return unicodedata.category(character)[0] in "LM" or character in APOSTROPHES


def folded(text: str) -> str:
    """Without case, accents or apostrophes, so that `ete` finds `été` and `im` finds `i'm`."""
    if text.isascii():
        return text.lower().replace("'", "")
    parts = unicodedata.normalize("NFKD", text.casefold())
    return "".join(c for c in parts if not unicodedata.combining(c) and c not in APOSTROPHES)


def last_word(line: str) -> str:
    """The word being typed; empty if the line ends in anything else."""
    end = len(line)
    while end and in_word(line[end - 1]):
        end -= 1
    return line[end:]


def words_of(line: str) -> list[str]:
    """With an empty word wherever a sentence begins."""
    found = [""]
    for is_word, characters in groupby(line, in_word):
        text = "".join(characters)
        if is_word:
            found.append(text)
        elif found[-1] and any(end in text for end in SENTENCE_ENDS):
            found.append("")
    return found

"""The person's earlier lines, as ways for the one being written to go on."""

import math
from collections import Counter
from collections.abc import Collection

from fvep_speller.keyboard.prediction.predictor import Predictor
from fvep_speller.keyboard.prediction.words import folded

REPEATED_SHARE = 0.15  # of lines are ones that were written before
LEAST_DOUBT = 2.0  # as many lines as this begin in the same way and go on in a new one
CONTEXT_GAIN = 8.0  # how much likelier a word is in its place than its frequency says
MOST_ENDINGS = 3


def endings(
    predictor: Predictor, head: str, word: str, longest: int, forgotten: Collection[str]
) -> dict[str, float]:
    """The rests of the lines that began with `head` and then `word`, from that word on.

    Each has its chance, given that word, and ends within `longest` characters.
    """
    start, found, count = folded(head + word), Counter[str](), 0
    for line, times in list(predictor.sentences.get(start[:1], {}).items()):
        if times > 0 and folded(line[: len(head + word)]) == start:
            rest = line[len(head) :]
            if (tokens := predictor.tokens_of(rest.lower()))[:1] != [word.lower()]:
                continue
            count += times
            rest = rest if len(rest) <= longest else rest[: longest + 1].rpartition(" ")[0]
            if " " in rest and not any(token in forgotten for token in tokens):
                found[word + rest[len(word) :]] += times
    if not found:
        return {}
    lexicon = predictor.lexicon
    rows = [lexicon.rows.get(token) for token in predictor.tokens_of((head + word).lower())]
    afresh = math.prod(
        min(CONTEXT_GAIN * (1e-5 if row is None else lexicon.unigrams[row]), 0.5) for row in rows
    )
    total = count + LEAST_DOUBT + afresh * len(predictor.lines) / REPEATED_SHARE
    return {rest: times / total for rest, times in found.most_common(MOST_ENDINGS)}

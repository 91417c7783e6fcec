"""Divides keys among a few large targets, for the most information in the least time.

The keys keep a steady order, and each target gets a run of them. Unlikely keys are left out, and
`other` stands for them at the end of the last target. A person is taken to read the targets in
order until they find their key. A division costs that time, and the time of the looks that are
still needed afterwards, which follows from the entropy that is left. Dynamic programming finds the
cheapest.

Reading is counted in *symbols*: a letter is one, a run such as "a–f" two, and a word a few. The
times are those of sound eyes, and are our guesses.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import xlogy

from fvep_speller.core.arrays import Bools, Floats

FIXATION_S, SYMBOL_S = 0.25, 0.05  # to find a target, and to read each symbol on it
REST_S, DWELL_S = 0.4, 0.8  # between two looks, and the shortest look at an empty target
READING_MARGIN = 1.2  # the dwell grows by this many times the reading
MOST_SYMBOLS = 14  # on a target, beyond which its text would be small
CROWDING_S = 1.0  # the cost of each symbol beyond that
# A look at several keys that are together likelier than this tells next to nothing, and could come
# round for ever. It is charged so many more looks.
MOST_MASS, STANDSTILL_LOOKS = 0.85, 5.0
SHOWN_COUNTS = (1, 2, 3, 5, 7, 10, 15, 22, 32)  # how many of the likeliest keys to try showing


class KeyEntry(NamedTuple):
    """A key, as the division needs it."""

    chance: float  # that it is meant
    symbols: float
    character: str = ""  # its letter or digit, if it can be part of a run
    is_sure_alone: bool = True  # one look at it alone would type it
    must_show: bool = False


def pace(symbols: float) -> float:
    """Return the shortest look that selects a target with so much text, in usual dwells."""
    return 1 + READING_MARGIN * SYMBOL_S * symbols / DWELL_S


def inside_runs(entries: Sequence[KeyEntry]) -> Bools:
    """Return which entries lie between their two neighbours in the alphabet, and need no symbol."""
    codes = np.array([ord(x.character) if x.character else -2 for x in entries], int)
    follows = np.r_[False, np.diff(codes) == 1, False][: len(codes) + 1]
    return np.asarray(follows[:-1] & follows[1:])


def divide(
    entries: Sequence[KeyEntry], targets: int, evidence_s: float, last: KeyEntry | None
) -> list[list[int]]:
    """Return the indices of the entries on each target. Those on none are for `other`.

    `evidence_s` is how long the EEG takes to show a look, on the time scale of sound eyes. `last`
    is a key that the last target gets in any case, and that needs a target to itself in the next
    look. The last list is empty if that target has only `other` or `last`.
    """
    divisions = (
        _cheapest(entries, x, targets, evidence_s, last) for x in _shown_sets(entries, targets)
    )
    return min(divisions, key=lambda division: division[0])[1]


def _shown_sets(entries: Sequence[KeyEntry], targets: int) -> Iterator[tuple[int, ...]]:
    """Yield sets of entries that may be worth showing: the likeliest, with and without gaps."""
    ranked = sorted(
        range(len(entries)), key=lambda i: -entries[i].chance / entries[i].symbols ** 0.5
    )
    needed = {i for i, entry in enumerate(entries) if entry.must_show}
    found = {tuple(range(len(entries)))}
    for count in SHOWN_COUNTS:
        shown = needed.union(ranked[:count])
        found.add(tuple(sorted(shown)))
        if run := [i for i in shown if entries[i].character]:
            found.add(tuple(sorted(shown.union(range(min(run), max(run))))))
    # Among neighbours that must show, two targets could never give this key one to itself.
    found |= {(i,) for i, entry in enumerate(entries) if entry.chance > 0.5 and targets <= 2}
    yield from sorted(found)


def _cheapest(
    entries: Sequence[KeyEntry],
    shown: tuple[int, ...],
    targets: int,
    evidence_s: float,
    last: KeyEntry | None,
) -> tuple[float, list[list[int]]]:
    """Return the expected seconds to a key under the best division of `shown`, and the division."""
    items = [entries[i] for i in shown]
    others = [x.chance for i, x in enumerate(entries) if i not in shown]
    tail = np.array(others + ([last.chance] if last else []))
    chances = [x.chance for x in items]
    logs = list(xlogy(chances, chances))
    if len(tail):
        symbols = 2 * bool(others) + (last.symbols if last else 0)
        items.append(KeyEntry(tail.sum(), symbols, is_sure_alone=False))
        logs.append(xlogy(tail, tail).sum())
    costs = _costs(items, np.array(logs), targets, evidence_s, last is not None)
    # `best[j]` is the least cost of the first j items on the targets so far.
    best, starts, totals = costs[0], [np.zeros(len(costs), int)], [costs[0, -1]]
    for _ in range(min(targets, len(items)) - 1):
        both = best[:, None] + costs
        best = both.min(axis=0)
        starts.append(both.argmin(axis=0))
        totals.append(best[-1])
    # With two targets or more to fill, one group of all keys would tell nothing.
    count = 2 + int(np.argmin(totals[1:])) if len(totals) > 1 else 1
    groups, end = [], len(items)
    for start in reversed(starts[:count]):
        groups.append(list(shown[start[end] : end]))
        end = start[end]
    return float(totals[count - 1]), groups[::-1]


def _costs(
    items: Sequence[KeyEntry], logs: Floats, targets: int, evidence_s: float, has_last: bool
) -> Floats:
    """Return at [i, j] what a target with the items from i up to j adds to the expected time.

    `logs` is the sum of p ln p over each item's keys.
    """

    def between(values: Sequence[float] | Floats | Bools) -> Floats:
        sums = np.r_[0, np.cumsum(values)]
        return np.asarray(sums - sums[:, None])

    count, inside = len(items), inside_runs(items)
    mass, lengths = between([x.chance for x in items]).clip(1e-12), between(np.ones(count))
    symbols = between([x.symbols for x in items]) - between(inside)
    symbols += np.r_[inside, 0][:, None] + np.r_[0, inside] * (lengths > 1)  # a run's ends show
    entropy = (np.log(mass) - between(logs) / mass).clip(0)
    # HELP takes up about half a target.
    looks_left = np.maximum(1, 0.5 + entropy / math.log(max(targets, 2) - 0.5))
    looks_left += STANDSTILL_LOOKS * (mass > MOST_MASS) * (lengths > 1)
    alone = np.arange(count)
    looks_left[alone, alone + 1] *= [not x.is_sure_alone for x in items]
    if has_last:
        looks_left[:, -1] += 1 / max(targets - 1, 1)
    reading_s = FIXATION_S + SYMBOL_S * symbols
    dwell_s = np.hypot(DWELL_S + READING_MARGIN * SYMBOL_S * symbols, evidence_s)
    look_s = REST_S + 0.2 * (targets - 1) + math.hypot(1.4 * DWELL_S, evidence_s)
    costs = mass * (dwell_s + look_s * looks_left) + mass[:, -1] * reading_s
    costs += CROWDING_S * (symbols - MOST_SYMBOLS).clip(0)
    return np.where(lengths > 0, costs, np.inf)

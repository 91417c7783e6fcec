"""Guards for keys that show circular shifts of one code. To them a delay is another key."""

import numpy as np

from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.decoding.buffer import Edges
from fvep_speller.decoding.shared.delays import BIN, SHIFTS
from fvep_speller.preprocessing.dsp.regression import event_trains

FEWEST_EDGES, ALIKE = 20, 0.8  # of one key, to tell whether another shows the same code
LEAD = 2.3  # in log likelihood: an error rate of 1%, if one look in ten is at no key's time
SAME_SHARE = 0.85  # of the edges, that must coincide
NEAR = 1.0  # samples between two edges that do
_NUDGES = np.arange(-3, 3.1, 0.5)  # samples; a key's own wobble is a bin and a half


def are_shifted_copies(edges: Edges, keys: int, fewest: int = FEWEST_EDGES) -> bool | None:
    """Whether some key shows another's code at another time; None if it is too soon to say.

    Another delay then looks exactly like another key, and only cues could tell them apart.
    """
    counts = np.bincount(edges.key, minlength=1)
    if counts.max() < fewest:
        return None
    at = (edges.at - edges.at[0]) / BIN
    rows = int(at[-1]) + 2
    trains = event_trains(at, 2 * edges.key + edges.is_onset, 2 * keys, rows)
    light = np.cumsum(trains[:, 1::2] - trains[:, ::2], axis=0)
    light -= light.mean(axis=0)
    best, one = 0.0, int(np.argmax(counts))
    rest = np.arange(keys) != one
    for shift in range(1, min(len(SHIFTS), rows // 3)):
        early, late = light[:-shift], light[shift:]
        for first, others in ((early[:, one], late[:, rest]), (late[:, one], early[:, rest])):
            sizes = np.linalg.norm(first) * np.linalg.norm(others, axis=0) + 1e-9
            best = max(best, float(np.max(first @ others / sizes, initial=0)))
    return best >= ALIKE


def has_rival(log_ratios: Floats, moves: Ints, key: int, edges: Edges) -> bool:
    """Whether the code fits about as well at a time that is no key's, as after a change of delay.

    `log_ratios` are (shifts, keys). Another key whose shift makes it this very key is no rival.
    """
    near, own = abs(moves) <= 1, edges.where(edges.key == key)
    shifts, keys = np.nonzero((log_ratios > log_ratios[near, key].max() - LEAD) & ~near[:, None])
    return not all(
        _coincide(own, edges.where(edges.key == other).later(BIN * moves[shift]))
        for shift, other in zip(shifts, keys, strict=True)
    )


def _coincide(own: Edges, other: Edges) -> bool:
    """In the time that both cover, and once nudged."""
    if not len(other.at) or not len((own := own.between(other.at[0], other.at[-1])).at):
        return True
    apart = np.where(own.is_onset[:, None] == other.is_onset, own.at[:, None] - other.at, np.inf)
    met = abs(apart - _NUDGES[:, None, None]).min(axis=2) <= NEAR
    return bool(met.mean(axis=1).max() >= SAME_SHARE)

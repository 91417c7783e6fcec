"""Whether `sequential`'s `error_rate` means what it says on real EEG.

Each lab is left out of the prior. The default rate has all test trials, and the others the first 40
of each session. Only Thielen's people 4 and 5 had no part in tuning.
"""

import numpy as np

from fvep_speller.decoding.shared.stopping import OPENING_ODDS
from reproduction import cvep, held_out, plots, results
from reproduction.results import Rows
from reproduction.sessions import SEEN, UNSEEN, Session, shortened, thielen

STATED, DEFAULT = (0.1, 0.03, 0.01, 0.003), 0.01
TRIALS = 40  # of each session, at the rates other than the default
CASES = ("Wrong keys, of all typed", "Looks at no key that type")


def error_rates() -> Rows:
    """All c-VEP sessions. Every selection counts, and not just the first of a trial.

    The decoder expects five looks at keys for each look at no key, so *unmeant* is the share of
    typed keys that are wrong or false in such a mixture. Every look at no key is at other flicker.
    """
    groups = {name: list(map(thielen, x)) for name, x in (("1 to 3", SEEN), ("4 and 5", UNSEEN))}
    groups["Other labs"] = list(cvep.labs().values())
    counts = np.array(
        [
            [np.sum([_counts(x, stated) for x in sessions], axis=0) for stated in STATED]
            for sessions in groups.values()
        ]
    )
    counts = np.concatenate([counts.sum(axis=0, keepdims=True), counts])
    wrong, false = np.moveaxis(counts[..., 0] / np.maximum(counts[..., 1], 1), -1, 0)
    unmeant = (OPENING_ODDS * wrong + false) / (OPENING_ODDS + false)
    yield ["`error_rate`", *CASES, "Unmeant", *groups]
    for stated, row, shares in zip(STATED, counts[0], unmeant.T, strict=True):
        cells = [f"{errors} of {total}" for errors, total in row]
        yield [str(stated), *cells, *(f"{share:.2g}" for share in shares)]
    curves = dict(zip(["All", *groups], unmeant, strict=True))
    results.save(plots.error_rates(STATED, CASES, counts[0], curves), "error-rate.png")


def _counts(session: Session, stated: float) -> list[list[int]]:
    """For each case, the errors and out of how many."""
    if stated == DEFAULT:
        test, idle = cvep.on_test(session), cvep.on_no_key(session)
    else:
        config = session.config(error_rate=stated)
        test, idle = (
            held_out.run(session, shortened(x, TRIALS), config)
            for x in (session.test, session.on_no_key)
        )
    return [[test.mistyped, test.typed], [idle.disturbed, idle.rests]]

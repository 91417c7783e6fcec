"""Whether `sequential`'s `error_rate` means what it says on real EEG."""

import numpy as np

from reproduction import cvep, plots, results
from reproduction.results import Rows, ours
from reproduction.sessions import SEEN, UNSEEN, Session, shortened, thielen

STATED, DEFAULT = (0.1, 0.01, 0.001), 0.01
TRIALS = 30  # of each session, at the other rates than the default
CASES = ("Wrong keys, of all typed", "False keys, of looks at flicker that is no key")


def error_rates() -> Rows:
    """All eight c-VEP sessions. Every selection counts, and not just the first of a trial."""
    sessions = [*map(thielen, SEEN + UNSEEN), *cvep.labs().values()]
    counts = np.array([np.sum([_counts(x, stated) for x in sessions], axis=0) for stated in STATED])
    yield ["`error_rate`", *CASES]
    for stated, row in zip(STATED, counts, strict=True):
        yield [str(stated), *(f"{errors} of {total}" for errors, total in row)]
    results.save(plots.error_rates(STATED, CASES, counts), "error-rate.png")


def _counts(session: Session, stated: float) -> list[list[int]]:
    """For each case, the errors and out of how many."""
    if stated == DEFAULT:
        test, idle = cvep.on_test(session), cvep.on_no_key(session)
    else:
        config = session.config(error_rate=stated)
        test, idle = (
            ours(shortened(x, TRIALS), config, session.profile)
            for x in (session.test, session.on_no_key)
        )
    return [[test.mistyped, test.typed], [idle.false, idle.rests]]

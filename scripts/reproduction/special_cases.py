"""Takes each special case out of `sequential` in turn, to show what it is worth on real EEG.

The held-out gain, overdispersion and weak looks are for faint responses and spoiled EEG, which
these sessions lack.
"""

from contextlib import AbstractContextManager, nullcontext
from unittest.mock import patch

import numpy as np

from fvep_speller.decoding.reconvolution import matched_filter, model, sequential, sums
from fvep_speller.decoding.shared import delays, stopping
from reproduction import held_out, results
from reproduction.results import Rows
from reproduction.sessions import LABS, shortened

TRIALS = 30  # of each session's test
ERROR_RATE = 0.03  # at the default there are too few errors to compare
REMOVALS: dict[str, AbstractContextManager[object]] = {
    "Nothing": nullcontext(),
    "The term for a first onset": patch.object(sums, "FIRST_WEIGHT", 1e-3),
    "The held-out gain": patch.object(model, "GAIN_LIMITS", (1, 1)),
    "The mixture of keys in other flicker": patch.object(matched_filter, "LIKENESS", 0),
    "The rarer entry from other flicker": patch.object(stopping, "FLICKER_SHARE", 1),
    "Overdispersion": patch.object(stopping, "DISPERSION_SLACKS", np.full(2, np.inf)),
    "Half weight for a new delay": patch.object(delays, "NEW_WEIGHT", 1),
    "The wait for a rival lag": patch.object(sequential, "has_rival", lambda *_: False),
    "Weak looks": patch.object(stopping, "WEAK_SHARES", np.zeros(2)),
}


def special_cases() -> Rows:
    """The c-VEP sessions on which constants may be chosen, each with its lab out of the prior."""
    sessions = [session for lab in LABS.values() for session in lab()]
    yield ["Taken out", "Bits/min", "Wrong keys", "Looks at no key that type", "False keys"]
    for name, removal in REMOVALS.items():
        typing, idle = [], []
        held_out.profile_of.cache_clear()  # a removal may change the calibrations
        with removal:
            for session in sessions:
                config = session.config(error_rate=ERROR_RATE)
                typing.append(held_out.run(session, shortened(session.test, TRIALS), config))
                idle.append(held_out.run(session, shortened(session.on_no_key, TRIALS), config))
        wrong = f"{sum(x.mistyped for x in typing)} of {sum(x.typed for x in typing)}"
        false = [results.disturbed(idle), sum(x.false for x in idle)]
        yield [name, f"{results.bits_per_min(typing):.0f}", wrong, *false]
    held_out.profile_of.cache_clear()

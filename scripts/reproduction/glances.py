"""Real EEG, spliced into the glances of someone who searches the keyboard.

Every trial of Thielen et al. 2021 shows the same flicker. So the piece of another trial from the
same moment is a look at that trial's key. The EEG is real, but no eye really moved.

`shortest_s` has its default. `sequential` was tuned on people 1 to 3, and not on 4 and 5.
"""

import numpy as np

from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.shared.gaze import SHORTEST_S
from reproduction import held_out
from reproduction.cvep import GROUPS
from reproduction.rcca import rcca_for
from reproduction.results import TYPING, Rows, disturbed, false_per_min, typing
from reproduction.sessions import RATE_HZ, from_trials, thielen, trials_of

MEDIAN_S, SPREAD, LIMITS_S = 0.24, 0.45, (0.1, 0.7)  # of a glance, whose length is lognormal
BEFORE_A_KEY, TRIALS = 3, 40


def glances() -> Rows:
    """Three glances and then the key; and nothing but glances."""
    yield ["People", "Decoder", *TYPING, "Searches that type", "False a minute"]
    for name, people in GROUPS.items():
        own, peer = [], []
        for person in people:
            session, tests = thielen(person), [_spliced(person, x) for x in (False, True)]
            config = session.config(shortest_s=SHORTEST_S)
            own.append([held_out.run(session, test, config) for test in tests])
            peer.append([rcca_for(session).run(test) for test in tests])
        for group, decoder, found in ((name, "`sequential`", own), ("", "rCCA", peer)):
            keys, idle = zip(*found, strict=True)
            yield [group, decoder, *typing(keys), disturbed(idle), false_per_min(idle)]


def _spliced(person: int, is_endless: bool) -> Recording:
    """From the test trials alone. No glance is at the key of the one before, or at the cued one."""
    eeg_uv, gazed, cycle = trials_of(f"thielen2021_sub-0{person}")
    eeg_uv, gazed = (x[thielen(person).training_trials :] for x in (eeg_uv, gazed))
    rng, spliced_uv = np.random.default_rng([person, is_endless]), eeg_uv[:TRIALS].copy()
    for trial_uv, key in zip(spliced_uv, gazed, strict=False):
        begin, last, count = 0, key, 0
        while begin < len(trial_uv) and (is_endless or count < BEFORE_A_KEY):
            end = begin + round(
                RATE_HZ * np.clip(rng.lognormal(np.log(MEDIAN_S), SPREAD), *LIMITS_S)
            )
            other = rng.choice(np.flatnonzero((gazed != key) & (gazed != last)))
            trial_uv[begin:end] = eeg_uv[other, begin:end]
            begin, last, count = end, gazed[other], count + 1
    cues = [None] * TRIALS if is_endless else gazed[:TRIALS]
    return from_trials(f"person {person}", spliced_uv, cues, cycle, 0).whole

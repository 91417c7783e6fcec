"""A change that suits only the simulator fails here.

The EEG is that of Thielen, Marsman, Farquhar and Desain 2021, which the first run fetches. It is of
the weakest of the people on whom constants were chosen; the two unseen ones must stay unseen.
"""

from functools import cache

import pytest

from fvep_speller.decoding.engine.calibration import calibrate
from reproduction.results import bits_per_min, ours
from reproduction.sessions import RATE_HZ, from_trials, trials_of

pytestmark = pytest.mark.usefixtures("real_eeg")

TRAINING, TESTS = 12, 14
TRIAL_S = {"sequential": 4.2, "ica": 10.5}


@cache
def session_for(decoder):
    eeg_uv, gazed, cycle = trials_of("thielen2021_sub-02")
    count, length = TRAINING + TESTS, round(TRIAL_S[decoder] * RATE_HZ)
    return from_trials("2", eeg_uv[:count, :length], gazed[:count], cycle, TRAINING)


@cache
def profile_of(session):
    return calibrate([session.training], session.config().condition, compare=False)


def test_sequential_types_real_codes_without_a_wrong_key():
    session = session_for("sequential")
    result = ours(session.test, session.config(), profile_of(session))
    assert result.mistyped == 0 and bits_per_min([result]) > 35  # it gives 43


def test_ica_types_most_real_codes_and_no_wrong_key():
    session = session_for("ica")
    result = ours(session.test, session.config("ica"), profile_of(session))
    right = sum(trial.selected == trial.cue for trial in result.trials)
    assert result.mistyped == 0 and right >= 10  # it gives 12


@pytest.mark.parametrize("decoder", ["sequential", "ica"])
def test_a_real_look_at_flicker_that_is_no_key_seldom_types(decoder):
    session = session_for(decoder)
    result = ours(session.on_no_key, session.config(decoder), profile_of(session))
    assert result.rests == TESTS and result.false <= 2  # they give 1 and 0

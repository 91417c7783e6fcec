"""A change that suits only the simulator fails here.

The EEG is that of Thielen, Marsman, Farquhar and Desain 2021, which the first run fetches. It is of
the weakest of the people on whom constants were chosen; the two unseen ones must stay unseen.
"""

import pytest

from reproduction.results import bits_per_min, ours
from reproduction.sessions import RATE_HZ, from_trials, trials_of

TRAINING, TESTS, TRIAL_S = 12, 14, 4.2


@pytest.fixture(scope="module")
def session(real_eeg):
    eeg_uv, gazed, cycle = trials_of("thielen2021_sub-02")
    count = TRAINING + TESTS
    return from_trials(
        "2", eeg_uv[:count, : round(TRIAL_S * RATE_HZ)], gazed[:count], cycle, TRAINING
    )


def test_sequential_types_real_codes_without_a_wrong_key(session):
    result = ours(session.test, session.config(), session.profile)
    assert result.mistyped == 0 and bits_per_min([result]) > 35  # it gives 43


def test_a_real_look_at_flicker_that_is_no_key_seldom_types(session):
    result = ours(session.on_no_key, session.config(), session.profile)
    assert result.rests == TESTS and result.false <= 2  # it gives 1

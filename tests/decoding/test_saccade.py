"""`saccade`'s model of a jump, and what it does as a rest begins."""

from pathlib import Path

import numpy as np
import pytest
from scipy import signal

import fvep_speller as speller
from fvep_speller.decoding.switch.jump import LATENCIES_S, WINDOW, as_epoch, fit_jump
from fvep_speller.decoding.switch.saccade import ControlStateDetector

CH_NAMES = ("F7", "F8", "Fp1", "Fp2", "Cz", "Oz")
EYES, BLINK = np.array([1, -1, 0.4, -0.4, 0, 0]), np.array([0.4, 0.4, 1, 1, 0.2, 0])
SIDES = np.tile([1, -1], 15)


def epochs(sides, seed, latencies_s=(0.3, 0.45), size_uv=40):
    """Brown noise, a blink in one epoch of three, and a jump to each side that is not 0."""
    rng, times_s, made = np.random.default_rng(seed), np.arange(-WINDOW, WINDOW) / 250, []
    high_pass = signal.butter(2, 1, "highpass", fs=250, output="sos")
    for side in sides:
        eeg = rng.normal(0, 1.5, (len(times_s), len(EYES))).cumsum(axis=0)
        eeg += np.outer(side * size_uv * (times_s > rng.uniform(*latencies_s)), EYES)
        eeg += np.outer(200 * np.exp(-(((times_s - rng.uniform(0, 3)) / 0.08) ** 2)), BLINK)
        made.append(as_epoch(signal.sosfilt(high_pass, eeg, axis=0)[WINDOW:]))
    return np.array(made)


def commands(fitted, windows):
    (weights, jump), detector, given = fitted, ControlStateDetector(), []
    for logs in map(jump.log_likelihoods, windows @ weights):
        odds = detector.log_odds(logs)
        given.append((1, -1)[odds.argmax()] if odds.max() > np.log(1.5) else 0)
        detector.add(logs)
    return np.array(given)


@pytest.fixture(scope="module")
def fitted():
    return fit_jump(epochs(SIDES, 0), SIDES > 0, epochs([0] * 15, 1), CH_NAMES)


def test_it_learns_when_the_eyes_jump_and_ignores_blinks(fitted):
    weights, jump = fitted
    assert 0.3 < jump.latency_prior @ LATENCIES_S < 0.45
    assert abs(weights @ BLINK) < 0.1 * abs(weights @ EYES)


def test_commands_end_with_the_work_and_come_back_with_it(fitted):
    sides = np.tile([1, -1, 1, 1, -1, *[0] * 10], 6)
    given = commands(fitted, epochs(sides, 2))
    assert np.count_nonzero(given[sides == 0]) <= 1
    assert np.mean(given[sides != 0] == sides[sides != 0]) > 0.8


def test_a_jump_at_an_unusual_time_or_of_an_unusual_size_says_less(fitted):
    weights, jump = fitted

    def evidence(**how):
        logs = np.array([jump.log_likelihoods(x) for x in epochs([1] * 10, 3, **how) @ weights])
        return np.median(logs[:, 0] - logs[:, 2])

    assert evidence() > 3 and evidence(latencies_s=(0.1, 0.12)) < evidence() - 2
    assert evidence(size_uv=400) < evidence() - 1


def test_it_needs_neither_the_electrodes_names_nor_still_eyes():
    cued = epochs(SIDES, 0)
    fitted = fit_jump(cued, SIDES > 0, cued[:0], list("123456"))
    assert np.mean(commands(fitted, epochs(SIDES, 4)) == SIDES) > 0.8


def test_no_eeg_favours_neither_side(fitted):
    left, right, rest = fitted[1].log_likelihoods(np.zeros(50))
    assert left == right < rest and fitted[1].leftward(np.zeros(50)) == 0


@pytest.mark.parametrize("release", ["1.0", "1.1"])
def test_a_released_profile_gives_its_commands_as_before(release):
    stem = Path(__file__).parents[1] / "released" / release / "saccade"
    profile, config = speller.load_profile(f"{stem}.profile"), speller.load_config(f"{stem}.yaml")
    assert profile.models["SaccadeModel"].changes == (0.01, 0.002)
    assert speller.evaluate(speller.load_recording(f"{stem}.xdf"), config, profile)["accuracy"] == 1

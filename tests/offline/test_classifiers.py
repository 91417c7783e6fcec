"""The scikit-learn classifiers, on made-up responses in noise."""

import pickle
import subprocess
import sys
from pathlib import Path

import mne
import numpy as np
import pytest
from sklearn.base import clone, is_classifier
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from fvep_speller import SpellerError
from fvep_speller.estimators import CVEPClassifier, SSVEPClassifier
from fvep_speller.offline.classifiers.signals import filtered

RATE, TIMES_S, PATTERN = 240, np.arange(480) / 240, np.array([[1.0], [0.5], [-0.2]])
CODES = np.repeat(np.random.default_rng(0).integers(0, 2, (6, 63)), 4, axis=1)
HZ, PHASES = np.array([9.0, 10.0, 10.0, 11.0]), np.array([0, 1, 1 + np.pi, 2])
TAUGHT, TESTED = np.arange(12) % 4, np.arange(6)


def in_noise(responses, seed):
    return PATTERN * responses[:, None] + np.random.default_rng(seed).normal(
        size=(len(responses), len(PATTERN), len(TIMES_S))
    )


def coded(keys, seed=0, late=0):
    onsets = np.diff(np.tile(CODES, 2), prepend=0) > 0
    wave = np.r_[np.zeros(15 + late), np.sin(np.linspace(0, 2 * np.pi, 18))]
    return in_noise(np.array([np.convolve(onsets[k], wave)[: len(TIMES_S)] for k in keys]), seed)


def steady(keys, seed=0):
    return in_noise(np.sin(2 * np.pi * HZ[keys, None] * (TIMES_S - 0.1) + PHASES[keys, None]), seed)


def as_epochs(eeg, names=("Oz", "O1", "O2"), rate=RATE, tmin=0.0):
    kinds = ["stim" if name == "STI" else "eeg" for name in names]
    return mne.EpochsArray(eeg, mne.create_info(list(names), rate, kinds), tmin=tmin, verbose=False)


def changed(model, **parameters):
    """A fitted copy, by way of pickle."""
    return pickle.loads(pickle.dumps(model)).set_params(**parameters)


@pytest.fixture(scope="module")
def cvep():
    return clone(CVEPClassifier(CODES, RATE)).fit(as_epochs(1e-6 * coded(TAUGHT)), TAUGHT)


@pytest.fixture(scope="module")
def unseen():
    return 1e-6 * coded(TESTED, 1)


def test_it_tells_codes_that_it_was_not_fitted_to(cvep, unseen):
    assert is_classifier(cvep) and cvep.classes_.tolist() == cvep.predict(unseen).tolist()
    assert changed(cvep, codes=CODES[::-1]).predict(unseen).tolist() == [5, 4, 3, 2, 1, 0]
    scores, chances = cvep.decision_function(unseen), cvep.predict_proba(unseen)
    assert scores.shape == (6, 6) and (np.diag(scores) > 0).all()
    assert chances.sum(axis=1) == pytest.approx(1) and (np.diag(chances) > 0.99).all()


def test_two_keys_have_one_decision_value(cvep, unseen):
    scores = changed(cvep, codes=CODES[:2]).decision_function(unseen[:2])
    assert scores.shape == (2,) and scores[0] < 0 < scores[1]


def test_a_trial_is_scored_by_itself_and_within_its_window(cvep, unseen):
    np.testing.assert_allclose(
        changed(cvep, window_s=0.5).decision_function(unseen)[3:4],
        cvep.decision_function(unseen[3:4, :, :120]),
    )


def test_a_later_response_is_followed_on_request(cvep):
    later = 1e-6 * coded(TESTED, 2, late=10)
    assert cvep.score(later, TESTED) < 1 == changed(cvep, follow_delay=True).score(later, TESTED)


def test_epochs_give_their_good_eeg_from_time_zero(cvep, unseen):
    padded = np.pad(unseen, ((0, 0), (0, 2), (24, 0)))
    epochs = as_epochs(padded, ("Oz", "O1", "O2", "STI", "Pz"), tmin=-0.1)
    epochs.info["bads"] = ["Pz"]
    for given in (epochs, [epochs[i] for i in TESTED]):  # as scikit-learn splits them
        np.testing.assert_allclose(cvep.decision_function(given), cvep.decision_function(unseen))


def test_sinusoids_are_told_by_frequency_and_phase_whatever_the_unit_offset_drift_and_hum():
    spoiling = 3e4 + 500 * TIMES_S + 300 * np.sin(2 * np.pi * 50 * TIMES_S + 1)
    scores = [
        SSVEPClassifier(HZ, RATE, PHASES)
        .fit(spoil(steady(TAUGHT)), TAUGHT)
        .decision_function(spoil(steady(TAUGHT, 1)))
        for spoil in (lambda x: x, lambda x: 1e-9 * x, lambda x: x + spoiling)
    ]
    assert (scores[0].argmax(axis=1) == TAUGHT).all()
    np.testing.assert_allclose(scores[1], scores[0], rtol=1e-4)
    assert abs(scores[2] - scores[0]).max() < 0.1 * abs(scores[0]).max()


@pytest.mark.parametrize("rate", [100, 256, 2048])
def test_any_rate_gives_the_same_signal_from_the_first_sample(rate):
    def passed(rate):
        wave = np.cos(2 * np.pi * 10 * np.arange(rate) / rate)
        return filtered(wave[:, None, None], rate).ravel()

    # At 100 Hz the last two points lie after the last sample.
    np.testing.assert_allclose(passed(rate)[:-2], passed(250)[:-2], atol=0.1)


def test_a_grid_search_over_a_pipeline_finds_the_longer_window():
    pipeline = make_pipeline(FunctionTransformer(np.negative), SSVEPClassifier(HZ, RATE, PHASES))
    grid = {"ssvepclassifier__window_s": [0.1, 2.0]}
    search = GridSearchCV(pipeline, grid, cv=KFold(2), error_score="raise")
    search.fit(steady(keys := np.arange(16) % 4), keys)
    assert (search.best_index_, search.best_score_) == (1, 1)


@pytest.mark.slow
def test_the_manuals_example_runs_as_it_is_printed():
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text("utf-8")
    names = {"codes": CODES, "X": coded(TAUGHT), "y": TAUGHT, "X_new": coded(TESTED, 1)}
    exec(manual.split("## scikit-learn")[1].split("```python")[1].split("```")[0], names)
    assert names["accuracy"] == 1 and (names["chances"].argmax(axis=1) == TESTED).all()


def spoiled(where, value):
    eeg = coded(TAUGHT)
    eeg[where] = value
    return eeg


@pytest.mark.parametrize(
    ("given", "says"),
    [
        ({"X": coded(TAUGHT)[0]}, r"give \(trials, channels, samples\)"),
        ({"X": coded(TAUGHT).transpose(0, 2, 1)}, "in that order"),
        ({"X": [np.ones((3, 480)), np.ones((3, 400))]}, "same length"),
        ({"X": spoiled((5, 1, 9), np.nan)}, "Channel 1 of X has NaN .* first in trial 5"),
        ({"X": spoiled(np.s_[:, 2], 7)}, "Channel 2 of X is flat.* 12 of 12"),
        ({"X": coded(TAUGHT)[..., :60]}, "0.25 s: fit needs"),
        ({"X": coded(TAUGHT[:3]), "y": TAUGHT[:3]}, "3 trials .* at least 4"),
        ({"y": TAUGHT + 3}, "y holds 6: .* 0 to 5"),
        ({"y": TAUGHT + 0.5}, "y holds 0.5"),
        ({"y": list("abcdabcdabcd")}, "y holds 'a'"),
        ({"y": TAUGHT[1:]}, "X has 12 trials"),
        ({"y": None}, "y is missing"),
        ({"model": CVEPClassifier(2 * CODES - 1, RATE)}, "nothing but 0 and 1"),
        ({"model": CVEPClassifier(CODES[[0, 1, 2, 1]], RATE)}, "Keys 1 and 3"),
        ({"model": CVEPClassifier(0 * CODES, RATE)}, "Row 0 of codes never changes"),
        ({"model": CVEPClassifier(CODES, 60)}, "rate is 60"),
        ({"model": SSVEPClassifier(HZ, RATE)}, "Keys 1 and 2 flicker alike"),
        ({"model": SSVEPClassifier(HZ, RATE, [0, 1])}, "give 4 in radians"),
        ({"model": SSVEPClassifier([8, 9, 10, 70], RATE)}, "between 1 and 50 Hz"),
        ({"model": SSVEPClassifier([8, 9, 10, 11, 30], RATE)}, "near enough to 30 Hz"),
    ],
)
def test_what_cannot_be_fitted_is_named(given, says):
    given = {"model": CVEPClassifier(CODES, RATE), "X": coded(TAUGHT), "y": TAUGHT} | given
    with pytest.raises(ValueError, match=says) as raised:
        given["model"].fit(given["X"], given["y"])
    assert isinstance(raised.value, SpellerError)


def test_what_cannot_be_predicted_is_named(cvep, unseen):
    for model, given, says in (
        (cvep, unseen[:, :2], "2 channels, and had 3"),
        (cvep, 1e6 * unseen, "the same unit"),
        (cvep, as_epochs(unseen, ("O1", "Oz", "O2")), "in their order, Oz, O1, O2"),
        (cvep, as_epochs(unseen, rate=256), "at 256 Hz and rate is 240"),
        (cvep, as_epochs(unseen, tmin=0.2), "tmin=0"),
        (changed(cvep, window_s=3), unseen, "the 2 s that the trials last"),
    ):
        with pytest.raises(SpellerError, match=says):
            model.predict(given)
    with pytest.raises(NotFittedError):
        clone(cvep).predict(unseen)


def test_the_package_does_not_import_them_unasked():
    code = "import sys, fvep_speller; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "sklearn", "fvep_speller.estimators"} & set(loaded)

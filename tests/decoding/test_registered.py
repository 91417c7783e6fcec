"""A user's decoder takes part in calibration, and its arrays go through the profile."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import fvep_speller as speller
from examples import pyriemann_decoder as example
from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.decoding.table import METHODS
from fvep_speller.offline.simulation.recordings import record
from fvep_speller.paradigms.base import CueStep
from fvep_speller.runtime.watchdog.decoders import REGISTERED
from tests.support.people import EASY, KEYS, calibration_of, configured, copying, resting, typed

SSVEP = {"paradigm": "ssvep", "layout": [["a", "b", "c"]]}


@pytest.fixture(autouse=True)
def forget_decoders():
    yield
    for name in list(REGISTERED):
        del REGISTERED[name], METHODS[name]


@pytest.fixture(scope="module")
def sines():
    return record(configured(**SSVEP), EASY, [CueStep(key, 0.5, 4) for key in "cab" * 4])


def spectrum_of(window):
    spectrum = abs(np.fft.rfft(window.eeg_uv[:, window.ch_names.index("Oz")]))
    return spectrum[2 * 12 : 2 * 25]


def mean_spectra(windows, keys):
    spectra = np.array([spectrum_of(window) for window in windows])
    return {"means": [spectra[np.equal(keys, key)].mean(axis=0) for key in range(3)], "scale": 2.0}


def nearest(window, arrays):
    return -arrays["scale"] * np.linalg.norm(arrays["means"] - spectrum_of(window), axis=1)


def register(fit=mean_spectra, score=nearest, **options):
    options = {"window_s": 2, "paradigms": ["ssvep"]} | options
    speller.register_decoder("v1.2", score, fit=fit, **options)
    return configured(decoder="v1.2", **SSVEP)


def test_the_pyriemann_example_types_from_a_saved_profile_and_is_silent_at_rest(tmp_path):
    options = {"fit": example.fit, "build": example.build, "threshold": example.THRESHOLD}
    speller.register_decoder("xdawn", example.score, window_s=4, **options)
    config = configured(decoder="xdawn")
    speller.save_profile(calibrate([calibration_of()], config.condition, False), tmp_path / "p")
    profile = speller.load_profile(tmp_path / "p")
    assert profile.verdict.startswith("xdawn found a response")
    assert typed(copying(), profile, decoder="xdawn") == KEYS
    assert speller.evaluate(resting(15), config, profile)["false_selections"] == 0


def test_keys_have_the_same_numbers_in_training_as_in_use_and_windows_the_same_shape(sines):
    shapes = set()

    def score(window, arrays):
        shapes.add((window.eeg_uv.shape, len(window.onsets_s), window.start_s <= 0))
        return nearest(window, arrays)

    profile = calibrate([sines], register(score=score).condition, False)
    test = record(configured(**SSVEP), replace(EASY, seed=5), [CueStep(x, 0.5, 3) for x in "bca"])
    assert typed(test, profile, decoder="v1.2", **SSVEP) == "bca"
    assert shapes == {((500, 8), 3, True)} and "12 of 12 held-out" in profile.verdict


def test_the_manuals_forest_runs_as_it_is_printed(sines):
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text("utf-8")
    exec(manual.split("```python")[1].split("```")[0], {})
    profile = calibrate([sines], configured(decoder="forest", **SSVEP).condition, False)
    test = record(configured(**SSVEP), replace(EASY, seed=5), [CueStep(x, 0.5, 4) for x in "bca"])
    assert typed(test, profile, decoder="forest", **SSVEP) == "bca"


def test_the_number_of_a_cued_key_is_its_place_in_the_layout():
    recording, given = copying(keys="B120", seconds=4.0), []

    def fit(windows, keys):
        given.append((windows, keys))
        return {}

    speller.register_decoder("mine", lambda *_: np.zeros(12), fit=fit, window_s=4)
    profile = calibrate([recording], configured(decoder="mine").condition, False)
    windows, keys = given[-1]
    assert keys == [10, 0, 1, 9] and [len(x) for x, _ in given] == [3, 3, 3, 3, 4]
    span = recording.spans[0]
    shown_s = [at for at, text in recording.markers if text == "onset/B" and at < span.end_s]
    assert windows[0].onsets_s[10] == pytest.approx(np.subtract(shown_s, span.begin_s), abs=0.005)
    assert "0 of 4 held-out" in profile.verdict


def test_its_profile_opens_whole_where_it_is_not_registered(sines, tmp_path):
    made = calibrate([sines], register().condition, False)
    speller.save_profile(made, tmp_path / "p")
    del METHODS["v1.2"], REGISTERED["v1.2"]
    profile = speller.load_profile(tmp_path / "p")
    before, after = (x.models["registered:v1.2"].arrays for x in (made, profile))
    np.testing.assert_equal(after, before)
    assert typed(sines, profile, **SSVEP) == "cab" * 4


def test_it_is_not_run_on_other_windows_or_frequencies_than_it_was_trained_on(sines):
    profile = calibrate([sines], (config := register()).condition, False)
    with pytest.raises(speller.SpellerError, match=r"`score` of .* on a window of 0\.1 s"):
        speller.evaluate(sines, config, profile, [0.1])
    swapped = configured(decoder="v1.2", frequencies={"a": 20, "b": 13, "c": 17}, **SSVEP)
    with pytest.raises(speller.SpellerError, match="not calibrated"):
        speller.evaluate(sines, swapped, profile)
    with pytest.raises(speller.SpellerError, match="window_s of 2, and now has 3"):
        speller.evaluate(sines, register(window_s=3), profile)


def test_a_decoder_that_guesses_is_said_to(sines):
    config = register(score=lambda *_: [1, 0, 0])
    assert "not shown to beat guessing" in calibrate([sines], config.condition, False).verdict


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"fit": lambda *_: 1 / 0}, "`fit` of decoder v1.2 raised ZeroDivisionError"),
        ({"fit": lambda *_: np.zeros(3)}, "must return a dict"),
        ({"fit": lambda *_: {"model": object()}}, "no pickles"),
        ({"build": lambda arrays: arrays["other"]}, "`build` of decoder v1.2 raised KeyError"),
        ({"score": lambda *_: [1, 2]}, "each of the 3 keys"),
        ({"window_s": 5}, "the longest lasts 4.0 s"),
    ],
)
def test_a_fault_is_named_and_spares_the_other_decoders(sines, options, words):
    with pytest.raises(speller.SpellerError, match=words):
        calibrate([sines], register(**options).condition, False)
    if "build" in options:
        assert calibrate([sines], configured(**SSVEP).condition, False).responsive

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

from fvep_speller.core.markers import Marker
from fvep_speller.decoding.buffer import Edges
from fvep_speller.decoding.engine.core import Engine
from fvep_speller.decoding.reconvolution import prior
from fvep_speller.decoding.reconvolution.response import fit_response
from fvep_speller.decoding.reconvolution.sums import (
    RESPONSE_LAGS,
    SufficientStatistics,
    design_matrix,
    own_design,
)
from fvep_speller.decoding.shared.background import ORDER, LaggedEeg, filter_for, fit_moments
from fvep_speller.decoding.shared.gaze import GazeTiming
from fvep_speller.decoding.shared.stopping import Dispersion, Stopping
from fvep_speller.offline.analysis.evaluate import evaluate
from fvep_speller.offline.simulation.person import waveform
from fvep_speller.offline.simulation.recordings import record
from fvep_speller.paradigms.base import CueStep
from fvep_speller.preprocessing.dsp.regression import innovation_filter, with_history
from fvep_speller.storage import profiles
from reproduction.prior import CREDITS
from tests.support.people import EASY, KEYS, configured, copying, profile_of, typed

CUED = {"name": "sequential", "shortest_s": 0.4}
FAST = configured(decoder=CUED)


def test_the_noise_model_whitens_in_space_and_time():
    rng = np.random.default_rng(0)
    noise = signal.lfilter([1], [1, -1.2, 0.6], rng.normal(size=(20000, 3)), axis=0)
    rows = with_history(noise @ rng.normal(size=(3, 3)), 4)
    residuals = with_history(rows @ innovation_filter(rows.T @ rows / len(rows), 3, 0), 2)
    np.testing.assert_allclose(np.cov(residuals.T), np.eye(9), atol=0.03)


def test_regression_separates_the_overlapping_responses():
    found = profile_of().models["EdgeModel"].response
    times_s = (found.delay + np.arange(found.waveforms.shape[-1])) / 125
    for kind, wave in enumerate(np.tensordot(found.patterns[0], found.waveforms, 1)[:2]):
        truth = np.nan_to_num(waveform("I", kind == 0)(times_s))
        assert np.corrcoef(wave, truth)[0, 1] > 0.85


@pytest.mark.parametrize("sources", [1, 3])
def test_the_fit_keeps_the_components_that_are_there_and_drops_those_of_noise(sources):
    rng, rows, basis = np.random.default_rng(sources), 6000, prior.waveform_basis()
    at = np.sort(rng.uniform(0, 2 * rows, 600))
    edges, good = Edges(at, np.zeros(600, int), np.arange(600) % 2 == 0), np.ones(rows, bool)
    design = design_matrix(LaggedEeg(0, good, good), edges, 1, 10, RESPONSE_LAGS)[:, 0]
    evoked = design @ basis @ rng.normal(size=(basis.shape[1], sources))
    evoked = 0.3 * evoked / evoked.std(axis=0) @ np.linalg.qr(rng.normal(size=(8, 8)))[0][:sources]
    eeg = np.pad(evoked, ((ORDER, 0), (0, 0))) + rng.normal(size=(rows + ORDER, 8))
    lagged = LaggedEeg(0, with_history(eeg, ORDER), good)
    moments = fit_moments([lagged])
    sums = SufficientStatistics.of(own_design(lagged, edges), lagged, np.ones(rows))
    found = fit_response(sums, filter_for(moments), moments)
    design = design_matrix(lagged, edges, 1, found.delay, RESPONSE_LAGS)[:, 0]
    fitted = design @ found.waveforms.reshape(len(found.waveforms), -1).T @ found.patterns.T
    assert len(found.waveforms) == sources
    assert np.corrcoef(fitted.ravel(), evoked.ravel())[0, 1] > 0.9


def test_the_shipped_prior_carries_the_credits_of_the_script_that_builds_it():
    with np.load(Path(prior.__file__).with_name(prior.FILE)) as saved:
        assert saved["credits"].tolist() == list(CREDITS.values())


@pytest.mark.parametrize(
    ("paradigm", "refresh_hz"), [("fvep", 60), ("fvep", 144), ("cvep", 60), ("cvep", 75)]
)
def test_it_beats_the_three_seconds_of_the_published_method(paradigm, refresh_hz):
    config = configured(decoder="sequential", paradigm=paradigm)
    recording = copying(refresh_hz=refresh_hz, paradigm=paradigm)
    trials = evaluate(recording, config, profile_of(EASY, paradigm)).trials
    assert "".join(trial.selected for trial in trials) == KEYS
    assert np.mean([trial.seconds for trial in trials]) < 2.5


@pytest.mark.slow
def test_ten_minutes_of_closed_eyes_and_clenching_type_nothing_and_cost_nothing():
    def behave(person, time_s):
        person.background.eyes_closed = 100 < time_s < 400 or 500 < time_s < 620
        person.background.clenching = time_s < 620 and time_s > 30 and time_s % 20 < 3

    steps = [*(CueStep(k, 1, 4) for k in KEYS), CueStep("none", 1, 600), CueStep("5", 0, 5)]
    recording = record(FAST, EASY, steps + [CueStep(k, 1, 4) for k in KEYS], behave=behave)
    # The gaze comes back in the middle of the flicker, with no `start` to announce it.
    back_s = next(marker.time_s for marker in recording.markers if marker.text == "cue/5")
    markers = [
        m for m in recording.markers if m not in (Marker(back_s, "start"), Marker(back_s, "stop"))
    ]
    result = evaluate(replace(recording, markers=markers), FAST, profile_of())
    first = next(s for s in result.selections if s.time_s > back_s - 600)
    assert first.key == "5" and 0 < first.time_s - back_s < 2.5
    before, after = np.reshape([trial.seconds for trial in result.trials], (2, -1)).mean(axis=1)
    assert "".join(t.selected for t in result.trials) == 2 * KEYS and after < before + 0.4


def test_without_calibration_it_starts_slowly_and_ends_with_a_profile():
    config, recording = configured(decoder=CUED, calibration="none"), copying(keys=2 * KEYS)
    trials = evaluate(recording, config, None).trials
    assert all(trial.selected in (trial.cue, None) for trial in trials)
    assert trials[-1].seconds < 1.5 < trials[0].seconds
    engine = Engine(config.condition, recording.stream, None)
    engine.add_markers(recording.markers)
    assert engine.learned() is None
    engine.feed(recording.samples, recording.stamps_s)
    saved = profiles.from_bytes(profiles.to_bytes(engine.learned()), "learned")
    assert typed(copying(replace(EASY, seed=9), "59", 3.0), saved, decoder="sequential") == "59"


def test_a_channel_that_fails_for_a_while_is_not_lost_from_the_learned_profile():
    config, recording = configured(decoder="sequential", calibration="none"), copying(keys=2 * KEYS)
    samples = recording.samples.copy()
    samples[:300, 2] = samples[11000:12000, 1] = samples[-1500:, 3] = 0
    engine = Engine(config.condition, recording.stream, None)
    engine.add_markers(recording.markers)
    engine.feed(samples, recording.stamps_s)
    assert engine.learned().models["EdgeModel"].channels.all()


@pytest.mark.parametrize("layout", ["keypad", [["a", "b"]]])
@pytest.mark.slow
def test_without_calibration_rest_types_nothing(layout):
    config = configured(decoder="sequential", calibration="none", layout=layout)
    assert evaluate(record(config, EASY, [CueStep("none", 1, 70)]), config, None).selections == []


@pytest.mark.parametrize(("error_rate", "shortest_s"), [(0.1, 0.4), (0.01, 0.4), (0.1, 0.8)])
def test_with_honest_evidence_the_error_rate_holds(error_rate, shortest_s):
    rng, wrong = np.random.default_rng(0), 0
    stopping = Stopping(12, error_rate, GazeTiming(shortest_s, 1), 0.1)
    for _ in range(500):
        stopping.restart(0, np.full(12, 1 / 12), np.zeros(12, bool))
        odds = np.array([-np.inf])
        while odds.max() < stopping.threshold:
            ratios = np.r_[rng.normal(np.eye(12)[0] - 0.5), 0]
            odds = stopping.add(ratios, 0)
        wrong += odds.argmax() != 0
    assert wrong / 500 <= error_rate


def test_evidence_that_scatters_too_much_is_scaled_down():
    rng, dispersion = np.random.default_rng(0), Dispersion()
    for _ in range(200):
        dispersion.add(rng.normal(0, 2, 40), np.eye(40), 0.1)
    assert dispersion.factor == pytest.approx(4, rel=0.3)


@pytest.mark.parametrize(("size", "keys"), [(0.45, "5"), (0.2, "-")])
def test_a_clear_look_of_half_the_size_types_and_one_beside_the_key_does_not(size, keys):
    weak = copying(replace(EASY, response=size * EASY.response, seed=4), "5", 20.0)
    assert typed(weak, profile_of(), decoder="sequential") == keys

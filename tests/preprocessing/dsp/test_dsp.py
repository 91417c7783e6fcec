import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fvep_speller.preprocessing.dsp.filters import GridResampler, zero_phase
from fvep_speller.preprocessing.dsp.ica import fewest_carrying, refine_rotation
from fvep_speller.preprocessing.dsp.regression import event_trains, lagged
from fvep_speller.preprocessing.dsp.spatial import robust_covariance, whitener


def test_zero_phase_leaves_a_peak_where_it_was():
    bump = np.exp(-0.5 * ((np.arange(500) - 200) / 4) ** 2)
    assert np.argmax(zero_phase(bump, 250, None, 30)) == 200


@given(st.floats(125, 2048), st.integers(1, 50))
def test_resampling_follows_the_wave_at_any_rate_and_chunk_size(rate_hz, size):
    times_s = 7.0 + np.arange(300) / rate_hz
    wave, resample = np.sin(2 * np.pi * 10 * times_s)[:, None], GridResampler(250)
    chunks = [slice(i, i + size) for i in range(0, 300, size)]
    pieces = [resample(times_s[rows], wave[rows], wave[rows] < 2) for rows in chunks]
    grid = np.concatenate([begin + np.arange(len(values)) for begin, values, _ in pieces])
    assert (np.diff(grid) == 1).all()
    values = np.concatenate([values[:, 0] for _, values, _ in pieces])
    np.testing.assert_allclose(values, np.sin(2 * np.pi * 10 * grid / 250), atol=0.003)


def test_short_warm_fits_add_up_to_a_separation():
    rng = np.random.default_rng(0)
    sources = rng.laplace(size=(4000, 5))
    mixed = sources @ rng.normal(size=(5, 5))
    white, rotation = mixed @ whitener(np.cov(mixed.T)), None
    for _ in range(8):
        rotation = refine_rotation(white, rotation, 2)
    likeness = abs(np.corrcoef(sources.T, rotation @ white.T)[:5, 5:])
    assert likeness.max(axis=1).min() > 0.98


def test_fewest_components():
    assert fewest_carrying(np.array([0.1, -3.0, 1.0]), 0.95).tolist() == [1, 2]


def test_a_burst_does_not_own_the_covariance():
    samples = np.random.default_rng(0).normal(size=(5000, 3))
    samples[:100] *= 100
    np.testing.assert_allclose(robust_covariance(samples, 50), np.eye(3), atol=0.15)


def test_an_event_between_samples_is_shared():
    trains = event_trains(np.array([1.25, 9.0]), np.array([1, 0]), 2, 4)
    assert trains.tolist() == [[0, 0], [0, 0.75], [0, 0.25], [0, 0]]
    assert lagged(trains, 2)[1, 1].tolist() == [0.25, 0.75]

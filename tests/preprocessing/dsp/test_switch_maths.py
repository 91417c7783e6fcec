import numpy as np
import pytest

from fvep_speller.preprocessing.dsp.filters import lock_in
from fvep_speller.preprocessing.dsp.ica import ficar
from fvep_speller.preprocessing.dsp.regression import ar_spectrum, fit_logistic, moderated_log_odds


@pytest.mark.parametrize("wanted", [0, 1])
def test_ficar_goes_from_a_poor_reference_to_the_source_it_points_at(wanted):
    rng = np.random.default_rng(0)
    sources = np.column_stack([rng.laplace(size=(8000, 2)) ** 3, rng.normal(size=(8000, 4))])
    sources /= sources.std(axis=0)
    mixed = sources @ rng.normal(size=(6, 6))
    reference = sources[:, wanted] + 0.7 * sources[:, 2] + 0.3 * sources[:, 1 - wanted]

    def likeness(**options):
        return np.corrcoef(mixed @ ficar(mixed, reference, **options), sources[:, wanted])[0, 1]

    assert likeness(iterations=0) < 0.85 and likeness() > 0.995
    assert likeness(closeness=0.99) == pytest.approx(likeness(iterations=0))


def test_a_lock_in_reads_its_own_amplitude_at_any_phase():
    wave = 5 + 3 * np.sin(2 * np.pi * 17.56 * np.arange(500) / 250 + 1)
    assert lock_in(wave, [17.56, 18.56, 23.42], 250) == pytest.approx([3, 0, 0], abs=0.1)


def test_the_autoregressive_spectrum_peaks_at_the_rhythm():
    noise = np.random.default_rng(0).normal(size=400)
    hz = np.arange(1, 60.0)
    power = ar_spectrum(2 * np.sin(2 * np.pi * 11 * np.arange(400) / 125) + noise, 12, hz, 125)
    assert hz[np.argmax(power)] == 11


def test_little_data_moderates_the_output():
    rng = np.random.default_rng(0)
    labels = np.arange(1000) % 2 == 0
    features, far = rng.normal(size=(1000, 2)) + np.outer(2 * labels - 1, [1, 0]), np.array([2, 0])
    few, many = (fit_logistic(features[:n], labels[:n]) for n in (10, 1000))
    assert many[0] == pytest.approx([2, 0], abs=0.25)
    assert (
        0 < moderated_log_odds(far, *few) < 0.8 * min(far @ few[0], moderated_log_odds(far, *many))
    )

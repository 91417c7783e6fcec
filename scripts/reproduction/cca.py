"""The peers for SSVEP: CCA and filter-bank CCA, which need no calibration and always choose."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import orth, svdvals

from fvep_speller.config.model import Config
from fvep_speller.core.arrays import Floats
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.scoring import Trial
from fvep_speller.preprocessing.dsp.filters import carriers, zero_phase
from reproduction.results import Result

HARMONICS, HIGHEST_HZ = np.array([1, 2, 3]), 48.0  # below the mains


def cca(recording: Recording, config: Config, windows_s: Sequence[float], bands: int) -> Result:
    """A key's score is Σ (n^-1.25 + 0.25) rₙ², with rₙ its canonical correlation in band n.

    Band n begins 2 Hz below n times the lowest frequency, or at 36 Hz at most.
    One band is plain CCA.
    """
    rate_hz, hz = recording.stream.rate_hz, np.array(config.flicker.frequencies_hz)
    eeg = recording.samples[:, list(config.picks_of(recording.stream).columns)].astype(float)
    lows_hz = sorted({min(n * hz.min() - 2, 36.0) for n in range(1, bands + 1)})
    passed = [zero_phase(eeg, rate_hz, low_hz, HIGHEST_HZ) for low_hz in lows_hz]
    weights, trials = np.arange(1, len(passed) + 1) ** -1.25 + 0.25, []
    for span in (span for span in recording.spans if span.is_trial):
        first, best = np.searchsorted(recording.stamps_s, span.begin_s), {}
        for window_s in windows_s:
            rows = slice(first, first + round(min(window_s, span.end_s - span.begin_s) * rate_hz))
            scores = weights @ np.square([_correlations(x[rows], hz, rate_hz) for x in passed])
            best[str(window_s)] = config.targets[int(np.argmax(scores))]
        trials.append(Trial(span.cue, None, 0.0, best))
    return Result(len(hz), trials)


def _correlations(eeg: Floats, frequencies_hz: Floats, rate_hz: float) -> list[float]:
    basis, found = orth(eeg - eeg.mean(axis=0)), []
    for hz in frequencies_hz:
        waves = carriers(hz * HARMONICS[hz * HARMONICS < HIGHEST_HZ], len(eeg), rate_hz)
        found.append(svdvals(basis.T @ orth(np.vstack([waves.real, waves.imag]).T))[0])
    return found

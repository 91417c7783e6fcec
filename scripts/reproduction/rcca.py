"""The peer for coded flicker: pyntbci's reconvolution CCA, with its beta dynamic stopping.

It has two advantages over ours. Its filter is zero-phase, and its band and delay are those that do
best in a cross-validation of this session's training trials. Ours has one over it: it goes on
learning from its own selections, without cues, while the peer keeps to its calibration.
"""

from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from pyntbci.classifiers import rCCA
from pyntbci.stopping import DistributionStopping
from scipy.interpolate import CubicSpline

from fvep_speller.core.arrays import Floats
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.scoring import Trial
from fvep_speller.decoding.engine.training import edges_of
from fvep_speller.preprocessing import signal
from fvep_speller.preprocessing.dsp.filters import zero_phase
from reproduction.results import Result
from reproduction.sessions import Session

RATE_HZ, STEP, RESPONSE_S, TARGET_P = 120, 12, 0.3, 0.999
BANDS_HZ, DELAYS_S, FOLDS = ((2, 45), (6, 45), (12, 45), (4, 24)), (0.0, 0.05, 0.1), 4
TUNING_S = 4.2  # of each training trial, which is enough to rank the settings


class Epoch(NamedTuple):
    cue: str
    keys: list[str]  # those that flicker
    light: Floats  # (keys, samples) of 0 and 1
    times_s: Floats
    eeg_uv: Floats | None = None  # (channels, samples)


class Rcca:
    def __init__(self, session: Session) -> None:
        self._keys, training = len(session.keys), session.training
        epochs = _epochs(training)
        self._band, self._delay_s = max(
            product(BANDS_HZ, DELAYS_S),
            key=lambda settings: _held_out_lead(_with_eeg(epochs, training, *settings)),
        )
        self._stopping = _fitted(_with_eeg(epochs, training, self._band, self._delay_s))

    def run(
        self, recording: Recording, windows_s: Sequence[float] = (), guesses: bool = True
    ) -> Result:
        """If it `guesses`, as is usual, a trial that ends before it stops types the best key."""
        trials, rests = [], []
        epochs = _with_eeg(_epochs(recording), recording, self._band, self._delay_s)
        for span, epoch in zip(recording.spans, epochs, strict=True):
            _show(self._stopping.estimator, epoch)
            key, seconds = self._stop(epoch)
            if not span.is_trial:
                rests.append(key is not None)
                continue
            best = {str(s): self._best(epoch, s - self._delay_s) for s in windows_s}
            key = key or (self._best(epoch, seconds) if guesses else None)
            trials.append(Trial(epoch.cue, key, seconds, best))
        return Result(self._keys, trials, rests=len(rests), disturbed=sum(rests))

    def _stop(self, epoch: Epoch) -> tuple[str | None, float]:
        for end in range(2 * STEP, epoch.eeg_uv.shape[1] + 1, STEP):
            if (key := self._stopping.predict(epoch.eeg_uv[None, :, :end])[0]) >= 0:
                return epoch.keys[key], end / RATE_HZ + self._delay_s
        return None, epoch.eeg_uv.shape[1] / RATE_HZ + self._delay_s

    def _best(self, epoch: Epoch, seconds: float) -> str:
        eeg_uv = epoch.eeg_uv[None, :, : round(seconds * RATE_HZ)]
        return epoch.keys[int(np.argmax(self._stopping.estimator.decision_function(eeg_uv)))]


@cache
def rcca_for(session: Session) -> Rcca:
    return Rcca(session)


def _epochs(recording: Recording) -> list[Epoch]:
    """Without their EEG, which depends on the settings."""
    (edges, names), epochs = edges_of(recording), []
    for span in recording.spans:
        times_s = np.arange(span.begin_s, span.end_s - 1e-4, 1 / RATE_HZ)
        at = (times_s + 0.5 / RATE_HZ) * signal.RATE_HZ
        shown = edges.between(at[0] - signal.to_samples(0.02), at[-1])
        keys = sorted(set(shown.key.tolist()), key=lambda key: names[key])
        light = [
            np.r_[0.0, own.is_onset][np.searchsorted(own.at, at)]
            for own in (shown.where(shown.key == key) for key in keys)
        ]
        epochs.append(Epoch(span.cue, [names[key] for key in keys], np.array(light), times_s))
    return epochs


def _with_eeg(
    epochs: Sequence[Epoch], recording: Recording, band_hz: tuple[float, float], delay_s: float
) -> list[Epoch]:
    """An epoch ends with its trial, whatever the delay."""
    passed = zero_phase(recording.samples, recording.stream.rate_hz, *band_hz)
    eeg_at, late = CubicSpline(recording.stamps_s, passed), round(delay_s * RATE_HZ)
    return [
        x._replace(eeg_uv=eeg_at(x.times_s[late:]).T, light=x.light[:, : len(x.times_s) - late])
        for x in epochs
    ]


def _fitted(epochs: Sequence[Epoch]) -> DistributionStopping:
    """Each trial is a class of its own, since some labs show new codes in every trial."""
    length = min(epoch.light.shape[1] for epoch in epochs)
    light = np.array([epoch.light[epoch.keys.index(epoch.cue), :length] for epoch in epochs])
    rcca = rCCA(light, RATE_HZ, event="refe", onset_event=True, encoding_length=RESPONSE_S,
                gamma_m=1e-3)  # fmt: skip
    stopping = DistributionStopping(rcca, STEP / RATE_HZ, RATE_HZ, target_p=TARGET_P)
    return stopping.fit(np.array([x.eeg_uv[:, :length] for x in epochs]), np.arange(len(epochs)))


def _show(rcca: rCCA, epoch: Epoch) -> None:
    if not np.array_equal(rcca.stimulus, epoch.light):
        rcca.set_stimulus(epoch.light)


def _held_out_lead(epochs: Sequence[Epoch]) -> float:
    """The mean z score of the cued key among the others."""
    length, leads = round(TUNING_S * RATE_HZ), []
    epochs = [x._replace(eeg_uv=x.eeg_uv[:, :length], light=x.light[:, :length]) for x in epochs]
    for fold in range(FOLDS):
        rcca = _fitted([x for i, x in enumerate(epochs) if i % FOLDS != fold]).estimator
        for epoch in epochs[fold::FOLDS]:
            _show(rcca, epoch)
            scores, own = rcca.decision_function(epoch.eeg_uv[None])[0], epoch.keys.index(epoch.cue)
            others = np.delete(scores, own)
            leads.append((scores[own] - others.mean()) / others.std())
    return float(np.mean(leads))

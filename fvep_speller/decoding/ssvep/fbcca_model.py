"""The model of `fbcca`: the spatial covariance of the SSVEP at each frequency and harmonic.

`fit_steady` estimates the covariances from cued trials, and `filter_bank` turns them into spatial
filters. The phase is left free, so neither a screen's delay nor a light that another device drives
matters.

A *line* is one frequency in the spectrum. *Rows* are samples at 125 Hz, and *residuals* are the
channels after whitening.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from fvep_speller.core.arrays import Bools, Complex, Floats
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.shared.background import HZ, LaggedEeg, filter_for, fit_moments, whiten
from fvep_speller.decoding.shared.training import working_channels
from fvep_speller.decoding.ssvep import harmonics
from fvep_speller.decoding.ssvep.harmonics import HARMONICS, HIGHEST_HZ, frequency_response
from fvep_speller.preprocessing.dsp.filters import carriers

BLOCK = 2 * HZ  # rows from which one complex amplitude is estimated
NEARBY_HZ = 1.5  # calibrated frequencies this close stand in for a key's own
# Shrinkage of a key's covariance: toward that of all frequencies, and toward the identity.
POOLED_SHARE, EVEN_SHARE = 0.3, 0.1
USUAL_POWER = 0.05  # a first harmonic's whitened power without calibration; the nth has 1/n of it
LOCAL_SLACK = 1.5  # local noise up to this level is ignored, since its estimate scatters as much
BESIDE_HZ = np.array([-1.5, -0.75, 0.75, 1.5])  # offsets of the reference lines for `z_score`


@dataclass(frozen=True)
class SteadyModel(Model):
    """The calibrated SSVEP's covariances, and the background from which the noise model starts."""

    KIND = "SteadyModel"
    STORED_AS: ClassVar = {"z_score": "clarity"}

    channels: Bools  # a mask of the profile's channels that the other arrays cover
    moments: Floats  # the background's second moments, as from `fit_moments`
    frequencies_hz: Floats  # those that calibration cued
    covariances: Complex  # (frequencies, harmonics, channels, channels) of the complex amplitudes
    z_score: float  # standard errors by which the gazed frequency exceeds those beside it

    def describe(self, ch_names: Sequence[str]) -> str:
        return (
            f"On {self.channels.sum()} channels, the response at the gazed frequency stands "
            f"{max(self.z_score, 0):.0f} standard errors above the frequencies beside it."
        )


def fit_steady(
    trials: Sequence[TrainingTrial], ch_names: Sequence[str], settings: object
) -> SteadyModel:
    """Fit the noise model, then the covariance of the response at each cued frequency."""
    channels = harmonics.nearest_channels(ch_names, working_channels(trials, ch_names))
    stretches = [LaggedEeg.of(x.signal, x.begin, x.end, channels) for x in trials]
    gazed_hz = [0.0 if x.gazed is None else x.frequencies_hz[x.gazed] for x in trials]
    pairs = list(zip(stretches, gazed_hz, strict=True))
    moments = fit_moments(
        [harmonics.without_harmonics(lagged, hz) if hz else lagged for lagged, hz in pairs]
    )
    whitening_filter = filter_for(moments)
    blocks: dict[float, list[tuple[Complex, float]]] = {}
    excesses = []  # for each block, log power at the gazed frequency less that beside it
    for lagged, hz in (pair for pair in pairs if pair[1]):
        residuals, weights = whiten(lagged, whitening_filter)
        for part in np.array_split(np.arange(len(weights)), max(len(weights) // BLOCK, 1)):
            if (total := float(weights[part].sum())) > 0.2 * len(part):
                lines_hz = np.r_[hz * HARMONICS, hz + BESIDE_HZ]
                sums = carriers(lines_hz, len(part), HZ) * weights[part] @ residuals[part]
                blocks.setdefault(hz, []).append((sums[: len(HARMONICS)] / total**0.5, total))
                power = np.log(np.sum(abs(sums) ** 2, axis=1) + 1e-30)
                excesses.append(power[0] - power[len(HARMONICS) :].mean())
    frequencies_hz = np.array(sorted(blocks))
    covariances = [_covariances(blocks[hz], hz, whitening_filter) for hz in frequencies_hz]
    count = len(excesses)
    z_score = np.mean(excesses) / np.std(excesses) * count**0.5 if count > 2 else 0.0
    return SteadyModel(channels, moments, frequencies_hz, np.array(covariances), float(z_score))


def _covariances(
    blocks: list[tuple[Complex, float]], hz: float, whitening_filter: Floats
) -> Complex:
    """Return the response's covariance at the electrodes, (harmonics, channels, channels).

    Each block is a pair: its whitened Fourier coefficients (harmonics, residuals), and its total
    weight. The noise is subtracted from the eigenvalues, and the whitening is then undone.
    """
    sums = np.array([block for block, _ in blocks]).transpose(1, 2, 0)
    powers, patterns = np.linalg.eigh(sums @ _adjoint(sums) / len(blocks))
    # With few blocks, noise alone piles up in some direction.
    noise = 1 + 0.5 * sums.shape[1] / len(blocks)
    powers = np.maximum(powers - noise, 0) / np.mean([total for _, total in blocks])
    gains = frequency_response(whitening_filter, hz * HARMONICS).swapaxes(-1, -2)
    patterns = np.linalg.solve(gains, patterns)
    return np.asarray((patterns * powers[:, None]) @ _adjoint(patterns))


def filter_bank(
    model: SteadyModel | None,
    kept: Bools,
    whitening_filter: Floats,
    frequencies_hz: Floats,
    local: Complex | None,
) -> tuple[Floats, Complex]:
    """Return spatial filters for each key and harmonic, and the power expected in each.

    Parameters
    ----------
    model
        Without one, every direction is expected to have the same power.
    kept : (the model's channels,)
        A mask of those that work now.
    local : (keys, harmonics, residuals, residuals)
        The noise covariance beside each line. The filters damp directions in which it is high.

    Returns
    -------
    powers : (keys, harmonics, filters)
    filters : (keys, harmonics, residuals, filters)
    """
    count = whitening_filter.shape[1]
    lines_hz, even = np.outer(frequencies_hz, HARMONICS), np.eye(count, dtype=complex) / count
    expected = np.broadcast_to(USUAL_POWER / HARMONICS, lines_hz.shape)[..., None, None] * even
    if model is not None and len(model.frequencies_hz):
        # Whiten each covariance at its own frequency, which makes the frequencies comparable.
        known_hz = np.outer(model.frequencies_hz, HARMONICS)
        gains = frequency_response(whitening_filter, known_hz).swapaxes(-1, -2)
        known = gains @ model.covariances[:, :, kept][:, :, :, kept] @ _adjoint(gains)
        known *= (known_hz < HIGHEST_HZ)[..., None, None]
        near = 1 / (1 + (np.subtract.outer(frequencies_hz, model.frequencies_hz) / NEARBY_HZ) ** 4)
        own = np.tensordot(near / near.sum(axis=1, keepdims=True), known, 1)
        pooled = known.sum(axis=0)
        spread = POOLED_SHARE * pooled / np.maximum(_power(pooled), 1e-12) + EVEN_SHARE * even
        expected = (1 - POOLED_SHARE - EVEN_SHARE) * own + _power(own) * spread + 0.02 * expected
    damping = np.eye(count, dtype=complex)
    if local is not None:
        levels, axes = np.linalg.eigh(local)
        excess = np.sqrt(np.maximum(levels / LOCAL_SLACK, 1))
        damping = (axes / excess[..., None, :]) @ _adjoint(axes)
    powers, filters = np.linalg.eigh(damping @ expected @ damping)
    filters = damping @ filters
    return np.maximum(powers, 0) * (lines_hz < HIGHEST_HZ)[..., None], filters.conj()


def _power(covariances: Complex) -> Floats:
    """Return the trace of each matrix, as (..., 1, 1)."""
    return np.asarray(np.trace(covariances, axis1=-2, axis2=-1).real[..., None, None])


def _adjoint(matrices: Complex) -> Complex:
    return np.swapaxes(matrices, -1, -2).conj()

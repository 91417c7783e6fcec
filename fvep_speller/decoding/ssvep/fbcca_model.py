"""The model of `fbcca`: the spatial covariance of the SSVEP at each frequency and harmonic.

The phase is left free, so that a screen's delay, or a light that is not ours, does not matter.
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
from fvep_speller.decoding.ssvep.harmonics import (
    HARMONICS,
    HIGHEST_HZ,
    nearest_channels,
    passed_on,
    stripped,
)
from fvep_speller.preprocessing.dsp.filters import carriers

BLOCK = 2 * HZ
NEARBY_HZ = 1.5  # calibrated frequencies this close stand in for a key's own
POOLED_SHARE, EVEN_SHARE = 0.3, 0.1  # of the power: as at other frequencies, and in any direction
USUAL_POWER = 0.05  # whitened, of a first harmonic without calibration; the nth has 1/n of it
LOCAL_SLACK = 1.5  # the local estimate scatters by this much itself
BESIDE_HZ = np.array([-1.5, -0.75, 0.75, 1.5])


@dataclass(frozen=True)
class SteadyModel(Model):
    KIND = "SteadyModel"
    STORED_AS: ClassVar = {"z_score": "clarity"}

    channels: Bools  # those of the profile that the other arrays cover
    moments: Floats  # of the background
    frequencies_hz: Floats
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
    channels = nearest_channels(ch_names, working_channels(trials, ch_names))
    stretches = [LaggedEeg.of(x.signal, x.begin, x.end, channels) for x in trials]
    gazed_hz = [0.0 if x.gazed is None else x.frequencies_hz[x.gazed] for x in trials]
    pairs = list(zip(stretches, gazed_hz, strict=True))
    moments = fit_moments([stripped(rows, hz) if hz else rows for rows, hz in pairs])
    whitening_filter = filter_for(moments)
    frequencies_hz = np.array(sorted(set(gazed_hz) - {0.0}))
    blocks: dict[float, list[tuple[Complex, float]]] = {hz: [] for hz in frequencies_hz}
    excesses = []
    for rows, hz in (pair for pair in pairs if pair[1]):
        residuals, weights = whiten(rows, whitening_filter)
        for part in np.array_split(np.arange(len(weights)), max(len(weights) // BLOCK, 1)):
            if (total := float(weights[part].sum())) > 0.2 * len(part):
                lines_hz = np.r_[hz * HARMONICS, hz + BESIDE_HZ]
                sums = carriers(lines_hz, len(part), HZ) * weights[part] @ residuals[part]
                blocks[hz].append((sums[: len(HARMONICS)] / total**0.5, total))
                power = np.log(np.sum(abs(sums) ** 2, axis=1) + 1e-30)
                excesses.append(power[0] - power[len(HARMONICS) :].mean())
    frequencies_hz = np.array([hz for hz in frequencies_hz if blocks[hz]])
    covariances = np.array(
        [_covariances(blocks[hz], hz, whitening_filter) for hz in frequencies_hz]
    )
    z_score = np.mean(excesses) / np.std(excesses) * len(excesses) ** 0.5 if excesses[2:] else 0.0
    return SteadyModel(channels, moments, frequencies_hz, covariances, float(z_score))


def _covariances(
    blocks: list[tuple[Complex, float]], hz: float, whitening_filter: Floats
) -> Complex:
    """What exceeds the noise, taken back through the whitening."""
    sums = np.array([block for block, _ in blocks]).transpose(1, 2, 0)
    powers, patterns = np.linalg.eigh(sums @ _adjoint(sums) / len(blocks))
    # With few blocks, noise alone piles up in some direction.
    noise = 1 + 0.5 * sums.shape[1] / len(blocks)
    powers = np.maximum(powers - noise, 0) / np.mean([total for _, total in blocks])
    patterns = np.linalg.solve(
        np.swapaxes(passed_on(whitening_filter, hz * HARMONICS), -1, -2), patterns
    )
    return np.asarray((patterns * powers[:, None]) @ _adjoint(patterns))


def filter_bank(
    model: SteadyModel | None,
    kept: Bools,
    whitening_filter: Floats,
    frequencies_hz: Floats,
    local: Complex | None,
) -> tuple[Floats, Complex]:
    """For each key and harmonic, spatial filters on the residuals and the power expected in each.

    (keys, harmonics, filters) and (keys, harmonics, residuals, filters). `kept` are those of the
    model's channels that work. Where the `local` noise exceeds 1, the filters lean away from it.
    """
    count = whitening_filter.shape[1]
    lines_hz, even = np.outer(frequencies_hz, HARMONICS), np.eye(count, dtype=complex) / count
    expected = (
        np.ones_like(lines_hz)[..., None, None] * (USUAL_POWER / HARMONICS)[:, None, None] * even
    )
    if model is not None and len(model.frequencies_hz):
        # Each in the whitened space of its own frequency, where all frequencies are alike.
        passed = np.swapaxes(
            passed_on(whitening_filter, np.outer(model.frequencies_hz, HARMONICS)), -1, -2
        )
        known = passed @ model.covariances[:, :, kept][:, :, :, kept] @ _adjoint(passed)
        known *= (np.outer(model.frequencies_hz, HARMONICS) < HIGHEST_HZ)[..., None, None]
        near = 1 / (1 + (np.subtract.outer(frequencies_hz, model.frequencies_hz) / NEARBY_HZ) ** 4)
        own = np.tensordot(near / near.sum(axis=1, keepdims=True), known, 1)
        pooled = known.sum(axis=0)
        spread = POOLED_SHARE * pooled / np.maximum(_power(pooled), 1e-12) + EVEN_SHARE * even
        expected = (1 - POOLED_SHARE - EVEN_SHARE) * own + _power(own) * spread + 0.02 * expected
    damping = np.eye(count, dtype=complex)
    if local is not None:
        levels, axes = np.linalg.eigh(local)
        damping = (axes / np.sqrt(np.maximum(levels / LOCAL_SLACK, 1))[..., None, :]) @ _adjoint(
            axes
        )
    powers, filters = np.linalg.eigh(damping @ expected @ damping)
    filters = damping @ filters
    return np.maximum(powers, 0) * (lines_hz < HIGHEST_HZ)[..., None], filters.conj()


def _power(covariances: Complex) -> Floats:
    return np.asarray(np.trace(covariances, axis1=-2, axis2=-1).real[..., None, None])


def _adjoint(matrices: Complex) -> Complex:
    return np.swapaxes(matrices, -1, -2).conj()

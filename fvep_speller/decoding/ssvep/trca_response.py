"""Estimates the response to each key from whitened trials, for `trca`.

The mean of a key's few trials, which TRCA takes as its template, is mostly noise. Here it is
smoothed in three steps, each by as much as the person's own trials call for.

1. The channels are turned to the directions in which the keys' lines are strongest. With the
   whitening, that does the work of TRCA's ensemble of filters and of its filter bank.
2. Each line's amplitude is regressed over the keys' frequencies, so all keys share one response.
   The lines are the harmonics, and their mirror images at the screen's refresh rate.
3. What is left of a key's mean is kept as far as its trials agree, by a Wiener filter. That is the
   response to the flicker's start, and to the keys around.

*Rows* are samples at 125 Hz since the start of the flicker. A *line* is one frequency in the
spectrum, and a *component* is one direction among the whitened channels.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fvep_speller.core.arrays import Bools, Complex, Floats, Ints
from fvep_speller.decoding.shared.background import HZ
from fvep_speller.decoding.ssvep.harmonics import HIGHEST_HZ
from fvep_speller.decoding.ssvep.trca_model import prior_of, regressed

# A screen shows a light frame by frame, which mirrors each harmonic at the refresh rate. At other
# rates than this, these lines are measured to have no power, and drop out.
REFRESH_HZ = 60.0
HARMONICS, MIRRORED = 5, 8  # how many of each are fitted
MULTIPLES = np.r_[1 : HARMONICS + 1, 1 : MIRRORED + 1]  # of a key's frequency, for each line
LOWEST_HZ = 4.0  # of a line
COMPONENTS = 4  # the most in which a response is sought
LATENCIES_S = np.arange(0.0, 0.5, 0.002)  # the candidates for the model's `latency_s`
# The candidates for the flicker's pace, and the log likelihood by which one must beat the pace 1.
PACES, PACE_LEAD = 1 + np.arange(-40, 41) * 2.5e-4, 10.0
BLOCK = HZ  # the rows for which the agreement of trials is measured at a time
WIDTH_HZ = 0.5  # the half width of a line, as its size and phase change during a trial


@dataclass(frozen=True)
class CuedTrials:
    """Whitened trials on one grid of rows, and the flicker of the keys that they cued."""

    residuals: Floats  # (trials, rows, components)
    weights: Floats  # (trials, rows) their precision; 0 where there is no usable EEG
    gazed: Ints  # (trials,) indices of the keys
    frequencies_hz: Floats  # (keys,)
    phases_rad: Floats

    def by_key(self, values: Floats) -> Floats:
        """Sum (trials, ...) over each key's trials."""
        return np.tensordot(np.eye(len(self.frequencies_hz))[self.gazed].T, values, 1)

    @cached_property
    def sums(self) -> Floats:
        """The weighted sum of each key's trials, (keys, rows, components)."""
        return self.by_key(self.residuals * self.weights[..., None])

    @cached_property
    def totals(self) -> Floats:
        """The weights in `sums`, (keys, rows)."""
        return self.by_key(self.weights)


class Lines(NamedTuple):
    """The lines that each key may evoke."""

    hz: Floats  # (keys, lines), negative for most mirror images
    passed: Bools  # (keys, lines) those in the band that is decoded
    phasors: Complex  # (keys, lines, rows) their phases

    @classmethod
    def of(cls, trials: CuedTrials, pace: float) -> "Lines":
        hz, times_s = _lines_hz(trials), np.arange(trials.weights.shape[1]) * pace / HZ
        angles = 2 * np.pi * hz[..., None] * times_s
        angles += np.outer(trials.phases_rad, MULTIPLES)[..., None]
        return cls(hz * pace, _are_passed(hz), np.exp(1j * angles))


class KeyResponses(NamedTuple):
    """The whitened response to each key."""

    waves: Floats  # (keys, rows, components)
    amplitudes: Complex  # (keys, harmonics, components)
    latency_s: float


def pace_of(trials: CuedTrials) -> float:
    """Return the flicker's speed by the EEG's clock, where 1 is as stated.

    A program that counts frames, or an amplifier that counts samples, can be off by some parts in
    a thousand. Within a few seconds that turns a harmonic by half a cycle.
    """
    size, hz = 2 ** int(np.log2(trials.sums.shape[1]) + 5), _lines_hz(trials)
    noise = np.maximum(trials.totals.sum(axis=1), 1e-9)[:, None]
    sums = trials.sums @ _directions(trials.sums.reshape(-1, trials.sums.shape[2]))
    powers = abs(np.fft.rfft(sums, size, axis=1)) ** 2 / noise[..., None]
    passed = _are_passed(hz)
    bins = np.round(np.multiply.outer(PACES, abs(hz) * passed) * size / HZ).astype(int)
    found = powers[np.arange(len(hz))[:, None], bins] * passed[..., None]
    counts = passed.sum(axis=0)[:, None]
    levels = np.maximum(found.sum(axis=1) / np.maximum(counts, 1), 1)
    evidence = np.sum(counts * (levels - 1 - np.log(levels)), axis=(1, 2))
    return float(PACES[np.argmax(evidence + PACE_LEAD * (PACES == 1))])


def estimate(trials: CuedTrials, lines: Lines) -> KeyResponses:
    """Return the response to every key, also to one whose trials have no weight."""
    hz, totals = trials.frequencies_hz, trials.totals[..., None]
    total = np.maximum(totals.sum(axis=1), 1e-9)  # (keys, 1)
    found = 2 * lines.phasors.conj() @ trials.sums / total[..., None] * lines.passed[..., None]
    turn = _directions((found * np.sqrt(total)[..., None]).reshape(-1, found.shape[2]))
    found, sums = found @ turn, trials.sums @ turn
    noise = np.broadcast_to(4 / total, found[:, 0].shape)
    latency_s = _latency(hz, found / noise[:, None])
    waves, amplitudes = np.zeros_like(sums), np.zeros_like(found)
    for i, passed in enumerate(lines.passed.T):
        # Lines can coincide, so each is fitted to what the earlier ones have left.
        if passed.any():
            phasors = lines.phasors[:, i, None]
            left = 2 * (phasors.conj() @ (sums - totals * waves))[:, 0] / total
            prior = prior_of(hz[passed], hz[passed], np.eye(passed.sum()), MULTIPLES[i], latency_s)
            amplitudes[passed, i] = prior @ regressed(prior, left[passed], noise[passed])
            waves += (phasors.swapaxes(1, 2) * amplitudes[:, i, None]).real
    left = trials.residuals @ turn - waves[trials.gazed]
    waves += _repeated(trials, left, _line_spectra(lines.hz, amplitudes))
    return KeyResponses(waves @ turn.T, amplitudes[:, :HARMONICS] @ turn.T, latency_s)


def _lines_hz(trials: CuedTrials) -> Floats:
    is_mirrored = np.arange(len(MULTIPLES)) >= HARMONICS
    return np.asarray(np.outer(trials.frequencies_hz, MULTIPLES) - REFRESH_HZ * is_mirrored)


def _are_passed(hz: Floats) -> Bools:
    return np.asarray((abs(hz) > LOWEST_HZ) & (abs(hz) < HIGHEST_HZ))


def _directions(samples: Floats | Complex) -> Floats:
    """Return the principal axes of (samples, components) as columns: the strongest few."""
    return np.asarray(np.linalg.eigh((samples.conj().T @ samples).real)[1][:, -COMPONENTS:])


def _latency(hz: Floats, weighted: Complex) -> float:
    """Return the latency in s that brings neighbouring frequencies' harmonics best into phase."""
    fits = np.zeros(len(LATENCIES_S))
    for h in range(HARMONICS):
        turned = np.exp(2j * np.pi * (h + 1) * np.outer(LATENCIES_S, hz))
        pairs = weighted[:, h] @ weighted[:, h].conj().T * prior_of(hz, hz, 0, 1, 0)
        fits += np.sum(turned @ pairs * turned.conj(), axis=1).real
    return float(LATENCIES_S[np.argmax(fits)])


def _line_spectra(lines_hz: Floats, amplitudes: Complex) -> Floats:
    """Return each key's lines as a spectrum with the mean 1, (keys, bins of 4 blocks, 1)."""
    apart_hz = np.fft.rfftfreq(4 * BLOCK, 1 / HZ) - abs(lines_hz)[..., None]
    powers = np.sum(abs(amplitudes) ** 2, axis=2)
    powers = (powers > 0) * powers.mean(axis=0)
    spectra = np.sum(powers[..., None] / (WIDTH_HZ**2 + apart_hz**2), axis=1)[..., None]
    return np.asarray(spectra / np.maximum(spectra.mean(axis=1, keepdims=True), 1e-12))


def _repeated(trials: CuedTrials, left: Floats, line_spectra: Floats) -> Floats:
    """Return the part of `left` (trials, rows, components) that recurs in each key's trials.

    Its power is the mean product of two trials of one key, so it is 0 if no key was cued twice. Its
    spectrum is taken to be flat, with as much again around the lines. What all keys have in common
    is left out, since it shows no gaze at any of them.
    """
    weights, totals = trials.weights[..., None], trials.totals[..., None]
    common = np.sum(weights * left, axis=0) / np.maximum(weights.sum(axis=0), 1e-9)
    weighted = weights * (left - common)
    sums = trials.by_key(weighted)
    products = np.sum(sums**2, axis=0) - np.sum(weighted**2, axis=0)
    pairs = np.sum(totals**2, axis=0) - np.sum(weights**2, axis=0)
    repeated, used = np.zeros_like(sums), np.flatnonzero(weights.any(axis=(0, 2)))
    for rows in np.array_split(used, max(round(len(used) / BLOCK), 1)):
        power = np.maximum(products[rows].sum(axis=0), 0) / max(pairs[rows].sum(), 1)
        spectra = 2 * power * (1 + line_spectra)
        gains = spectra / (1 + spectra * totals[:, rows].mean(axis=1, keepdims=True))
        filtered = np.fft.irfft(gains * np.fft.rfft(sums[:, rows], 4 * BLOCK, axis=1), axis=1)
        repeated[:, rows] = filtered[:, : len(rows)]
    return repeated

"""The response to an edge, by reduced-rank regression with a smoothness prior.

For the gazed key's structure matrix M (samples, kinds of edge × lags), the EEG is modelled as

    X = M Rᵀ Aᵀ + noise,

with one to three waveforms R (components, kinds × lags) and their spatial patterns A (channels,
components). R and A are fitted in turn by generalised least squares, that is, after the noise
model has whitened both sides. R has a Gaussian process prior, whose precision follows MacKay's
evidence update. Akaike's criterion chooses the rank and the smoothness.

An *edge* is a key's onset or offset. *Lags* count samples at 125 Hz.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.decoding.reconvolution.sums import (
    DELAY_LAGS,
    KINDS,
    LAGS,
    RESPONSE_LAGS,
    SufficientStatistics,
)
from fvep_speller.decoding.shared.background import HZ, ORDER

# The candidate models: the rank, and the time in seconds over which a waveform is smooth. A weak
# response supports only the first; a strong one in real EEG has detail that the last can hold.
SHAPES = ((1, 0.016), (1, 0.008), (2, 0.010), (3, 0.007))
PENALTY = 1.3  # log likelihood per parameter: Akaike's 1, and more since the delay was searched
ROUNDS = 4  # of alternating least squares
# The prior's width for each kind of event. Calibration has few first onsets, which overfit easily.
KIND_SPREADS = (1.0, 1.0, 0.5)
WHITE_LAGS = RESPONSE_LAGS + ORDER  # a response's length after whitening
_TAPS = ORDER + 1  # of the whitening filter


def smooth_basis(
    times_s: Floats, spread: Floats, smoothness_s: float, kinds: int = KINDS
) -> Floats:
    """Return a basis for the Gaussian process prior, (KINDS * times, kinds * basis vectors).

    Standard normal mixtures of its columns are waveforms with the standard deviation `spread`
    (times,) and the length scale `smoothness_s`. Only the first `kinds` kinds of event get any.
    """
    near = np.exp(-0.5 * (np.subtract.outer(times_s, times_s) / smoothness_s) ** 2)
    values, vectors = np.linalg.eigh(near * np.outer(spread, spread))
    keep = values > 1e-3 * values[-1]
    return np.kron(np.diag(KIND_SPREADS)[:, :kinds], vectors[:, keep] * np.sqrt(values[keep]))


@cache
def _basis(smoothness_s: float) -> Floats:
    """Return the waveform basis at this smoothness; the prior is widest 60 ms after the delay."""
    times_s = np.arange(RESPONSE_LAGS) / HZ
    spread = np.interp(times_s, (0.016, 0.06, 0.15, 0.25, 0.35), (0, 1, 0.6, 0.15, 0.05))
    return smooth_basis(times_s, spread, smoothness_s)


@dataclass(frozen=True)
class Response:
    """The fitted response to an edge: a delay, spatial patterns, and a waveform for each."""

    delay: int  # lags from the marker to the first of the waveforms
    patterns: Floats  # (channels, components)
    waveforms: Floats  # (components, KINDS, RESPONSE_LAGS)
    precision: Floats  # (components,) precision of the prior; it grows for a useless component
    smoothness_s: float  # the length scale of the waveforms' prior
    freedom: float  # the effective number of parameters

    def whitened(self, whitening_filter: Floats) -> Floats:
        """Return what one edge adds to the whitened EEG, (KINDS * WHITE_LAGS, channels)."""
        taps = _taps(whitening_filter, self.patterns).reshape(-1, whitening_filter.shape[1])
        return _shifted(self.waveforms).T @ taps

    def agreement(
        self, sums: SufficientStatistics, whitening_filter: Floats
    ) -> tuple[float, float]:
        """Return match and energy in `sums`: prediction × whitened EEG, and prediction²."""
        rows, kernel = _lag_indices(self.delay, WHITE_LAGS), self.whitened(whitening_filter)
        match = np.sum(kernel * (sums.cross[rows] @ whitening_filter))
        return float(match), float(np.sum(kernel * (sums.design[np.ix_(rows, rows)] @ kernel)))


def fit_response(sums: SufficientStatistics, whitening_filter: Floats, moments: Floats) -> Response:
    """Fit each rank and smoothness in `SHAPES`, and return the best by penalised likelihood."""
    delay, patterns = _first_guess(sums, whitening_filter, moments)
    fits = []
    for count, smoothness_s in SHAPES:
        if count <= len(patterns):
            waveforms, precision = np.zeros((count, KINDS, RESPONSE_LAGS)), np.full(count, 30.0)
            response = Response(delay, patterns[:, :count], waveforms, precision, smoothness_s, 0.0)
            for _ in range(ROUNDS):
                response = refine(response, sums, whitening_filter)
            match, energy = response.agreement(sums, whitening_filter)
            fits.append((match - energy / 2 - PENALTY * response.freedom, response))
    return max(fits, key=lambda fit: fit[0])[1]


def _first_guess(
    sums: SufficientStatistics, whitening_filter: Floats, moments: Floats
) -> tuple[int, Floats]:
    """Return the delay at which one component explains most, and patterns to start from.

    The patterns are (channels, channels), with the strongest in the first column.
    """
    cross, basis = sums.cross @ whitening_filter, _basis(0.010)
    found = []
    for delay in range(0, DELAY_LAGS + 1, 2):
        rows = _lag_indices(delay, RESPONSE_LAGS)
        design = basis.T @ sums.design[np.ix_(rows, rows)] @ basis
        fitted = basis.T @ cross[rows]
        precision = 0.5 * np.trace(design) / len(design) + 1e-9
        explained = fitted.T @ np.linalg.solve(design + precision * np.eye(len(design)), fitted)
        found.append((np.linalg.eigvalsh(explained)[-1], delay, explained))
    _, delay, explained = max(found, key=lambda item: item[0])
    directions = np.linalg.eigh(explained)[1][:, ::-1]
    return delay, moments[: len(explained)] @ whitening_filter @ directions


def refine(response: Response, sums: SufficientStatistics, whitening_filter: Floats) -> Response:
    """Run one round of alternating least squares: refit the waveforms, then the patterns."""
    rows = _lag_indices(response.delay, WHITE_LAGS)
    design, cross = sums.design[np.ix_(rows, rows)], sums.cross[rows] @ whitening_filter
    sizes = np.linalg.norm(_taps(whitening_filter, response.patterns), axis=(0, 2))
    response = replace(response, patterns=response.patterns / np.maximum(sizes, 1e-12))
    response = _fit_waveforms(response, whitening_filter, design, cross)
    patterns = _fit_patterns(response.waveforms, response.patterns, whitening_filter, design, cross)
    return replace(response, patterns=patterns)


def energy_in(sums: SufficientStatistics, response: Response, whitening_filter: Floats) -> float:
    """Return the sum of squares of the response's whitened prediction for the data in `sums`."""
    return response.agreement(sums, whitening_filter)[1]


def with_new_patterns(
    response: Response,
    start: Response,
    old: SufficientStatistics,
    new: SufficientStatistics,
    whitening_filter: Floats,
    worth: float,
) -> Response:
    """Return `response` with its spatial patterns refitted to the `new` sums.

    The waveforms stay, since a moved cap does not change them. The prior is centred on the response
    `start`. It is made from the `old` sums, scaled down to an energy of at most `worth` for each
    number in the patterns.
    """
    rows, before = _lag_indices(response.delay, WHITE_LAGS), _lag_indices(start.delay, WHITE_LAGS)
    share = min(
        worth * response.patterns.size / max(energy_in(old, start, whitening_filter), 1e-9), 1
    )
    design = share * old.design[np.ix_(rows, rows)] + new.design[np.ix_(rows, rows)]
    pull = share * old.design[np.ix_(rows, before)] @ start.whitened(whitening_filter)
    cross = pull + new.cross[rows] @ whitening_filter
    patterns = _fit_patterns(response.waveforms, response.patterns, whitening_filter, design, cross)
    return replace(response, patterns=patterns)


def _fit_waveforms(
    response: Response, whitening_filter: Floats, design: Floats, cross: Floats
) -> Response:
    """Refit the waveforms and their prior's precision, with the patterns fixed.

    `design` (KINDS * WHITE_LAGS, KINDS * WHITE_LAGS) and the whitened `cross` (KINDS * WHITE_LAGS,
    channels) are the sufficient statistics at the response's delay.
    """
    taps, basis = _taps(whitening_filter, response.patterns), _basis(response.smoothness_s)
    count, size = taps.shape[1], basis.shape[1]
    blocks = design.reshape(KINDS, WHITE_LAGS, KINDS, WHITE_LAGS)
    # The normal matrix sums, over all pairs of taps, the design shifted by one tap along its rows
    # and by the other along its columns.
    overlap = np.einsum("irc,jsc->rsji", taps, taps)
    half = np.tensordot(overlap, sliding_window_view(blocks, RESPONSE_LAGS, axis=1), (3, 1))
    normal = sum(half[:, :, j, :, :, j : j + RESPONSE_LAGS] for j in range(_TAPS))
    normal = np.transpose(normal, (0, 1, 2, 5, 3, 4)).reshape(count, count, len(basis), -1)
    normal = (basis.T @ normal @ basis).transpose(0, 2, 1, 3).reshape(count * size, -1)
    windows = sliding_window_view(cross.reshape(KINDS, WHITE_LAGS, -1), RESPONSE_LAGS, axis=1)
    target = np.einsum("kjcl,jrc->rkl", windows, taps).reshape(count, -1) @ basis
    covariance = np.linalg.inv(normal + np.diag(np.repeat(response.precision, size)))
    weights = (covariance @ target.ravel()).reshape(count, size)
    # MacKay's update: the prior's width follows what the data have determined.
    determined = size - response.precision * np.diag(covariance).reshape(count, size).sum(axis=1)
    return replace(
        response,
        waveforms=(weights @ basis.T).reshape(count, KINDS, -1),
        precision=np.clip(determined / (np.sum(weights**2, axis=1) + 1e-12), 1e-2, 1e5),
        freedom=float(determined.sum()) + response.patterns.size - count,
    )


def _fit_patterns(
    waveforms: Floats, patterns: Floats, whitening_filter: Floats, design: Floats, cross: Floats
) -> Floats:
    """Return the least-squares patterns (channels, components), with the waveforms fixed."""
    channels, count = patterns.shape
    shifted = _shifted(waveforms)
    overlap = (shifted @ design @ shifted.T).reshape(_TAPS, count, _TAPS, count)
    taps = whitening_filter.reshape(_TAPS, channels, channels)
    mixed = np.tensordot(overlap, taps, (0, 0))  # (r, j, s, channel, residual)
    normal = np.tensordot(mixed, taps, ((1, 4), (0, 2))).transpose(0, 2, 1, 3)
    normal = normal.reshape(count * channels, -1)
    target = np.einsum("jrc,jac->ra", (shifted @ cross).reshape(_TAPS, count, -1), taps).ravel()
    # A slight ridge toward the old patterns keeps a pattern finite when its waveform is zero.
    ridge = 1e-7 * np.trace(normal) / len(normal) + 1e-12
    normal = normal + ridge * np.eye(len(normal))
    solved = np.linalg.solve(normal, target + ridge * patterns.T.ravel())
    return solved.reshape(count, channels).T


def _lag_indices(delay: int, lags: int) -> Ints:
    """Return the indices into the sums of `lags` lags from `delay` on, for each kind of event."""
    return np.add.outer(LAGS * np.arange(KINDS), delay + np.arange(lags)).ravel()


def _taps(whitening_filter: Floats, patterns: Floats) -> Floats:
    """Return each pattern through each whitening tap, (taps, components, channels)."""
    return patterns.T @ whitening_filter.reshape(_TAPS, len(patterns), -1)


def _shifted(waveforms: Floats) -> Floats:
    """Return the waveforms delayed by each tap, (taps * components, KINDS * WHITE_LAGS)."""
    shifted = np.zeros((_TAPS, len(waveforms), KINDS, WHITE_LAGS))
    for tap in range(_TAPS):
        shifted[tap, :, :, tap : tap + RESPONSE_LAGS] = waveforms
    return shifted.reshape(_TAPS * len(waveforms), -1)

"""The response to an edge, by reduced-rank regression with a learned prior.

For the gazed key's structure matrix M (samples, kinds of edge × lags), the EEG is modelled as

    X = M Rᵀ Aᵀ + noise,

with up to four waveforms R (components, kinds × lags) and their spatial patterns A (channels,
components). R and A are fitted in turn by generalised least squares, that is, after the noise
model has whitened both sides. R has the Gaussian prior of the module `prior`, whose precision
follows MacKay's evidence update. A component is shrunk by how much of it noise alone could have
given, and dropped when nothing is left.

An *edge* is a key's onset or offset. *Lags* count samples at 125 Hz.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.decoding.reconvolution import prior
from fvep_speller.decoding.reconvolution.sums import (
    DELAY_LAGS,
    KINDS,
    LAGS,
    RESPONSE_LAGS,
    SufficientStatistics,
)
from fvep_speller.decoding.shared.background import ORDER

COMPONENTS = 4  # at most
ROUNDS = 5  # of alternating least squares
# A component is halved when its energy is this many times its effective number of parameters.
SHRINKAGE = 3.0
WHITE_LAGS = RESPONSE_LAGS + ORDER  # a response's length after whitening
_TAPS = ORDER + 1  # of the whitening filter


@dataclass(frozen=True)
class Response:
    """The fitted response to an edge: a delay, spatial patterns, and a waveform for each."""

    delay: int  # lags from the marker to the first of the waveforms
    patterns: Floats  # (channels, components)
    waveforms: Floats  # (components, KINDS, RESPONSE_LAGS)
    precision: Floats  # (components,) precision of the prior; it grows for a useless component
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
    """Search the delay, and fit a response from nothing."""
    delay, patterns = _first_guess(sums, whitening_filter, moments)
    count = min(COMPONENTS, len(patterns))
    waveforms = np.zeros((count, KINDS, RESPONSE_LAGS))
    response = Response(delay, patterns[:, :count], waveforms, np.full(count, 30.0), 0.0)
    for _ in range(ROUNDS):
        response = refine(response, sums, whitening_filter)
    return response


def _first_guess(
    sums: SufficientStatistics, whitening_filter: Floats, moments: Floats
) -> tuple[int, Floats]:
    """Return the delay at which one component explains most, and patterns to start from.

    The patterns are (channels, channels), with the strongest in the first column.
    """
    cross = sums.cross @ whitening_filter
    basis = prior.roughly_whitened().reshape(KINDS * RESPONSE_LAGS, -1)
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
    response, weights, covariance = waveform_posterior(response, sums, whitening_filter)
    count, size = weights.shape
    waveforms = (weights @ prior.waveform_basis().T).reshape(count, KINDS, -1)
    # MacKay's update: the prior's width follows what the data have determined.
    determined = size - response.precision * np.diag(covariance).reshape(count, size).sum(axis=1)
    precision = np.clip(determined / (np.sum(weights**2, axis=1) + 1e-12), 1e-2, 1e5)
    rows, freedom = _lag_indices(response.delay, WHITE_LAGS), determined + len(response.patterns)
    design, cross = sums.design[np.ix_(rows, rows)], sums.cross[rows] @ whitening_filter
    patterns, energies = _fit_patterns(
        waveforms, response.patterns, whitening_filter, design, cross, SHRINKAGE * freedom
    )
    kept = energies >= min(energies.max(), 1)
    return Response(
        response.delay, patterns[:, kept], waveforms[kept], precision[kept], freedom[kept].sum()
    )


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
    fitted = _fit_patterns(response.waveforms, response.patterns, whitening_filter, design, cross)
    return replace(response, patterns=fitted[0])


def waveform_posterior(
    response: Response, sums: SufficientStatistics, whitening_filter: Floats
) -> tuple[Response, Floats, Floats]:
    """Return the posterior of the waveforms' weights on the prior's basis, given the patterns.

    Returns
    -------
    response
        With each pattern scaled to a whitened length of 1, which the weights assume.
    mean : (components, vectors)
    covariance : (components * vectors, components * vectors)
    """
    sizes = np.linalg.norm(_taps(whitening_filter, response.patterns), axis=(0, 2))
    response = replace(response, patterns=response.patterns / np.maximum(sizes, 1e-12))
    rows = _lag_indices(response.delay, WHITE_LAGS)
    design, cross = sums.design[np.ix_(rows, rows)], sums.cross[rows] @ whitening_filter
    taps, basis = _taps(whitening_filter, response.patterns), prior.waveform_basis()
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
    return response, (covariance @ target.ravel()).reshape(count, size), covariance


def _fit_patterns(
    waveforms: Floats,
    patterns: Floats,
    whitening_filter: Floats,
    design: Floats,
    cross: Floats,
    halving: Floats | float = 0.0,
) -> tuple[Floats, Floats]:
    """Refit the patterns (channels, components), and return them with each component's energy.

    A component whose energy is `halving` is shrunk to half, and a weaker one far more.
    """
    channels, count = patterns.shape
    shifted = _shifted(waveforms)
    overlap = (shifted @ design @ shifted.T).reshape(_TAPS, count, _TAPS, count)
    taps = whitening_filter.reshape(_TAPS, channels, channels)
    mixed = np.tensordot(overlap, taps, (0, 0))  # (r, j, s, channel, residual)
    normal = np.tensordot(mixed, taps, ((1, 4), (0, 2))).transpose(0, 2, 1, 3)
    each = np.arange(count)
    own = normal[each, :, each]  # (components, channels, channels)
    before = np.einsum("cr,rcd,dr->r", patterns, own, patterns)
    normal[each, :, each] = own * (1 + (halving / (before + 1e-6)) ** 2)[:, None, None]
    normal = normal.reshape(count * channels, -1)
    target = np.einsum("jrc,jac->ra", (shifted @ cross).reshape(_TAPS, count, -1), taps).ravel()
    # A slight ridge toward the old patterns keeps a pattern finite when its waveform is zero.
    ridge = 1e-7 * np.einsum("rcc->", own) / len(normal) + 1e-12
    normal = normal + ridge * np.eye(len(normal))
    solved = np.linalg.solve(normal, target + ridge * patterns.T.ravel()).reshape(count, channels)
    return solved.T, np.einsum("rc,rcd,rd->r", solved, own, solved)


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

"""Learns the prior of `sequential`'s waveforms, and lets a study leave a lab out of it."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cache
from pathlib import Path
from unittest.mock import patch

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.decoding.reconvolution import cold_start, prior
from fvep_speller.decoding.reconvolution.model import fit_edges
from fvep_speller.decoding.reconvolution.response import waveform_posterior
from fvep_speller.decoding.reconvolution.sums import KINDS, RESPONSE_LAGS
from fvep_speller.decoding.shared.background import HZ, filter_for
from reproduction import data
from reproduction.results import Rows
from reproduction.sessions import LABS, Session

# MindAffect's repository has two licences, and does not say which covers its recordings.
CREDITS = {
    "Thielen": "People 1 to 3 of Thielen, Marsman, Farquhar and Desain 2021, "
    "doi 10.1088/1741-2552/abecef, as shipped in pyntbci 1.8.3; BSD 3-clause licence.",
    "Donders": "Jordy Thielen, the tutorial data of pyntbci 1.8.3; BSD 3-clause licence.",
    "Dareplane": "Matthias Dold and Jordy Thielen, dp-cvep-decoder; MIT licence.",
    "OpenVEP": "Simon Fei, OpenVEP; MIT licence.",
}
# The share of slow waves in the prior. Fast codes say little about them, and flashes evoke them.
SLOW_SHARE = 0.67
FAST_S, SLOW_S = 0.008, 0.018  # the length scales of the first guess, and of those slow waves
JITTER_LAGS = 1.5  # the standard deviation of the error in a fitted delay


def _smooth(length_scale_s: float) -> Floats:
    """The covariance of smooth waveforms that are largest 60 ms after the delay."""
    times_s = np.arange(RESPONSE_LAGS) / HZ
    spread = np.interp(times_s, (0.016, 0.06, 0.15, 0.25, 0.35), (0, 1, 0.6, 0.15, 0.05))
    near = np.exp(-0.5 * (np.subtract.outer(times_s, times_s) / length_scale_s) ** 2)
    return np.kron(np.diag([1, 1, 0.25]), near * np.outer(spread, spread))


@contextmanager
def using(basis: Floats) -> Iterator[None]:
    """Put this basis in the place of the shipped one."""
    with patch.object(prior, "waveform_basis", lambda: basis):
        cold_start.search_basis.cache_clear()
        yield
    cold_start.search_basis.cache_clear()


@cache
def _moments(session: Session) -> Floats:
    """The posterior second moments of the two strongest waveforms, under a smooth prior.

    So this is one step of expectation maximisation, and what the codes cannot show stays as it was.
    """
    basis = prior.basis_of(_smooth(FAST_S))
    with using(basis):
        model = fit_edges(session.trials.trials, session.trials.ch_names, None)
        _, mean, covariance = waveform_posterior(
            model.response, model.sums, filter_for(model.moments)
        )
    blocks = covariance.reshape(*mean.shape, *mean.shape)
    return np.mean(
        [
            model.precision[i] * basis @ (np.outer(mean[i], mean[i]) + blocks[i, :, i]) @ basis.T
            for i in np.argsort(model.precision)[:2]
        ],
        axis=0,
    )


@cache
def learned(without: str = "", slow_share: float = SLOW_SHARE) -> Floats:
    """The basis from the credited labs that are at hand, but for one."""
    sessions = []
    for lab in CREDITS:
        with suppress(data.Missing):
            sessions += LABS[lab]() if lab != without else []
    found = np.mean(list(map(_moments, sessions)), axis=0)
    lags = np.arange(-2, 3)
    weights = np.exp(-0.5 * (lags / JITTER_LAGS) ** 2)
    moves = [np.kron(np.eye(KINDS), np.eye(RESPONSE_LAGS, k=lag)) for lag in lags]
    found = np.average([move @ found @ move.T for move in moves], axis=0, weights=weights)
    return prior.basis_of(3 * ((1 - slow_share) * found + slow_share * _smooth(SLOW_S)))


def without(lab: str) -> AbstractContextManager[None]:
    """Use a prior that has not seen this lab."""
    return using(learned(lab))


def rebuild() -> Rows:
    """Rebuild the file that the product ships, from every credited lab."""
    count = sum(len(LABS[lab]()) for lab in CREDITS)  # raises if one is missing
    path, basis = Path(prior.__file__).with_name(prior.FILE), learned()
    np.savez_compressed(path, basis=basis.astype(np.float32), credits=list(CREDITS.values()))
    yield ["File", "Sessions", "Basis vectors", "Bytes"]
    yield [path.name, count, basis.shape[1], path.stat().st_size]

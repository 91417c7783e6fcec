"""Chooses the constants of `sequential`'s response model, with each lab left out in turn.

Only three are chosen so: the number of components, the shrinkage and the slow share. A slow share
of 1 leaves out all that the prior has learned.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from scipy.special import log_softmax

from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.decoding.reconvolution import response
from fvep_speller.decoding.reconvolution.matched_filter import MatchedFilter, predictions
from fvep_speller.decoding.reconvolution.model import EdgeModel, fit_edges
from fvep_speller.decoding.shared.background import LaggedEeg, filter_for, whiten
from fvep_speller.preprocessing.signal import to_samples
from reproduction import prior
from reproduction.results import Rows
from reproduction.sessions import LABS, Session

WINDOW, CALIBRATION = to_samples(1.05), to_samples(42)  # of a test, and of a short calibration


class Constants(NamedTuple):
    components: int = response.COMPONENTS
    shrinkage: float = response.SHRINKAGE
    slow_share: float = prior.SLOW_SHARE  # 1 leaves out all that was learned


SHIPPED = Constants()
CANDIDATES = [
    SHIPPED,
    *(SHIPPED._replace(components=x) for x in (1, 2)),
    *(SHIPPED._replace(shrinkage=x) for x in (0, 1, 2)),
    *(SHIPPED._replace(slow_share=x) for x in (0.2, 1)),
]


def constants() -> Rows:
    """Bits about the key in 1.05 s, after 42 s of calibration, with the lab out of the prior."""
    bits = np.array([[_of_lab(lab, x) for lab in LABS] for x in CANDIDATES])
    yield ["Components", "Shrinkage", "Slow share", *LABS, "Mean"]
    for candidate, row in zip(CANDIDATES, bits, strict=True):
        yield [*candidate, *(f"{x:.2f}" for x in (*row, row.mean()))]
    chosen = np.argmax(bits.sum(axis=1, keepdims=True) - bits, axis=0)
    row = bits[chosen, np.arange(len(LABS))]
    yield ["The best row on the other labs", "", "", *(f"{x:.2f}" for x in (*row, row.mean()))]


def _of_lab(lab: str, constants: Constants) -> float:
    with (
        prior.using(prior.learned(lab, constants.slow_share)),
        patch.multiple(response, COMPONENTS=constants.components, SHRINKAGE=constants.shrinkage),
    ):
        return float(np.mean([np.mean(list(_bits(session))) for session in LABS[lab]()]))


def _bits(session: Session) -> Iterator[float]:
    """For each window of the test: log2 of the gazed key's posterior over its prior."""
    trials, count = session.trials.trials, session.training_trials
    short = [replace(x, end=min(x.end, x.begin + CALIBRATION // count)) for x in trials[:count]]
    model = fit_edges(short, session.trials.ch_names, None)
    for trial in trials[count:]:
        for begin in range(trial.begin, trial.end - WINDOW + 1, WINDOW)[:4]:
            yield _in_window(model, trial, begin)


def _in_window(model: EdgeModel, trial: TrainingTrial, begin: int) -> float:
    whitening_filter, keys = filter_for(model.moments), int(trial.edges.key.max()) + 1
    lagged = LaggedEeg.of(trial.signal, begin, begin + WINDOW, model.channels)
    kernel = model.gain * model.response.whitened(whitening_filter)
    edges = trial.edges.between(begin - 2 * WINDOW, begin + WINDOW)
    expected = predictions(lagged, edges, keys, model.delay, kernel, np.zeros(1, int))
    matched = MatchedFilter(*expected, *whiten(lagged, whitening_filter))
    posterior = log_softmax(matched.match[0] - matched.energy[0] / 2)[trial.gazed]
    return float((posterior + np.log(keys)) / np.log(2))

"""The decoder behind `sequential` and `trca`: a likelihood, with Bayesian dynamic stopping.

Ten times a second the `Likelihood` says how well each target explains the newest EEG, and
`Stopping` adds that up until one target is sure enough to be selected.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.base import LOG_ODDS, DecoderSetup, Drift, Evidence
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.shared.gaze import GazeTiming
from fvep_speller.decoding.shared.stopping import OPENING_ODDS, Stopping
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

STEP = to_samples(0.1)
STEP_S = STEP / RATE_HZ


class StepEvidence(NamedTuple):
    """What a likelihood makes of the EEG from sample `begin` up to now."""

    begin: int
    log_ratios: Floats  # (delays, targets + 1), as `Stopping.add` takes them
    energy: Floats  # (targets,) of each predicted response; 0 without usable EEG or flicker


class Likelihood:
    """A model of the EEG under a gaze at each target. Times are sample indices.

    It is built from the decoder's settings, its model, a `DecoderSetup`, and the `Stopping` whose
    posterior over delays it reads and sets.
    """

    def restart(self, since: int, prior: Floats) -> None:
        """Begin a selection. This comes just before `Stopping.restart`."""
        raise NotImplementedError

    def adapt(self, buffer: RingBuffer, now: int) -> None:
        """Follow the background and learn from earlier selections. Called at every step."""
        raise NotImplementedError

    def step(self, buffer: RingBuffer, now: int) -> StepEvidence:
        """Return the evidence in the EEG since the last step."""
        raise NotImplementedError

    def conclude(self, buffer: RingBuffer, now: int, evidence: Evidence) -> Evidence:
        """Add what the monitor shows to a step's result. It may withdraw the selection."""
        raise NotImplementedError

    def score(self, buffer: RingBuffer, begin: int, now: int) -> Floats:
        """Return (targets,) log likelihood ratios of one stretch. Changes nothing."""
        raise NotImplementedError

    def search(self, buffer: RingBuffer, now: int, restart: Callable[[], None]) -> Evidence | None:
        """Take the place of `step` while there is no model yet; else return None."""
        return None

    def learned(self) -> Any:
        """Return the model with what the selections have added; None if they add nothing."""

    def unlearn(self, at: int) -> None:
        """Forget the selection that was made at this sample."""

    def move_to(self, shift_ms: float) -> None:
        """Start from this change of delay since the calibration."""

    def drift(self) -> Drift:
        """Return how delay and response size have changed."""
        return Drift()


class BayesianDecoder:
    """A `Decoder` for any likelihood. Its settings need `error_rate`, `shortest_s`, `caution`."""

    step = STEP

    def __init__(
        self, likelihood: Callable[..., Likelihood], settings: Any, model: Any, setup: DecoderSetup
    ) -> None:
        timing, count = GazeTiming(settings.shortest_s, settings.caution), setup.keys
        self._stopping = Stopping(count, settings.error_rate, timing, STEP_S)
        self.likelihood = own = likelihood(settings, model, setup, self._stopping)
        self.observe, self.learned, self.unlearn = own.adapt, own.learned, own.unlearn
        self.move_to, self.drift = own.move_to, own.drift
        self.restart(0, np.full(count, 1 / count), np.zeros(count, bool))

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        self._prior, self._costly = prior, costly
        self.likelihood.restart(since, prior)
        self._stopping.restart(since, prior, costly)

    def expect(self, no_key: float | None) -> None:
        self._stopping.opening_odds = OPENING_ODDS if no_key is None else 1 / no_key - 1

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        likelihood, stopping = self.likelihood, self._stopping
        likelihood.adapt(buffer, now)
        restart = partial(self.restart, now, self._prior, self._costly)
        if searched := likelihood.search(buffer, now, restart):
            return searched
        begin, log_ratios, energy = likelihood.step(buffer, now)
        scores = stopping.add(log_ratios, begin)
        best = int(np.argmax(scores))
        filling = (best, stopping.progress(best, scores[best]))
        evidence = Evidence(scores, LOG_ODDS, threshold=stopping.threshold, filling=filling)
        if (
            scores[best] >= stopping.threshold
            and stopping.is_long_enough(best)
            and energy[best] > 0
        ):
            evidence = replace(evidence, selected=best)
        return likelihood.conclude(buffer, now, evidence)

    def score(self, buffer: RingBuffer, begin: int, now: int, epochs: int | None) -> Floats:
        return self.likelihood.score(buffer, begin, now)

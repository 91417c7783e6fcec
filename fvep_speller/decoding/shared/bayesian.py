"""The decoder behind `sequential` and `trca`: a likelihood, with Bayesian dynamic stopping.

Ten times a second the `Likelihood` says how well each target explains the newest EEG, and
`Stopping` adds that up until one target is sure enough to be selected.

A *target* is a key. A *step* is one such update. The *delay* is the time from a marker to the
response; several candidate shifts of it are weighed at once. Times are sample indices at 250 Hz.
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

STEP = to_samples(0.1)  # samples between two steps
STEP_S = STEP / RATE_HZ


class StepEvidence(NamedTuple):
    """The log likelihood ratios of the EEG from sample `begin` up to now."""

    begin: int
    # (delays, targets + 1), each against background EEG alone. The extra last column is for a
    # response to flicker that matches no target.
    log_ratios: Floats
    # (targets,) the sum of squares of each target's whitened predicted response. It is 0 without
    # usable EEG or flicker, and such a target cannot be selected.
    energy: Floats
    # (delays, targets) the same on the scale of `log_ratios`, if looks may be weak.
    scaled_energy: Floats | None = None


class Likelihood:
    """A model of the EEG under a gaze at each target. Times are sample indices.

    It is built from the decoder's settings, its model, a `DecoderSetup`, and the `Stopping` whose
    posterior over delays it reads and sets.
    """

    # The prior rate at which a person at rest begins to call, whatever the language model expects.
    # It is multiplied by `caution`, which therefore does not slow such a call.
    CALLS_PER_S = 0.0

    def restart(self, since: int, prior: Floats) -> None:
        """Begin a selection at sample `since`. This is called just before `Stopping.restart`.

        `prior`, shape (targets,), is each target's probability of being next.
        """
        raise NotImplementedError

    def adapt(self, buffer: RingBuffer, now: int) -> None:
        """Update the noise model and learn from earlier selections. Called at every step."""
        raise NotImplementedError

    def step(self, buffer: RingBuffer, now: int) -> StepEvidence:
        """Return the evidence in the EEG since the last step."""
        raise NotImplementedError

    def conclude(self, buffer: RingBuffer, now: int, evidence: Evidence) -> Evidence:
        """Return `evidence` with plots and a status for the monitor (the operator's window).

        It may also veto the selection, by setting `selected` to None.
        """
        raise NotImplementedError

    def score(self, buffer: RingBuffer, begin: int, now: int) -> Floats:
        """Return (targets,) log likelihood ratios of one stretch. Changes nothing."""
        raise NotImplementedError

    def search(self, buffer: RingBuffer, now: int, restart: Callable[[], None]) -> Evidence | None:
        """Decode without a model, in the place of `step`. Return None once there is a model.

        Calling `restart` begins the present selection again from `now`.
        """
        return None

    def learned(self) -> Any:
        """Return the model with what the selections have added; None if they add nothing."""

    def unlearn(self, at: int) -> None:
        """Forget the selection that was made at this sample."""

    def move_to(self, shift_ms: float) -> None:
        """Start from a delay that is `shift_ms` longer than at calibration."""

    def drift(self) -> Drift:
        """Return how delay and response size have changed."""
        return Drift()


class BayesianDecoder:
    """A `Decoder` for any likelihood.

    `settings` must have `error_rate` (the accepted probability of a wrong selection), `shortest_s`
    (the shortest look that selects) and `caution`. That divides the error rate of a *costly* key:
    one whose mistaken selection is hard to undo, such as Enter.

    `observe` is the likelihood's `adapt`. `learned`, `unlearn`, `move_to` and `drift` are its
    methods of those names, and `set_paces` is that of `Stopping`.
    """

    step = STEP

    def __init__(
        self, likelihood: Callable[..., Likelihood], settings: Any, model: Any, setup: DecoderSetup
    ) -> None:
        timing, count = GazeTiming(settings.shortest_s, settings.caution), setup.keys
        self._stopping = Stopping(count, settings.error_rate, timing, STEP_S)
        self.likelihood = own = likelihood(settings, model, setup, self._stopping)
        self._calls_per_s = own.CALLS_PER_S * settings.caution
        self.observe, self.learned, self.unlearn = own.adapt, own.learned, own.unlearn
        self.move_to, self.drift, self.set_paces = own.move_to, own.drift, self._stopping.set_paces
        self.restart(0, np.full(count, 1 / count), np.zeros(count, bool))

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        """Reset the posterior to `prior`, and count evidence from sample `since` on."""
        self._prior, self._costly = prior, costly
        self.likelihood.restart(since, prior)
        self._stopping.restart(since, prior, costly)

    def set_costly(self, costly: Bools) -> None:
        self._costly = costly
        self._stopping.set_costly(costly)

    def expect(self, no_key: float | None, helps: Bools) -> None:
        """Set the prior probability that the person is not selecting, for the next `restart`.

        `no_key` is in (0, 1); None means 1/6. `helps`, shape (targets,), marks HELP.
        """
        self._stopping.calls_per_s = np.where(helps, self._calls_per_s, 0.0)
        self._stopping.opening_odds = OPENING_ODDS if no_key is None else 1 / no_key - 1

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        """Add the newest EEG to the posterior, and return each target's log odds.

        The best target is selected once it reaches the threshold and the look has lasted long
        enough.
        """
        likelihood, stopping = self.likelihood, self._stopping
        likelihood.adapt(buffer, now)
        restart = partial(self.restart, now, self._prior, self._costly)
        if searched := likelihood.search(buffer, now, restart):
            return searched
        begin, log_ratios, energy, scaled_energy = likelihood.step(buffer, now)
        scores = stopping.add(log_ratios, begin, scaled_energy)
        best = int(np.argmax(scores))
        # The key's progress bar, from 0 to 1.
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
        """Return (targets,) log likelihood ratios from `begin` to `now`. Ignores `epochs`."""
        return self.likelihood.score(buffer, begin, now)

"""`ica`: VEP averaging after an ICA spatial filter, with asynchronous control.

It joins the ICA of Lee et al. 2006 with the onset and offset peaks of Lee et al. 2008, for random
flashes and for codes. FastICA gives the unmixing matrix W (components, channels). With a the
calibrated spatial pattern, m = W a says how much of the response each component carries, and the
spatial filter is

    w = Σᵢ mᵢ Wᵢ / Σᵢ mᵢ²

over the fewest components that carry 97% of Σ mᵢ². A key's score is the peak-to-valley amplitude
of its average less the other keys' mean, as a z score among surrogate sequences. To be typed, a key
must win three times running, reach `guard`, lead the next key by 1, and have 40% of the calibrated
amplitude.

An *edge* is a key's onset or offset. A *costly* key is one whose mistaken selection is hard to
undo, such as Enter; it needs a higher score.
"""

import math
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from annotated_types import Interval

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.averaging import decoder, oz
from fvep_speller.decoding.averaging.adapting import ChannelAmplitudes, adapted
from fvep_speller.decoding.averaging.amplitudes import (
    STEP_S,
    EpochAmplitudes,
    KeyAmplitudes,
    key_amplitudes,
    look_log_ratios,
)
from fvep_speller.decoding.averaging.averaging import Trace, average_epochs
from fvep_speller.decoding.averaging.decoder import NO_SIGNAL, STEP, WINS_NEEDED, Streak
from fvep_speller.decoding.averaging.model import PeakModel, smooth
from fvep_speller.decoding.averaging.oz import RunningIca, SpatialFilter, Unmixer
from fvep_speller.decoding.averaging.pairs import PairModel
from fvep_speller.decoding.averaging.tracking import PeakTracker
from fvep_speller.decoding.base import DecoderSetup, Drift, Evidence
from fvep_speller.decoding.buffer import Edges, RingBuffer
from fvep_speller.decoding.shared import gaze
from fvep_speller.decoding.shared.delays import Delay
from fvep_speller.preprocessing.dsp.ica import fewest_carrying
from fvep_speller.preprocessing.dsp.spatial import over_channels, robust_covariance
from fvep_speller.preprocessing.signal import Signal, to_samples

TEMPLATE_SHARE = 0.97  # of the template's power, which the chosen components must carry
PRIOR_SAMPLES = to_samples(4)  # weight of calibration's covariance, which steadies the first 20 s
# The *register* is the set of recent epochs that are averaged. It holds as many as the gazed key
# needs, but spans no less and no more than these times: 8 and 50 epochs of Lee's flashes.
REGISTER = (to_samples(3.7), to_samples(23))
MOST_EPOCHS = 1000  # enough for a code of 60 bits a second in the longest register
LEAD = 1.0  # the z score by which a key must lead: a gaze between two keys types neither
LEAST_SIZE = 0.4  # of the calibrated response: a key at the edge of vision gives less
KEPT_A_KEY = 0.95  # the forgetting factor per typed key, in adapting the spatial pattern
MAPS_SHOWN = 3  # components whose scalp maps the monitor (the operator's window) shows
UNIT = "SD above noise"


@dataclass(frozen=True)
class IcaSettings:
    """The config keys of `ica`. `GazeTiming` explains `shortest_s` and `caution`.

    `epochs` is how many are averaged for a key. `guard` is how many standard deviations the winner
    must stand above sequences that were not shown.
    """

    epochs: Annotated[int, Interval(ge=1, le=MOST_EPOCHS)] | None = None  # None: calibration's
    guard: Annotated[float, Interval(ge=0, le=10)] = 4.0  # standard deviations above noise
    shortest_s: gaze.ShortestS = gaze.SHORTEST_S
    caution: gaze.Caution = gaze.CAUTION
    follow_delay: bool = True  # track a delay that has changed since the calibration


def epochs_needed(model: PeakModel, guard: float) -> int:
    """Return how many epochs the gazed key needs to clear `guard` by two standard deviations.

    More would only make the average slower to follow the gaze.
    """
    return min(math.ceil(((guard + 2) / max(0.85 * model.epoch_snr, 0.01)) ** 2), MOST_EPOCHS)


def unmixer() -> Unmixer:
    """Return a function that fits ICA to a window, and gives the module's spatial filter w."""
    ica = RunningIca(first_iterations=15, later_iterations=4)

    def unmix(model: PeakModel, window: Signal, working: Bools, keep: bool) -> SpatialFilter | None:
        usable = window.usable(working)
        samples = model.contrast(smooth(window.eeg_uv[:, working]), usable)
        if len(samples) < 3 * working.sum():
            return None
        share = len(samples) / (len(samples) + PRIOR_SAMPLES)
        samples = samples[::2]  # nothing is left above 30 Hz
        covariance = share * robust_covariance(samples, to_samples(0.25))
        covariance += (1 - share) * model.covariance[np.ix_(working, working)]
        components = ica.fit(samples, covariance, working, keep)
        # The template, unmixed, says how much of the response each component carries.
        match = components.unmixing @ model.template[working]
        chosen = fewest_carrying(match, TEMPLATE_SHARE)
        weights = match[chosen] @ components.unmixing[chosen] / np.sum(match[chosen] ** 2)
        maps = {
            f"IC {i + 1}, {match[i] ** 2 / np.sum(match**2):.0%}": over_channels(
                components.maps[:, i] * match[i], working, np.nan
            )
            for i in chosen[:MAPS_SHOWN]
        }
        status = f"{len(chosen)} of {len(match)} components"
        return SpatialFilter(over_channels(weights, working, 0.0), status, maps)

    return unmix


class Ica:
    """The `ica` decoder. It follows a changed delay, and adapts its pattern to a moved cap."""

    step = STEP

    def __init__(self, settings: IcaSettings, model: PeakModel, setup: DecoderSetup) -> None:
        self._settings, self._setup, self._unmix = settings, setup, unmixer()
        self._timing = gaze.GazeTiming(settings.shortest_s, settings.caution)
        self._model = self._calibrated = PairModel.of(model)
        self._measured = ChannelAmplitudes.empty(model)
        self._tracker = PeakTracker(setup.keys, setup.codes_repeat)
        self._since, self._streak = 0, Streak()
        self._costly: Bools = np.zeros(setup.keys, bool)

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        """Clear the streak of wins, and use only edges from `since` on. Ignores `prior`."""
        self._since, self._streak, self._costly = since, Streak(), costly
        self._tracker.restart(since)

    def observe(self, buffer: RingBuffer, now: int) -> None:
        """Do nothing: each step reads the last 20 s from the buffer."""

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        """Return each key's z score, and select a key that wins three times and `_is_meant`.

        With `follow_delay`, it also tracks the delay, and adapts the pattern to a selected key.
        """
        model, keys, guard = self._model, self._setup.keys, self._settings.guard
        begin = max(self._since, now - REGISTER[1])
        if (found := self._trace(buffer, begin, now, keep=True)) is None:
            self._streak = Streak()
            return Evidence(np.zeros(keys), UNIT, status=NO_SIGNAL)
        (trace, spatial), unshifted = found, buffer.edges(begin, now)
        epochs, most = EpochAmplitudes.of(trace, model), self._most_epochs(unshifted, now)
        register, amplitudes = self._averaged(epochs, unshifted, most)
        if self._settings.follow_delay and len(register.at):
            shift_ms = self._tracker.delay.shift_ms
            window, variance = buffer.signal(now - oz.ICA_WINDOW, now), amplitudes.variance
            working = oz.working_now(window, model)
            self._tracker.weigh(epochs, unshifted, variance)
            self._tracker.test_mismatch(model, epochs, window, working, unshifted, variance)
            if self._tracker.delay.shift_ms != shift_ms:
                register, amplitudes = self._averaged(epochs, unshifted, most)
        scores, edges = amplitudes.z_scores, unshifted.later(self._tracker.delay.samples)
        winner = int(np.argmax(scores)) if len(register.at) else None
        self._streak.add(winner, edges, now)
        key = self._streak.confirmed
        if key is not None and not self._is_meant(key, amplitudes, epochs, edges, begin):
            key = None
        if key is not None and self._settings.follow_delay:
            self._tracker.confirm(key, amplitudes.sizes[key])
            self._adapt(key, buffer.signal(int(register.at[0]), now), register)
        averages = average_epochs(trace, edges, keys, model.epoch, most)
        wins = self._streak.wins if winner is not None and scores[winner] >= guard / 2 else 0
        return replace(
            decoder.evidence_of(scores, UNIT, self._streak, averages, most, model, spatial),
            selected=key,
            threshold=guard,
            filling=None if winner is None else (winner, wins / WINS_NEEDED),
            mismatch=self._tracker.mismatch.is_raised and key is None,
        )

    def score(self, buffer: RingBuffer, begin: int, now: int, epochs: int | None) -> Floats:
        """Return each key's z score, (keys,), from its first `epochs` epochs, or from all."""
        if (found := self._trace(buffer, begin, now, keep=False)) is None:
            return np.zeros(self._setup.keys)
        edges, each = buffer.edges(begin, now), EpochAmplitudes.of(found[0], self._model)
        return self._averaged(each, edges, epochs or len(edges.at), first=True)[1].z_scores

    def learned(self) -> None:
        """Return None: only a check (a short cued recalibration) changes the stored model."""

    def drift(self) -> Drift:
        """Return the tracked shift of the delay, and with `follow_delay` the response's size."""
        size = self._tracker.size if self._settings.follow_delay else None
        return Drift(self._tracker.delay.shift_ms, size)

    def move_to(self, shift_ms: float) -> None:
        """Start tracking from a delay that is `shift_ms` longer than at calibration."""
        self._tracker.delay = Delay(shift_ms)

    def _trace(
        self, buffer: RingBuffer, begin: int, now: int, keep: bool
    ) -> tuple[Trace, SpatialFilter] | None:
        ch_names = self._setup.ch_names
        return oz.trace_now(buffer, begin, now, self._model, ch_names, self._unmix, keep)

    def _most_epochs(self, edges: Edges, now: int) -> int:
        """Return how many epochs of each kind to average for a key."""
        recent = edges.between(now - REGISTER[0], now)
        fewest = int(np.bincount(recent.key[recent.is_onset]).max(initial=0))
        needed = epochs_needed(self._model, self._settings.guard)
        return self._settings.epochs or max(needed, fewest)

    def _averaged(
        self, epochs: EpochAmplitudes, unshifted: Edges, most: int, first: bool = False
    ) -> tuple[Edges, KeyAmplitudes]:
        """Return the edges to average, shifted by the tracked delay, and the keys' amplitudes."""
        register = epochs.register(unshifted.later(self._tracker.delay.samples), most, first)
        return register, key_amplitudes(epochs, register, self._setup.keys)

    def _is_meant(
        self, key: int, amplitudes: KeyAmplitudes, epochs: EpochAmplitudes, edges: Edges, begin: int
    ) -> bool:
        """Return whether a key that won three times also passes the tests against false keys.

        The scores are z scores, so a costly key's extra log odds add to half their square.
        """
        timing, scores = self._timing, amplitudes.z_scores
        guard = math.sqrt(self._settings.guard**2 + 2 * timing.extra_log_odds(self._costly)[key])
        least = max(guard, np.delete(scores, key).max(initial=0) + LEAD)
        if scores[key] < least or amplitudes.sizes[key] < LEAST_SIZE:
            return False
        if self._settings.follow_delay and not self._tracker.allows(key, edges):
            return False
        if not timing.has_glances:
            return True
        trains = epochs.trains(edges, self._setup.keys)
        ratios = look_log_ratios(epochs, trains, key, begin, amplitudes.variance)
        needed_s = timing.needed_s(self._costly)[key]
        return timing.log_odds_of_choice(ratios, STEP_S, needed_s) >= gaze.CHOICE_LOG_ODDS

    def _adapt(self, key: int, signal: Signal, register: Edges) -> None:
        """Add a typed key's epochs to the measured spatial pattern, and update the model."""
        measured = ChannelAmplitudes.of(self._calibrated, signal, register, key)
        self._measured = measured.plus(self._measured, KEPT_A_KEY)
        self._model = adapted(self._calibrated, self._measured)

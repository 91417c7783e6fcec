"""The selection rule of Lee et al. 2006: a key that wins three times running is typed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fvep_speller.arrays import Bools, Floats, Ints
from fvep_speller.conditioning.signal import to_samples
from fvep_speller.decoders.base import Evidence, Today
from fvep_speller.decoders.buffer import MEMORY, Edges, RingBuffer
from fvep_speller.decoders.fvep.peaks import averaging, holding, oz
from fvep_speller.decoders.fvep.peaks.adapting import Rises, adapted
from fvep_speller.decoders.fvep.peaks.model import PeakModel
from fvep_speller.decoders.fvep.peaks.tracking import PeakTracker
from fvep_speller.decoders.shared.delays import Delay
from fvep_speller.decoders.shared.gaze import CHOICE_LOG_ODDS, GazeTiming

WINS_NEEDED = 3  # Lee 2006
KEPT_A_KEY = 0.95  # of what earlier keys showed of the template

# Takes (keys, onset and offset) amplitudes and counts, the trace and the epoch. Gives each key's
# score and whether it may be typed.
Judge = Callable[[Floats, Ints, averaging.Trace, Ints], tuple[Floats, Bools]]


@dataclass(frozen=True)
class Variant:
    """What sets one of these decoders apart."""

    epochs: int
    unmix: oz.Unmixer | None
    judge: Judge
    unit: str = "µV"
    threshold: float | None = None
    timing: GazeTiming | None = None  # the papers' decoders take any look for a choice


class PeakDecoder:
    step = to_samples(1.0)

    def __init__(
        self, variant: Variant, model: PeakModel, ch_names: Sequence[str], keys: int
    ) -> None:
        self._variant, self._model, self._ch_names, self._keys = variant, model, ch_names, keys
        self._since = 0
        self._leader: int | None = None
        self._wins = 0
        self._costly: Bools = np.zeros(keys, bool)

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        self._since, self._leader, self._wins, self._costly = since, None, 0, costly

    def observe(self, buffer: RingBuffer, now: int) -> None:
        """Nothing to do: each step looks back over the last 20 s by itself."""

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        variant, model = self._variant, self._model
        begin = max(self._since, now - MEMORY // 2)
        if (found := self._trace(buffer, begin, now, keep=True)) is None:
            self._leader, self._wins = None, 0
            return Evidence(np.zeros(self._keys), variant.unit, status="no usable occipital signal")
        trace, spatial = found
        edges = self._edges(buffer, begin, now, trace)
        averages = averaging.average_epochs(trace, edges, self._keys, model.epoch, variant.epochs)
        scores, allowed = self._judge(trace, averages)
        winner = int(np.argmax(scores)) if averages.counts.any() else None
        # Without new flashes the same epochs would win again, which confirms nothing.
        if winner is None or winner not in edges.between(now - 2 * self.step, now).key:
            self._leader, self._wins = None, 0
        else:
            self._wins = min(self._wins + 1, WINS_NEEDED) if winner == self._leader else 1
            self._leader = winner
        confirmed = winner is not None and self._wins == WINS_NEEDED and allowed[winner]
        filling = None
        if variant.timing and winner is not None:
            confirmed = confirmed and self._is_meant(winner, scores, trace, edges, begin)
            near = scores[winner] >= 0.5 * (variant.threshold or 0)
            filling = (winner, near * self._wins / WINS_NEEDED)
        if confirmed and winner is not None:
            confirmed = self._stands(winner, averages, buffer, edges, now)
        return Evidence(
            scores,
            variant.unit,
            selected=winner if confirmed else None,
            threshold=variant.threshold,
            streak=(self._wins, WINS_NEEDED),
            responses=averaging.as_responses(averages, model.epoch, model),
            maps={"Template": model.template} | spatial.maps,
            status=f"{spatial.status} · {averages.counts.max()} of {variant.epochs} epochs"
            f" · {averages.rejected} rejected",
            filling=filling,
        )

    def score(self, buffer: RingBuffer, begin: int, now: int, epochs: int | None) -> Floats:
        if (found := self._trace(buffer, begin, now, keep=False)) is None:
            return np.zeros(self._keys)
        edges, epoch = self._edges(buffer, begin, now), self._model.epoch
        most = epochs or len(edges.at) + 1
        averages = averaging.average_epochs(found[0], edges, self._keys, epoch, most, first=True)
        return self._judge(found[0], averages)[0]

    def learned(self) -> None:
        """These decoders keep to their calibration."""

    def _edges(
        self, buffer: RingBuffer, begin: int, now: int, trace: averaging.Trace | None = None
    ) -> Edges:
        """A step that counts gives its `trace`."""
        return buffer.edges(begin, now)

    def _stands(
        self, key: int, averages: averaging.Averages, buffer: RingBuffer, edges: Edges, now: int
    ) -> bool:
        """The last word on a key that is about to be typed."""
        return True

    def _is_meant(
        self, key: int, scores: Floats, trace: averaging.Trace, edges: Edges, begin: int
    ) -> bool:
        """The scores are z scores, so a costly key's extra log odds add to half their square."""
        timing, guard = self._variant.timing, self._variant.threshold or 0.0
        assert timing is not None
        if scores[key] ** 2 < guard**2 + 2 * timing.extra_log_odds(self._costly)[key]:
            return False
        if not timing.has_glances:
            return True
        ratios = holding.log_ratios(trace, edges.where(edges.key == key), begin, self._model)
        needed_s = timing.needed_s(self._costly)[key]
        return timing.log_odds_of_choice(ratios, holding.STEP_S, needed_s) >= CHOICE_LOG_ODDS

    def _judge(self, trace: averaging.Trace, averages: averaging.Averages) -> tuple[Floats, Bools]:
        epoch = self._model.epoch
        sizes_uv = averaging.amplitudes(averages, epoch, self._model)
        return self._variant.judge(sizes_uv, averages.counts, trace, epoch)

    def _trace(
        self, buffer: RingBuffer, begin: int, now: int, keep: bool
    ) -> tuple[averaging.Trace, oz.SpatialFilter] | None:
        window = buffer.signal(now - oz.ICA_WINDOW, now)
        working = oz.working_now(window, self._model)
        if (channel := self._model.nearest_working(self._ch_names, working)) is None:
            return None
        spatial, why = None, ""
        if unmix := self._variant.unmix:
            enough = working.sum() >= oz.FEWEST_ICA_CHANNELS
            spatial = unmix(self._model, window, working, keep) if enough else None
            why = f": too few {'samples' if enough else 'channels'} for ICA"
        spatial = spatial or oz.recorded_oz(self._model, self._ch_names, channel, why)
        signal = buffer.signal(min(begin - self.step, window.begin), now)
        return oz.trace_of(signal, spatial, channel), spatial


class TrackingPeakDecoder(PeakDecoder):
    """Its search windows follow a changed delay, and its spatial pattern follows a moved cap."""

    def __init__(
        self, variant: Variant, model: PeakModel, ch_names: Sequence[str], keys: int
    ) -> None:
        super().__init__(variant, model, ch_names, keys)
        self._tracker = PeakTracker(model, keys)
        self._first, self._rises = model, Rises.empty(model)

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        super().restart(since, prior, costly)
        self._tracker.restart(since)

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        evidence = super().decide(buffer, now)
        return replace(
            evidence, mismatch=self._tracker.mismatch.is_raised and evidence.selected is None
        )

    def today(self) -> Today:
        return Today(self._tracker.delay.shift_ms, self._tracker.size)

    def move_to(self, shift_ms: float) -> None:
        self._tracker.delay = Delay(shift_ms)

    def _edges(
        self, buffer: RingBuffer, begin: int, now: int, trace: averaging.Trace | None = None
    ) -> Edges:
        edges = buffer.edges(begin, now)
        if trace:
            window = buffer.signal(now - oz.ICA_WINDOW, now)
            self._tracker.weigh(trace, edges)
            self._tracker.look_everywhere(trace, window, oz.working_now(window, self._model), edges)
        return edges.later(self._tracker.delay.samples)

    def _stands(
        self, key: int, averages: averaging.Averages, buffer: RingBuffer, edges: Edges, now: int
    ) -> bool:
        if allowed := self._tracker.allows(key):
            sizes_uv = averaging.amplitudes(averages, self._model.epoch, self._model)[key]
            self._tracker.confirm(key, sizes_uv.sum() / self._model.amplitudes_uv.sum())
            own = edges.where(edges.key == key)
            own = own.where(slice(-2 * int(averages.counts[key].max()), None))
            signal = buffer.signal(int(own.at[0]), now)
            self._rises = Rises.of(self._first, signal, own).plus(self._rises, KEPT_A_KEY)
            self._model = adapted(self._first, self._rises)
        return allowed

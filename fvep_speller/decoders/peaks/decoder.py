"""Lee's procedure: average, measure the peaks, and type the key that wins three times running."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fvep_speller.arrays import Bools, Floats, Ints
from fvep_speller.conditioning.signal import to_samples
from fvep_speller.decoders.base import Evidence, Today
from fvep_speller.decoders.delays import Delay
from fvep_speller.decoders.looks import CHOICE_LOG_ODDS, Looks
from fvep_speller.decoders.past import MEMORY, Edges, Past
from fvep_speller.decoders.peaks import averaging, holding, oz
from fvep_speller.decoders.peaks.following import Following
from fvep_speller.decoders.peaks.model import PeakModel
from fvep_speller.decoders.peaks.turning import Rises, turned

WINS_NEEDED = 3  # Lee 2006
KEPT_A_KEY = 0.95  # of what earlier keys showed of the template

# Takes (keys, onset and offset) amplitudes and counts, the trace and the epoch. Gives each key's
# score and whether it may be typed.
Judge = Callable[[Floats, Ints, averaging.Trace, Ints], tuple[Floats, Bools]]


@dataclass(frozen=True)
class Recipe:
    """What sets one of these decoders apart."""

    epochs: int
    unmix: oz.Unmixer | None
    judge: Judge
    unit: str = "µV"
    threshold: float | None = None
    looks: Looks | None = None  # the papers' decoders take any look for a choice


class PeakDecoder:
    step = to_samples(1.0)

    def __init__(self, recipe: Recipe, model: PeakModel, labels: Sequence[str], keys: int) -> None:
        self._recipe, self._model, self._labels, self._keys = recipe, model, labels, keys
        self._since = 0
        self._leader: int | None = None
        self._wins = 0
        self._dear: Bools = np.zeros(keys, bool)

    def restart(self, since: int, prior: Floats, dear: Bools) -> None:
        self._since, self._leader, self._wins, self._dear = since, None, 0, dear

    def observe(self, past: Past, now: int) -> None:
        """Nothing to do: each step looks back over the last 20 s by itself."""

    def decide(self, past: Past, now: int) -> Evidence:
        recipe, model = self._recipe, self._model
        begin = max(self._since, now - MEMORY // 2)
        if (found := self._trace(past, begin, now, keep=True)) is None:
            self._leader, self._wins = None, 0
            return Evidence(np.zeros(self._keys), recipe.unit, status="no usable occipital signal")
        trace, rebuild = found
        edges = self._edges(past, begin, now, trace)
        averages = averaging.average_epochs(trace, edges, self._keys, model.epoch, recipe.epochs)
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
        if recipe.looks and winner is not None:
            confirmed = confirmed and self._is_meant(winner, scores, trace, edges, begin)
            near = scores[winner] >= 0.5 * (recipe.threshold or 0)
            filling = (winner, near * self._wins / WINS_NEEDED)
        if confirmed and winner is not None:
            confirmed = self._stands(winner, averages, past, edges, now)
        return Evidence(
            scores,
            recipe.unit,
            selected=winner if confirmed else None,
            threshold=recipe.threshold,
            streak=(self._wins, WINS_NEEDED),
            waves=averaging.as_waves(averages, model.epoch, model),
            maps={"Template": model.template} | rebuild.maps,
            status=f"{rebuild.status} · {averages.counts.max()} of {recipe.epochs} epochs"
            f" · {averages.rejected} rejected",
            filling=filling,
        )

    def score(self, past: Past, begin: int, now: int, epochs: int | None) -> Floats:
        if (found := self._trace(past, begin, now, keep=False)) is None:
            return np.zeros(self._keys)
        edges, epoch = self._edges(past, begin, now), self._model.epoch
        most = epochs or len(edges.at) + 1
        averages = averaging.average_epochs(found[0], edges, self._keys, epoch, most, first=True)
        return self._judge(found[0], averages)[0]

    def learned(self) -> None:
        """These decoders keep to their calibration."""

    def _edges(
        self, past: Past, begin: int, now: int, trace: averaging.Trace | None = None
    ) -> Edges:
        """A step that counts gives its `trace`."""
        return past.edges(begin, now)

    def _stands(
        self, key: int, averages: averaging.Averages, past: Past, edges: Edges, now: int
    ) -> bool:
        """The last word on a key that is about to be typed."""
        return True

    def _is_meant(
        self, key: int, scores: Floats, trace: averaging.Trace, edges: Edges, begin: int
    ) -> bool:
        """The scores are z scores, so a dear key's extra log odds add to half their square."""
        looks, guard = self._recipe.looks, self._recipe.threshold or 0.0
        assert looks is not None
        if scores[key] ** 2 < guard**2 + 2 * looks.extra_log_odds(self._dear)[key]:
            return False
        if not looks.has_glances:
            return True
        ratios = holding.log_ratios(trace, edges.where(edges.key == key), begin, self._model)
        needed_s = looks.needed_s(self._dear)[key]
        return looks.log_odds_of_choice(ratios, holding.STEP_S, needed_s) >= CHOICE_LOG_ODDS

    def _judge(self, trace: averaging.Trace, averages: averaging.Averages) -> tuple[Floats, Bools]:
        epoch = self._model.epoch
        sizes_uv = averaging.amplitudes(averages, epoch, self._model)
        return self._recipe.judge(sizes_uv, averages.counts, trace, epoch)

    def _trace(
        self, past: Past, begin: int, now: int, keep: bool
    ) -> tuple[averaging.Trace, oz.Rebuild] | None:
        window = past.signal(now - oz.ICA_WINDOW, now)
        working = oz.working_now(window, self._model)
        if (channel := self._model.nearest_working(self._labels, working)) is None:
            return None
        rebuild, why = None, ""
        if unmix := self._recipe.unmix:
            enough = working.sum() >= oz.FEWEST_ICA_CHANNELS
            rebuild = unmix(self._model, window, working, keep) if enough else None
            why = f": too few {'samples' if enough else 'channels'} for ICA"
        rebuild = rebuild or oz.recorded_oz(self._model, self._labels, channel, why)
        signal = past.signal(min(begin - self.step, window.begin), now)
        return oz.trace_of(signal, rebuild, channel), rebuild


class FollowingPeakDecoder(PeakDecoder):
    """The same; its search windows move with the delay, and its template with the cap."""

    def __init__(self, recipe: Recipe, model: PeakModel, labels: Sequence[str], keys: int) -> None:
        super().__init__(recipe, model, labels, keys)
        self._following = Following(model, keys)
        self._first, self._rises = model, Rises.empty(model)

    def restart(self, since: int, prior: Floats, dear: Bools) -> None:
        super().restart(since, prior, dear)
        self._following.restart(since)

    def decide(self, past: Past, now: int) -> Evidence:
        evidence = super().decide(past, now)
        return replace(
            evidence, doubt=self._following.doubt.is_raised and evidence.selected is None
        )

    def today(self) -> Today:
        return Today(self._following.delay.shift_ms, self._following.size)

    def move_to(self, shift_ms: float) -> None:
        self._following.delay = Delay(shift_ms)

    def _edges(
        self, past: Past, begin: int, now: int, trace: averaging.Trace | None = None
    ) -> Edges:
        edges = past.edges(begin, now)
        if trace:
            window = past.signal(now - oz.ICA_WINDOW, now)
            self._following.weigh(trace, edges)
            self._following.look_everywhere(
                trace, window, oz.working_now(window, self._model), edges
            )
        return edges.later(self._following.delay.samples)

    def _stands(
        self, key: int, averages: averaging.Averages, past: Past, edges: Edges, now: int
    ) -> bool:
        if allowed := self._following.allows(key):
            sizes_uv = averaging.amplitudes(averages, self._model.epoch, self._model)[key]
            self._following.confirm(key, sizes_uv.sum() / self._model.amplitudes_uv.sum())
            own = edges.where(edges.key == key)
            own = own.where(slice(-2 * int(averages.counts[key].max()), None))
            signal = past.signal(int(own.at[0]), now)
            self._rises = Rises.of(self._first, signal, own).plus(self._rises, KEPT_A_KEY)
            self._model = turned(self._first, self._rises)
        return allowed

"""The selection rule of Lee et al. 2006: a key that wins three times running is typed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.averaging import averaging, oz
from fvep_speller.decoding.averaging.model import PeakModel
from fvep_speller.decoding.base import Evidence
from fvep_speller.decoding.buffer import MEMORY, Edges, RingBuffer
from fvep_speller.preprocessing.signal import to_samples

WINS_NEEDED = 3  # Lee 2006
STEP = to_samples(1.0)
NO_SIGNAL = "no usable occipital signal"


@dataclass
class Streak:
    leader: int | None = None
    wins: int = 0

    def add(self, winner: int | None, edges: Edges, now: int) -> None:
        # Without new flashes the same epochs would win again, which confirms nothing.
        if winner is None or winner not in edges.between(now - 2 * STEP, now).key:
            self.leader, self.wins = None, 0
        else:
            self.wins = min(self.wins + 1, WINS_NEEDED) if winner == self.leader else 1
            self.leader = winner

    @property
    def confirmed(self) -> int | None:
        return self.leader if self.wins == WINS_NEEDED else None


def evidence_of(
    scores: Floats,
    unit: str,
    streak: Streak,
    averages: averaging.Averages,
    epochs: int,
    model: PeakModel,
    spatial: oz.SpatialFilter,
) -> Evidence:
    """A step of registers that hold up to so many `epochs`, as the monitor shows it."""
    return Evidence(
        scores,
        unit,
        selected=streak.confirmed,
        streak=(streak.wins, WINS_NEEDED),
        responses=averaging.as_responses(averages, model.epoch, model),
        maps={"Template": model.template} | spatial.maps,
        status=f"{spatial.status} · {averages.counts.max()} of {epochs} epochs"
        f" · {averages.rejected} rejected",
    )


@dataclass(frozen=True)
class Variant:
    """What sets one paper's decoder apart from the other's."""

    epochs: int
    unmix: oz.Unmixer | None
    score: Callable[[Floats], Floats]  # of amplitudes in µV, as (keys, onset and offset)


class PeakDecoder:
    """As published: it has no threshold, and takes any look for a choice."""

    step = STEP

    def __init__(
        self, variant: Variant, model: PeakModel, ch_names: Sequence[str], keys: int
    ) -> None:
        self._variant, self._model, self._ch_names, self._keys = variant, model, ch_names, keys
        self._since, self._streak = 0, Streak()

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        self._since, self._streak = since, Streak()

    def observe(self, buffer: RingBuffer, now: int) -> None:
        """Nothing to do: each step looks back over the last 20 s by itself."""

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        model, epochs = self._model, self._variant.epochs
        begin = max(self._since, now - MEMORY // 2)
        if (found := self._trace(buffer, begin, now, keep=True)) is None:
            self._streak = Streak()
            return Evidence(np.zeros(self._keys), "µV", status=NO_SIGNAL)
        (trace, spatial), edges = found, buffer.edges(begin, now)
        averages = averaging.average_epochs(trace, edges, self._keys, model.epoch, epochs)
        scores = self._scores(averages)
        self._streak.add(int(np.argmax(scores)) if averages.counts.any() else None, edges, now)
        return evidence_of(scores, "µV", self._streak, averages, epochs, model, spatial)

    def score(self, buffer: RingBuffer, begin: int, now: int, epochs: int | None) -> Floats:
        if (found := self._trace(buffer, begin, now, keep=False)) is None:
            return np.zeros(self._keys)
        edges, epoch = buffer.edges(begin, now), self._model.epoch
        most = epochs or len(edges.at) + 1
        averages = averaging.average_epochs(found[0], edges, self._keys, epoch, most, first=True)
        return self._scores(averages)

    def learned(self) -> None:
        """These decoders keep to their calibration."""

    def _scores(self, averages: averaging.Averages) -> Floats:
        return self._variant.score(averaging.amplitudes(averages, self._model.epoch, self._model))

    def _trace(
        self, buffer: RingBuffer, begin: int, now: int, keep: bool
    ) -> tuple[averaging.Trace, oz.SpatialFilter] | None:
        unmix = self._variant.unmix
        return oz.trace_now(buffer, begin, now, self._model, self._ch_names, unmix, keep)

"""The decoder of `lee2006` and `lee2008`, and the selection rule that `ica` shares with them.

Once a second, each key's last epochs are averaged and scored by their peak-to-valley amplitude. A
key that has the best score three times running is typed (Lee et al. 2006).
"""

from dataclasses import dataclass, field

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.averaging import averaging, oz
from fvep_speller.decoding.averaging.model import PeakModel
from fvep_speller.decoding.base import DecoderSetup, Evidence, EvokedResponses
from fvep_speller.decoding.buffer import MEMORY, Edges, RingBuffer
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

WINS_NEEDED = 3  # Lee 2006
STEP = to_samples(1.0)
NO_SIGNAL = "no usable occipital signal"


@dataclass
class Streak:
    """Counts how many steps in a row one key has had the best score."""

    leader: int | None = None
    wins: int = 0

    def add(self, winner: int | None, edges: Edges, now: int) -> None:
        """Count a step. The streak ends without a `winner`, or if that has not flashed for 2 s."""
        # Without new flashes the same epochs would win again, which confirms nothing.
        if winner is None or winner not in edges.between(now - 2 * STEP, now).key:
            self.leader, self.wins = None, 0
        else:
            self.wins = min(self.wins + 1, WINS_NEEDED) if winner == self.leader else 1
            self.leader = winner

    @property
    def confirmed(self) -> int | None:
        """The key that has won three times running, if any."""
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
    """Return a step's evidence for the monitor. `epochs` is the most that an average holds."""
    return Evidence(
        scores,
        unit,
        selected=streak.confirmed,
        streak=(streak.wins, WINS_NEEDED),
        responses=EvokedResponses(
            model.epoch * 1000 / RATE_HZ, averages.values_uv, model.windows_ms
        ),
        maps={"Template": model.template} | spatial.maps,
        status=f"{spatial.status} · {averages.counts.max()} of {epochs} epochs"
        f" · {averages.rejected} rejected",
    )


@dataclass
class PeakDecoder:
    """Lee's decoder as published: it has no threshold, and takes any look for a choice."""

    model: PeakModel
    setup: DecoderSetup
    epochs: int  # the most that are averaged, for each key and kind of edge
    unmix: oz.Unmixer | None  # None reads Oz as recorded
    uses_offsets: bool  # add the offset response's amplitude to the onset's
    step: int = STEP
    _since: int = 0
    _streak: Streak = field(default_factory=Streak)

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        self._since, self._streak = since, Streak()

    def observe(self, buffer: RingBuffer, now: int) -> None:
        """Do nothing: each step reads the last 20 s from the buffer."""

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        model, setup, begin = self.model, self.setup, max(self._since, now - MEMORY // 2)
        found = oz.trace_now(buffer, begin, now, model, setup.ch_names, self.unmix, keep=True)
        if found is None:
            self._streak = Streak()
            return Evidence(np.zeros(setup.keys), "µV", status=NO_SIGNAL)
        (trace, spatial), edges = found, buffer.edges(begin, now)
        averages = averaging.average_epochs(trace, edges, setup.keys, model.epoch, self.epochs)
        scores = self._scores(averages)
        self._streak.add(int(np.argmax(scores)) if averages.counts.any() else None, edges, now)
        return evidence_of(scores, "µV", self._streak, averages, self.epochs, model, spatial)

    def score(self, buffer: RingBuffer, begin: int, now: int, epochs: int | None) -> Floats:
        model, keys, edges = self.model, self.setup.keys, buffer.edges(begin, now)
        found = oz.trace_now(buffer, begin, now, model, self.setup.ch_names, self.unmix, keep=False)
        if found is None:
            return np.zeros(keys)
        most = epochs or len(edges.at) + 1
        averages = averaging.average_epochs(found[0], edges, keys, model.epoch, most, first=True)
        return self._scores(averages)

    def learned(self) -> None:
        """Return None: these decoders do not learn from their selections."""

    def _scores(self, averages: averaging.Averages) -> Floats:
        sizes_uv = averaging.amplitudes(averages, self.model.epoch, self.model)
        return sizes_uv.sum(axis=1) if self.uses_offsets else sizes_uv[:, 0]

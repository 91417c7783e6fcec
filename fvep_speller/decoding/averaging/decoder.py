"""The decoder of `lee2006` and `lee2008`, and the selection rule that `ica` shares with them.

Once a second, each key's last epochs are averaged and scored by their peak-to-valley amplitude. A
key that has the best score three times running is typed (Lee et al. 2006).

An *edge* is a key's onset or offset, and an *epoch* is the EEG around one edge. A *step* is one
call of `decide`. Times are sample indices at 250 Hz.

Both decoders get the speller's own filters, the calibrated delay, and the rejection of epochs over
100 µV, which only the 2008 paper states.
"""

from dataclasses import dataclass, field

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.averaging import averaging, oz
from fvep_speller.decoding.averaging.model import PeakModel
from fvep_speller.decoding.base import DecoderSetup, Evidence, EvokedResponses
from fvep_speller.decoding.buffer import MEMORY, Edges, RingBuffer
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

WINS_NEEDED = 3  # steps in a row that a key must win, to be typed; Lee 2006
STEP = to_samples(1.0)  # samples between two steps
NO_SIGNAL = "no usable occipital signal"  # the status when no occipital channel works


@dataclass
class Streak:
    """Counts how many steps in a row one key has had the best score."""

    leader: int | None = None  # the number of the key that won the last step, if any
    wins: int = 0  # its wins in a row, up to WINS_NEEDED

    def add(self, winner: int | None, edges: Edges, now: int) -> None:
        """Count a step that the key `winner` won.

        The streak ends if `winner` is None, or if that key had no edge in the last 2 s.
        """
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
    """Return a step's result, with the plots for the monitor (the operator's window).

    `scores` is (keys,), in `unit`. `epochs` is the most epochs that an average may hold. `spatial`
    is the filter that gave the averaged signal.
    """
    return Evidence(
        scores,
        unit,
        selected=streak.confirmed,
        streak=(streak.wins, WINS_NEEDED),
        # `model.epoch` is an array: each epoch sample's offset from the edge, in samples.
        responses=EvokedResponses(
            model.epoch * 1000 / RATE_HZ, averages.values_uv, model.windows_ms
        ),
        maps={"Template": model.template} | spatial.maps,
        status=f"{spatial.status} · {averages.counts.max()} of {epochs} epochs"
        f" · {averages.rejected} rejected",
    )


@dataclass
class PeakDecoder:
    """Lee's decoder as published. It has no threshold, so it also types while the person rests."""

    model: PeakModel  # the calibrated spatial pattern and peak latencies
    setup: DecoderSetup  # the channel names and the number of keys
    epochs: int  # the most epochs in one average; each key has an onset and an offset average
    unmix: oz.Unmixer | None  # fits the ICA filter that rebuilds Oz; None reads Oz as recorded
    uses_offsets: bool  # add the offset response's amplitude to the onset's
    step: int = STEP
    _since: int = 0  # the sample at which the present selection began
    _streak: Streak = field(default_factory=Streak)

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        """Clear the streak, and use only edges from `since` on. Ignores `prior` and `costly`."""
        self._since, self._streak = since, Streak()

    def observe(self, buffer: RingBuffer, now: int) -> None:
        """Do nothing: `decide` reads all the EEG that it needs from the buffer."""

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        """Score each key's latest epochs in µV, and select a key at its third win in a row."""
        # MEMORY is the ring buffer's length in samples, so this looks back 30 s at most.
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
        """Return each key's amplitude in µV, (keys,), from its first `epochs` epochs, or all."""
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
        """Return each key's peak-to-valley amplitude in µV: the onset's, plus any offset's."""
        sizes_uv = averaging.amplitudes(averages, self.model.epoch, self.model)
        return sizes_uv.sum(axis=1) if self.uses_offsets else sizes_uv[:, 0]

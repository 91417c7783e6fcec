"""Time-locked averaging of each key's onset and offset epochs, and the peaks in the averages."""

from dataclasses import dataclass

import numpy as np

from fvep_speller.core.arrays import Bools, Floats, Ints
from fvep_speller.decoding.averaging.model import PeakModel
from fvep_speller.decoding.base import EvokedResponses
from fvep_speller.decoding.buffer import Edges
from fvep_speller.preprocessing.signal import RATE_HZ

REJECT_UV = 100.0  # Lee 2008


@dataclass(frozen=True)
class Trace:
    """Oz, as recorded or as rebuilt from components, low-passed."""

    begin: int
    values_uv: Floats
    clean: Bools

    def epoch_starts(self, epoch: Ints) -> Bools:
        """For each sample, whether the `epoch` around it is all there and uncontaminated."""
        faults = np.concatenate([[0], np.cumsum(~self.clean)])
        rows = np.arange(len(self.clean))
        first, last = rows + epoch[0], rows + epoch[-1] + 1
        inside = (first >= 0) & (last <= len(rows))
        counted = faults[last.clip(0, len(rows))] - faults[first.clip(0, len(rows))]
        return np.asarray(inside & (counted == 0))


@dataclass(frozen=True)
class Averages:
    values_uv: Floats  # (keys, onset and offset, epoch samples); NaN where the count is 0
    counts: Ints  # (keys, onset and offset)
    rejected: int


def average_epochs(
    trace: Trace, edges: Edges, keys: int, epoch: Ints, most: int, first: bool = False
) -> Averages:
    """Average each key's last clean epochs, or its `first`, up to `most` of either kind."""
    rows = np.round(edges.at).astype(int) - trace.begin
    whole = (rows + epoch[0] >= 0) & (rows >= 0) & (rows + epoch[-1] < len(trace.clean))
    rows, register = rows[whole], (2 * edges.key + ~edges.is_onset)[whole]
    clean = trace.epoch_starts(epoch)[rows]
    values_uv = np.full((2 * keys, len(epoch)), np.nan)
    counts = np.zeros(2 * keys, int)
    for i in np.unique(register[clean]):
        own = rows[clean & (register == i)]
        own = own[:most] if first else own[-most:]
        values_uv[i], counts[i] = trace.values_uv[own[:, None] + epoch].mean(axis=0), len(own)
    return Averages(values_uv.reshape(keys, 2, -1), counts.reshape(keys, 2), int((~clean).sum()))


def search_windows(model: PeakModel) -> Ints:
    """(onset and offset, valley and peak, samples): where to search, counted from the marker."""
    centres = np.round(model.latencies_ms * RATE_HZ / 1000).astype(int)
    reach = int(np.ptp(model.windows_ms[0, 0]) / 2 * RATE_HZ / 1000)
    return np.asarray(centres[..., None] + np.arange(-reach, reach + 1))


def peak_to_valley(windows_uv: Floats) -> Floats:
    """Of (..., valley and peak, samples): the highest of the peak less the lowest of the valley."""
    return np.asarray(windows_uv[..., 1, :].max(axis=-1) - windows_uv[..., 0, :].min(axis=-1))


def amplitudes(averages: Averages, epoch: Ints, model: PeakModel) -> Floats:
    """(keys, onset and offset) N2-P2 and N1-P1 in microvolts; 0 where there is no epoch."""
    windows = search_windows(model) - epoch[0]
    sizes = [peak_to_valley(averages.values_uv[:, kind, windows[kind]]) for kind in (0, 1)]
    return np.nan_to_num(np.column_stack(sizes))


def as_responses(averages: Averages, epoch: Ints, model: PeakModel) -> EvokedResponses:
    return EvokedResponses(epoch * 1000 / RATE_HZ, averages.values_uv, model.windows_ms)

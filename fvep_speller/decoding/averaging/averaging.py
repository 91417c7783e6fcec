"""Time-locked averaging of each key's onset and offset epochs, and the peaks in the averages.

An *edge* is a key's onset or offset. N2 and P2 are the valley and the peak after an onset, and N1
and P1 those after an offset.
"""

from dataclasses import dataclass

import numpy as np

from fvep_speller.core.arrays import Bools, Floats, Ints
from fvep_speller.decoding.averaging.model import PeakModel
from fvep_speller.decoding.buffer import Edges
from fvep_speller.preprocessing.signal import RATE_HZ

REJECT_UV = 100.0  # an epoch whose absolute voltage reaches this is rejected; Lee 2008


@dataclass(frozen=True)
class Trace:
    """The low-passed signal that is averaged: Oz, as recorded or as rebuilt from components."""

    begin: int  # the first sample's index
    values_uv: Floats  # (samples,)
    clean: Bools  # (samples,) False where the signal is lost or has an artefact

    def epoch_starts(self, epoch: Ints) -> Bools:
        """Return for each sample whether the epoch around it is complete and clean, (samples,).

        `epoch` holds offsets from that sample, of which only the first and the last are read.
        """
        faults = np.concatenate([[0], np.cumsum(~self.clean)])
        rows = np.arange(len(self.clean))
        first, last = rows + epoch[0], rows + epoch[-1] + 1
        inside = (first >= 0) & (last <= len(rows))
        counted = faults[last.clip(0, len(rows))] - faults[first.clip(0, len(rows))]
        return np.asarray(inside & (counted == 0))


@dataclass(frozen=True)
class Averages:
    """Each key's averaged epochs, and how many epochs were averaged and rejected."""

    values_uv: Floats  # (keys, onset and offset, epoch samples); NaN where the count is 0
    counts: Ints  # (keys, onset and offset)
    rejected: int


def average_epochs(
    trace: Trace, edges: Edges, keys: int, epoch: Ints, most: int, first: bool = False
) -> Averages:
    """Average each key's last clean epochs, or its `first`, up to `most` of either kind.

    `epoch` holds an epoch's sample indices, counted from its edge.
    """
    rows = np.round(edges.at).astype(int) - trace.begin
    whole = (rows + epoch[0] >= 0) & (rows >= 0) & (rows + epoch[-1] < len(trace.clean))
    rows, kinds = rows[whole], (2 * edges.key + ~edges.is_onset)[whole]
    clean = trace.epoch_starts(epoch)[rows]
    values_uv = np.full((2 * keys, len(epoch)), np.nan)
    counts = np.zeros(2 * keys, int)
    for i in np.unique(kinds[clean]):
        own = rows[clean & (kinds == i)]
        own = own[:most] if first else own[-most:]
        values_uv[i], counts[i] = trace.values_uv[own[:, None] + epoch].mean(axis=0), len(own)
    return Averages(values_uv.reshape(keys, 2, -1), counts.reshape(keys, 2), int((~clean).sum()))


def search_windows(model: PeakModel) -> Ints:
    """Return where to search for each peak, (onset and offset, valley and peak, samples).

    The values are sample indices, counted from the marker.
    """
    centres = np.round(model.latencies_ms * RATE_HZ / 1000).astype(int)
    reach = int(np.ptp(model.windows_ms[0, 0]) / 2 * RATE_HZ / 1000)
    return np.asarray(centres[..., None] + np.arange(-reach, reach + 1))


def amplitudes(averages: Averages, epoch: Ints, model: PeakModel) -> Floats:
    """Return P2 - N2 and P1 - N1 in µV, as (keys, onset and offset); 0 where there is no epoch.

    Each is the maximum in the peak's search window minus the minimum in the valley's.
    """
    windows = search_windows(model) - epoch[0]
    found_uv = (averages.values_uv[:, kind, windows[kind]] for kind in (0, 1))
    sizes_uv = [x[:, 1].max(axis=-1) - x[:, 0].min(axis=-1) for x in found_uv]
    return np.asarray(np.nan_to_num(np.column_stack(sizes_uv)))

"""The single trace that the averaging decoders read: Oz, as recorded or rebuilt by ICA.

At each step, `trace_now` finds the channels that worked in the last 20 s, asks the decoder's
`Unmixer` for a spatial filter, and applies it. Without ICA it uses the recorded Oz. `RunningIca`
fits FastICA to successive windows.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.averaging.averaging import REJECT_UV, Trace
from fvep_speller.decoding.averaging.model import PeakModel, smooth
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.preprocessing.dsp.ica import refine_rotation
from fvep_speller.preprocessing.dsp.spatial import whitener
from fvep_speller.preprocessing.signal import Signal, to_samples

ICA_WINDOW = to_samples(20)  # samples to which ICA is fitted; Lee 2006
FEWEST_ICA_CHANNELS = 3
_RECENT = to_samples(1)


@dataclass(frozen=True)
class Components:
    """An ICA decomposition: the unmixing matrix, and its inverse, whose columns are scalp maps."""

    unmixing: Floats  # (components, working channels)
    maps: Floats  # (working channels, components)


class RunningIca:
    """FastICA of successive windows. Each fit starts from the last, so few iterations do."""

    def __init__(self, first_iterations: int, later_iterations: int) -> None:
        self._iterations = (first_iterations, later_iterations)
        self._last: tuple[Bools, Floats] | None = None

    def fit(self, samples: Floats, covariance: Floats, working: Bools, keep: bool) -> Components:
        """Decompose `samples` (samples, working channels), whitened by their `covariance`.

        Start from the last kept fit, if that had the same `working` channels. If `keep`, the next
        fit starts from this one.
        """
        white = whitener(covariance, floor=1e-5)
        start = self._last[1] if self._last and (self._last[0] == working).all() else None
        rotation = refine_rotation(samples @ white, start, self._iterations[start is not None])
        if not np.isfinite(rotation).all():
            rotation = np.eye(len(white))
        if keep:
            self._last = (working, rotation)
        return Components(rotation @ white, np.linalg.solve(white, rotation.T))


@dataclass(frozen=True)
class SpatialFilter:
    """Weights on the channels that give Oz, with a status and maps for the operator's window."""

    weights: Floats  # (channels,); 0 for a channel that is not used
    status: str
    maps: dict[str, Floats] = field(default_factory=dict)


# Takes the model, the last 20 s of EEG, the channels that work in it, and whether to keep the fit
# as the next one's start. It returns None if there are too few usable samples.
Unmixer = Callable[[PeakModel, Signal, Bools, bool], SpatialFilter | None]


def working_now(signal: Signal, model: PeakModel) -> Bools:
    """Return a mask of the calibrated channels that were mostly good, also in the last second."""
    working = np.isfinite(model.template)
    for good, share in ((signal.good, 0.8), (signal.good[-_RECENT:], 0.5)):
        working &= good.sum(axis=0) >= max(share * good.sum(axis=0).max(), 1)
    return np.asarray(working)


def recorded_oz(
    model: PeakModel, ch_names: Sequence[str], channel: int, why: str = ""
) -> SpatialFilter:
    """Return the filter that reads `channel` alone, scaled to Oz. `why` ends its status line."""
    weights = np.zeros(len(ch_names))
    weights[channel] = 1 / model.template[channel]
    return SpatialFilter(weights, f"{ch_names[channel]} alone{why}")


def trace_of(signal: Signal, spatial: SpatialFilter, oz: int) -> Trace:
    """Apply the filter. A sample is not clean if the result, channel `oz` or EOG reaches 100 µV."""
    used = spatial.weights != 0
    values_uv = signal.eeg_uv[:, used] @ spatial.weights[used]
    size_uv = np.max([abs(values_uv), abs(signal.eeg_uv[:, oz]), signal.eog_uv], axis=0)
    clean = signal.usable(used) & (size_uv < REJECT_UV)
    return Trace(signal.begin, smooth(values_uv.clip(-REJECT_UV, REJECT_UV)), clean)


def trace_now(
    buffer: RingBuffer,
    begin: int,
    now: int,
    model: PeakModel,
    ch_names: Sequence[str],
    unmix: Unmixer | None,
    keep: bool,
) -> tuple[Trace, SpatialFilter] | None:
    """Return the trace from `begin` or earlier to `now`, and the filter that gave it.

    The filter is fitted to the last 20 s. Return None if no occipital channel works.
    """
    window = buffer.signal(now - ICA_WINDOW, now)
    working = working_now(window, model)
    if (channel := model.nearest_working(ch_names, working)) is None:
        return None
    spatial, why = None, ""
    if unmix:
        enough = working.sum() >= FEWEST_ICA_CHANNELS
        spatial = unmix(model, window, working, keep) if enough else None
        why = f": too few {'samples' if enough else 'channels'} for ICA"
    spatial = spatial or recorded_oz(model, ch_names, channel, why)
    signal = buffer.signal(min(begin - _RECENT, window.begin), now)
    return trace_of(signal, spatial, channel), spatial

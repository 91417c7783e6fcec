"""The EEG and edges that a registered decoder is given, in calibration and in use alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.buffer import Edges
from fvep_speller.preprocessing.signal import RATE_HZ, Signal

LEAST_GOOD = 0.9  # of a window, in at least one channel


@dataclass(frozen=True)
class Window:
    """A stretch of EEG with the flicker that was shown in it, and no cue.

    Times are in seconds from the first sample. Keys are numbered row by row on their page.

    Attributes
    ----------
    eeg_uv : (samples, channels)
        Microvolts, filtered to 1-50 Hz.
    good : (samples, channels)
        False where a sample was lost or its electrode was unusable.
    rate_hz
        Always 250, whatever the amplifier's.
    labels, ch_names
        Both are the channels' names.
    onsets_s, offsets_s
        One array for each key: when it turned ON, and OFF. They are empty in `ssvep`.
    frequencies_hz
        One for each key in `ssvep`; else empty.
    start_s
        When the flicker began, which is time zero of its codes and sines. It is 0 or less.
    """

    eeg_uv: Floats
    good: Bools
    rate_hz: float
    labels: tuple[str, ...]
    onsets_s: tuple[Floats, ...]
    offsets_s: tuple[Floats, ...]
    frequencies_hz: tuple[float, ...]
    start_s: float = 0.0

    @property
    def ch_names(self) -> tuple[str, ...]:
        """The channels' names, under MNE's word for them."""
        return self.labels


def window_of(
    signal: Signal,
    edges: Edges,
    keys: Sequence[int | None],
    ch_names: Sequence[str],
    frequencies_hz: tuple[float, ...],
    start: float,
) -> Window | None:
    """`keys` are the page's, by their numbers in `edges`. None without usable EEG."""
    if not len(signal.good) or signal.good.mean(axis=0).max() < LEAST_GOOD:
        return None
    onsets_s, offsets_s = (
        tuple((own.at[own.key == key] - signal.begin) / RATE_HZ for key in keys)
        for own in (edges.where(edges.is_onset), edges.where(~edges.is_onset))
    )
    return Window(
        signal.eeg_uv.copy(), signal.good.copy(), RATE_HZ, tuple(ch_names), onsets_s, offsets_s,
        frequencies_hz, min((start - signal.begin) / RATE_HZ, 0.0),
    )  # fmt: skip

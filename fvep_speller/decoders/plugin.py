"""A decoder from one function of a user's own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fvep_speller.arrays import Bools, Floats
from fvep_speller.conditioning.signal import RATE_HZ, to_samples
from fvep_speller.decoders.base import Evidence, Method, Rig
from fvep_speller.decoders.past import Past
from fvep_speller.decoders.windowed import Windowed
from fvep_speller.errors import SpellerError

LEAST_GOOD = 0.9  # of a window, in at least one channel


@dataclass(frozen=True)
class Window:
    """What a decoder may know. Times are in seconds from the first sample, and keys by number."""

    eeg_uv: Floats  # (samples, channels), filtered to 1-50 Hz
    good: Bools  # the same shape; False where a sample was lost or its electrode unusable
    rate_hz: float
    labels: tuple[str, ...]
    onsets_s: tuple[Floats, ...]  # one array for each key
    offsets_s: tuple[Floats, ...]
    frequencies_hz: tuple[float, ...]  # one for each key in `ssvep`; else empty


@dataclass(frozen=True)
class Settings:
    """It has none in the config."""


def method_of(
    score: Callable[[Window], ArrayLike],
    paradigms: Sequence[str],
    window_s: float,
    threshold: float | None,
) -> Method:
    def build(settings: Settings, model: None, rig: Rig) -> Windowed:
        def scorer(past: Past, begin: int, now: int) -> Evidence | None:
            signal, edges = past.signal(begin, now), past.edges(begin, now)
            if now <= begin or signal.good.mean(axis=0).max() < LEAST_GOOD:
                return None
            onsets_s, offsets_s = (
                tuple((own.at[own.key == key] - begin) / RATE_HZ for key in range(rig.keys))
                for own in (edges.where(edges.is_onset), edges.where(~edges.is_onset))
            )
            window = Window(
                signal.eeg_uv.copy(), signal.good.copy(), RATE_HZ, rig.labels, onsets_s, offsets_s,
                rig.frequencies_hz,
            )  # fmt: skip
            scores = np.asarray(score(window), float)
            if scores.shape != (rig.keys,):
                raise SpellerError(
                    f"The decoder's function gave scores of shape {scores.shape}: return one "
                    f"number for each of the {rig.keys} keys."
                )
            return Evidence(np.nan_to_num(scores), "score", status="your own decoder")

        return Windowed(scorer, rig.keys, to_samples(window_s), threshold, to_samples(0.25))

    return Method(tuple(paradigms), Settings, None, None, build)

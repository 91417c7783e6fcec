"""Preprocess a whole recording as the decoders do, and work out which key was gazed at when.

The report's figures and the analyses of the flash VEP start from the resulting `CleanedEeg`.
"""

from dataclasses import dataclass, replace

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.arrays import Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Span
from fvep_speller.decoding.buffer import Edges
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.training import edges_of, preprocess
from fvep_speller.preprocessing.signal import RATE_HZ, Signal, to_samples

SELECT_DELAY_S = 0.01  # a live selection is marked in the frame that ends its span


@dataclass(frozen=True)
class CleanedEeg:
    """A recording's filtered EEG at `RATE_HZ`, with the keys' onsets and offsets (its edges).

    A span is one period of flicker, from a `start` marker to its `stop`.
    """

    signal: Signal
    ch_names: tuple[str, ...]
    edges: Edges
    keys: list[str]  # the name of each key number in `edges`
    gazes: list[Span]  # spans whose `cue` is the gazed key: the cued key, or else the typed one

    def edges_in(self, span: Span) -> Edges:
        """Return all keys' edges in a span, without the offsets that darken the keys at its end."""
        # In samples. Both bounds are 0.01 early, so that rounding cannot move an edge across them.
        return self.edges.between(span.begin_s * RATE_HZ - 0.01, span.end_s * RATE_HZ - 0.01)

    def gazed_in(self, span: Span) -> Edges:
        """Return the gazed key's edges in a span."""
        edges = self.edges_in(span)
        gazed = self.keys.index(span.cue) if span.cue in self.keys else -1  # -1 matches no key
        return edges.where(edges.key == gazed)

    def during(self, span: Span) -> Signal:
        return self.signal.cut(to_samples(span.begin_s), to_samples(span.end_s))

    def rms_uv(self) -> Floats:
        """Return each channel's RMS over its usable samples, shape (channels,)."""
        good = self.signal.good
        power = np.sum(self.signal.eeg_uv**2 * good, axis=0) / np.maximum(good.sum(axis=0), 1)
        return np.asarray(np.sqrt(power))


def clean(recording: Recording, config: Config, profile: Profile | None) -> CleanedEeg:
    """Preprocess a recording, with the profile's channels and scale if there is a profile."""
    ch_names, scale = (profile.ch_names, profile.microvolts_per_unit) if profile else ((), None)
    pieces, front_end = preprocess(recording, config.condition, ch_names, scale)
    if not pieces:
        raise SpellerError(f"{recording.name} holds no usable EEG: check its channels.")
    signal = Signal.blank(pieces[0].begin, pieces[-1].end, len(front_end.picks.ch_names))
    for piece in pieces:
        signal.paste(piece)
    typed = live_selections(recording)
    gazes = [replace(s, cue=s.cue or typed.get(s)) for s in recording.spans]
    gazes = [span for span in gazes if span.cue not in (None, markers.NO_KEY)]
    return CleanedEeg(signal, front_end.picks.ch_names, *edges_of(recording), gazes)


def live_selections(recording: Recording) -> dict[Span, str]:
    """Return the first key that was typed live in each span, from the `select` markers."""
    typed, first_keys = typed_keys(recording), {}
    times_s = np.array([time_s for time_s, _ in typed])
    for span in recording.spans:
        i = int(np.searchsorted(times_s, span.begin_s, "right"))
        if i < len(typed) and times_s[i] <= span.end_s + SELECT_DELAY_S:
            first_keys[span] = typed[i][1]
    return first_keys


def typed_keys(recording: Recording) -> list[tuple[float, str]]:
    """Return the time and the key of every `select` marker."""
    split = ((time_s, *markers.split(text)) for time_s, text in recording.markers)
    return [(time_s, key) for time_s, kind, key in split if kind == markers.SELECT]

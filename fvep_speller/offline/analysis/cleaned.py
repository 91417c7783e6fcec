"""A whole recording as the decoders see it, with where the gaze was."""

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
from fvep_speller.decoding.engine.training import condition, edges_of
from fvep_speller.preprocessing.signal import RATE_HZ, Signal, to_samples

SELECT_DELAY_S = 0.01  # a live selection is marked in the frame that ends its span


@dataclass(frozen=True)
class Cleaned:
    signal: Signal
    ch_names: tuple[str, ...]
    edges: Edges
    keys: list[str]  # by their numbers in `edges`
    gazes: list[Span]  # under a cue, or else under the key that was then typed

    def edges_in(self, span: Span) -> Edges:
        """Without those that only darken the keys at its end."""
        return self.edges.between(span.begin_s * RATE_HZ - 0.01, span.end_s * RATE_HZ - 0.01)

    def gazed_in(self, span: Span) -> Edges:
        edges = self.edges_in(span)
        return edges.where(
            edges.key == (self.keys.index(span.cue) if span.cue in self.keys else -1)
        )

    def during(self, span: Span) -> Signal:
        return self.signal.cut(to_samples(span.begin_s), to_samples(span.end_s))

    def rms_uv(self) -> Floats:
        good = self.signal.good
        power = np.sum(self.signal.eeg_uv**2 * good, axis=0) / np.maximum(good.sum(axis=0), 1)
        return np.asarray(np.sqrt(power))


def clean(recording: Recording, config: Config, profile: Profile | None) -> Cleaned:
    ch_names, scale = (profile.ch_names, profile.microvolts_per_unit) if profile else ((), None)
    pieces, front_end = condition(recording, config, ch_names, scale)
    if not pieces:
        raise SpellerError(f"{recording.name} holds no usable EEG: check its channels.")
    signal = Signal.blank(pieces[0].begin, pieces[-1].end, len(front_end.picks.ch_names))
    for piece in pieces:
        signal.paste(piece)
    typed = live_selections(recording)
    gazes = [replace(s, cue=s.cue or typed.get(s)) for s in recording.spans]
    gazes = [span for span in gazes if span.cue not in (None, markers.NO_KEY)]
    return Cleaned(signal, front_end.picks.ch_names, *edges_of(recording), gazes)


def live_selections(recording: Recording) -> dict[Span, str]:
    """The first key that was typed in each span, as the recording's own markers say."""
    found = [
        (m.time_s, key)
        for m in recording.markers
        for kind, key in [markers.split(m.text)]
        if kind == markers.SELECT
    ]
    times_s = np.array([time_s for time_s, _ in found])
    firsts = {
        span: int(np.searchsorted(times_s, span.begin_s, "right")) for span in recording.spans
    }
    return {
        span: found[i][1]
        for span, i in firsts.items()
        if i < len(found) and times_s[i] <= span.end_s + SELECT_DELAY_S
    }

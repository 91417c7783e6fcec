"""The one engine behind live use, `replay` and `evaluate`."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fvep_speller.arrays import Floats
from fvep_speller.conditioning.channels import StreamDescription, pick_channels
from fvep_speller.conditioning.front_end import FrontEnd
from fvep_speller.conditioning.signal import Signal
from fvep_speller.config.model import Config
from fvep_speller.decoders.base import Decoder
from fvep_speller.decoders.table import METHODS
from fvep_speller.engine.events import Event, Note, Question, Scored, Selected
from fvep_speller.engine.profile import Profile
from fvep_speller.engine.selector import Selector
from fvep_speller.engine.watch import ContactWatch
from fvep_speller.errors import SpellerError
from fvep_speller.markers import Marker


class Engine:
    """Is fed EEG and markers, and returns events. Any chunking gives the same selections.

    Without a profile it only cleans and watches the signal, as it does during calibration.
    """

    def __init__(self, config: Config, stream: StreamDescription, profile: Profile | None) -> None:
        picks = pick_channels(stream, config.eeg.channels, config.eeg.labels)
        self._selector = None
        self._may_type = profile is not None and profile.responsive
        if profile is not None:
            decoder = build_decoder(config, profile)
            picks = picks.ordered_as(profile.labels)
            keys = config.keyboard.names
            self._selector = Selector(decoder, keys, len(picks.labels), config.gaze_shift_s)
        earlier_scale = profile.microvolts_per_unit if profile else None
        self.front_end = FrontEnd(stream, picks, config.eeg.microvolts_per_unit, earlier_scale)
        self.latest: list[Signal] = []  # what the last chunk became, for display
        self._watch = ContactWatch(picks)
        self._notes_given = 0

    def add_markers(self, markers: Iterable[Marker]) -> None:
        if self._selector:
            for marker in markers:
                if np.isfinite(marker.time_s):
                    self._selector.add_marker(marker)

    def ask(self, question: Question) -> None:
        """An `Answer` comes when the signal has reached the question's end."""
        if self._selector:
            self._selector.ask(question)

    def feed(self, samples: Floats, stamps_s: Floats) -> list[Event]:
        """`samples` has all of the stream's columns; `stamps_s` are on the markers' clock."""
        return self._run(self.front_end.feed(samples, stamps_s), final=False)

    def flush(self) -> list[Event]:
        return self._run(self.front_end.flush(), final=True)

    def _run(self, pieces: list[Signal], final: bool) -> list[Event]:
        self.latest = pieces
        events: list[Event] = [Note(text) for text in self.front_end.notes[self._notes_given :]]
        self._notes_given = len(self.front_end.notes)
        events += self._watch.update(self.front_end.contacts)
        if self._selector:
            for piece in pieces:
                events += self._selector.add_signal(piece)
            events += self._selector.flush() if final else []
        return events if self._may_type else [_muted(e) for e in events if type(e) is not Selected]


def build_decoder(config: Config, profile: Profile) -> Decoder:
    method = METHODS[config.decoder.name]
    model = profile.models.get(method.model.__name__)
    if profile.paradigm != config.paradigm or model is None:
        raise SpellerError(
            f"The profile was made for paradigm {profile.paradigm} and does not serve decoder "
            f"{config.decoder.name} with paradigm {config.paradigm}: run `fvep-speller calibrate`, "
            "with another `profile` in the config to keep this one."
        )
    return method.build(config.decoder.settings, model, profile.labels, len(config.keyboard.names))


def _muted(event: Event) -> Event:
    if isinstance(event, Scored):
        status = "calibration found no response, so nothing is typed"
        return Scored(event.time_s, replace(event.evidence, selected=None, status=status))
    return event

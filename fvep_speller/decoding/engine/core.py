"""The one engine behind live use, `replay` and `evaluate`."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core.arrays import Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.base import Decoder, Drift, Method
from fvep_speller.decoding.engine.contacts import ContactWatch
from fvep_speller.decoding.engine.events import BestTargetQuery, Event, Note, Scored, Selected
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.selector import Selector
from fvep_speller.decoding.engine.verdict import is_withheld
from fvep_speller.decoding.table import METHODS, decoders_of, waker_of
from fvep_speller.keyboard.layout import ASLEEP
from fvep_speller.preprocessing.channels import StreamDescription
from fvep_speller.preprocessing.front_end import FrontEnd
from fvep_speller.preprocessing.signal import Signal

LONGEST_WAKING_S = 6.0  # a slow reader's `shortest_s` holds for the wake key too, up to this


class Engine:
    """Is fed EEG and markers, and returns events. Any chunking gives the same selections.

    Unless it `decodes`, it only cleans and watches the signal, as it does during calibration.
    """

    def __init__(
        self,
        config: Config,
        stream: StreamDescription,
        profile: Profile | None,
        decodes: bool = True,
    ) -> None:
        picks = config.picks_of(stream)
        if profile and not may_type(config, profile) and config.calibration == "none":
            profile = None  # it holds nothing to build on
        self._config, self._profile = config, profile
        method, needed = METHODS[config.decoder.name], None
        if warning := method.check(picks.ch_names):
            picks = replace(picks, notes=(*picks.notes, warning))
        self._selector = None
        self._may_type = profile is None or may_type(config, profile)
        if decodes:
            picks = picks.ordered_as(profile.ch_names) if profile else picks
            self._decoder = _build_decoder(config, profile, picks.ch_names)
            needed = (model := model_of(method, profile)) and model.needed
            rest_s = 0.0 if config.is_training else config.gaze_shift_s
            meanings = {} if config.switch else config.keyboard.keys
            self._selector = Selector(
                self._decoder, _pages(config), len(picks.ch_names), rest_s, self._new_waker,
                meanings, profile.shift_ms if profile else 0.0,
            )  # fmt: skip
        earlier_scale = profile.microvolts_per_unit if profile else None
        self.front_end = FrontEnd(stream, picks, config.eeg.microvolts_per_unit, earlier_scale)
        self.latest: list[Signal] = []  # what the last chunk became, for display
        self._watch = ContactWatch(picks, needed)
        self._notes_given = 0

    def add_markers(self, markers: Iterable[Marker]) -> None:
        if self._selector:
            for marker in markers:
                if np.isfinite(marker.time_s):
                    self._selector.add_marker(marker)

    def ask(self, question: BestTargetQuery) -> None:
        """An `Answer` comes when the signal has reached the question's end."""
        if self._selector:
            self._selector.ask(question)

    def feed(self, samples: Floats, stamps_s: Floats) -> list[Event]:
        """`samples` has all of the stream's columns; `stamps_s` are on the markers' clock."""
        return self._run(self.front_end.feed(samples, stamps_s), final=False)

    def flush(self) -> list[Event]:
        return self._run(self.front_end.flush(), final=True)

    @property
    def today(self) -> Drift | None:
        """None unless it decodes flashes or codes with a profile."""
        if not (self._selector and self._profile and self._config.has_edges):
            return None
        found = self._selector.today
        # A model that learns is built with the size that it last had.
        before = self._profile.size if METHODS[self._config.decoder.name].learns else 1.0
        return replace(found, size=found.size and found.size * before)

    def learned(self) -> Profile | None:
        """The profile with what the decoder has learned from its own selections, if anything."""
        if self._selector is None:
            return None
        profile, model = self._profile, self._decoder.learned()
        if model is not None:
            config = self._config
            ch_names = self.front_end.picks.ch_names
            scale = self.front_end.scale
            verdict = "Learned while typing, without a calibration."
            profile = profile or Profile(
                config.subject, config.paradigm, ch_names, scale or 1.0, {}, True, {}, verdict
            )
            models = profile.models | {model.KIND: model}
            size = (self.today and self.today.size) or profile.size
            profile = replace(profile, models=models, self_taught=True, size=size)
        if profile and abs(self._selector.today.shift_ms - profile.shift_ms) > 1e-6:
            profile = replace(profile, shift_ms=self._selector.today.shift_ms)
        return None if profile is self._profile else profile

    def _new_waker(self) -> Decoder:
        method, profile = waker_of(self._config.paradigm), self.learned() or self._profile
        keys = len(self._config.keyboard.page(ASLEEP).keys)
        setup = self._config.setup_for(self.front_end.picks.ch_names, keys)
        asked_s = min(getattr(self._config.decoder.settings, "shortest_s", 0), LONGEST_WAKING_S)
        settings = replace(method.waking, shortest_s=max(method.waking.shortest_s, asked_s))
        return method.build(settings, model_of(method, profile), setup)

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


def _pages(config: Config) -> dict[str, tuple[str, ...]]:
    if config.switch:
        return {"": config.targets}
    return {page.name: page.names for page in config.keyboard.pages}


def model_of(method: Method, profile: Profile | None) -> Any:
    return method.model_in(profile.models) if profile else None


def lacks_model(config: Config, profile: Profile | None) -> bool:
    """Whether a calibration must come first. A profile of another paradigm is an error instead."""
    if profile and profile.paradigm != config.paradigm:
        return False
    model = model_of(METHODS[config.decoder.name], profile)
    return not model.covers(config.frequencies_hz) if model else config.needs_profile


def may_type(config: Config, profile: Profile) -> bool:
    """Whether the calibration found a response of the kind that the config's decoder reads."""
    return profile.responsive and (profile.self_taught or not is_withheld(profile.models, config))


def served(profile: Profile, frequencies_hz: tuple[float, ...]) -> str:
    names = decoders_of(profile.paradigm)
    return ", ".join(
        name + " at other frequencies" * (not model.covers(frequencies_hz))
        for name in names
        if (model := METHODS[name].model_in(profile.models))
    )


def _build_decoder(config: Config, profile: Profile | None, ch_names: tuple[str, ...]) -> Decoder:
    name = config.decoder.name
    if profile and profile.paradigm != config.paradigm:
        raise SpellerError(
            f"The profile was made for paradigm {profile.paradigm}, not {config.paradigm}: set "
            "another `profile` in the config to keep this one, and calibrate."
        )
    if lacks_model(config, profile):
        found = "there is no profile"
        if profile:
            found = f"the profile serves only {served(profile, config.frequencies_hz)}"
        raise SpellerError(
            f"Decoder {name} is not calibrated, as {found}: run `fvep-speller calibrate`."
        )
    method = METHODS[name]
    setup = config.setup_for(ch_names, max(map(len, _pages(config).values())))
    return method.build(config.decoder.settings, model_of(method, profile), setup)


def _muted(event: Event) -> Event:
    if isinstance(event, Scored):
        status = "calibration found no response for this decoder, so nothing is typed"
        return replace(event, evidence=replace(event.evidence, selected=None, status=status))
    return event

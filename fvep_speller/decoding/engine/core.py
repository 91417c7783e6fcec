"""The one engine behind live use, `replay` and `evaluate`."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.core.targets import ASLEEP
from fvep_speller.decoding.base import Decoder, Drift, Method
from fvep_speller.decoding.engine.condition import Condition
from fvep_speller.decoding.engine.contacts import ContactWatch
from fvep_speller.decoding.engine.events import BestTargetQuery, Event, Note, Scored, Selected
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.selector import InferRetractions, Selector
from fvep_speller.decoding.engine.verdict import is_withheld
from fvep_speller.decoding.table import METHODS, decoders_of, waker_of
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
        condition: Condition,
        stream: StreamDescription,
        profile: Profile | None,
        decodes: bool = True,
        retractions: InferRetractions | None = None,
    ) -> None:
        picks = condition.picks_of(stream)
        if profile and not may_type(condition, profile) and not condition.is_calibrated:
            profile = None  # it holds nothing to build on
        self._condition, self._profile = condition, profile
        method, needed = condition.method, None
        if warning := method.check(picks.ch_names):
            picks = replace(picks, notes=(*picks.notes, warning))
        self._selector = None
        self._may_type = profile is None or may_type(condition, profile)
        if decodes:
            picks = picks.ordered_as(profile.ch_names) if profile else picks
            self._decoder = _build_decoder(condition, profile, picks.ch_names)
            needed = (model := model_of(method, profile)) and model.needed
            self._selector = Selector(
                self._decoder,
                condition.targets,
                len(picks.ch_names),
                0.0 if condition.is_continuous else condition.gaze_shift_s,
                self._new_waker,
                profile.shift_ms if profile else 0.0,
                retractions,
            )
        earlier_scale = profile.microvolts_per_unit if profile else None
        self.front_end = FrontEnd(stream, picks, condition.microvolts_per_unit, earlier_scale)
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
    def drift(self) -> Drift | None:
        """None unless it decodes flashes or codes with a profile."""
        if not (self._selector and self._profile and self._condition.paradigm.has_edges):
            return None
        found = self._selector.drift
        # A model that learns is built with the size that it last had.
        before = self._profile.size if self._condition.method.learns else 1.0
        return replace(found, size=found.size and found.size * before)

    def learned(self) -> Profile | None:
        """The profile with what the decoder has learned from its own selections, if anything."""
        if self._selector is None:
            return None
        profile, model = self._profile, self._decoder.learned()
        if model is not None:
            condition = self._condition
            ch_names = self.front_end.picks.ch_names
            scale = self.front_end.scale
            verdict = "Learned while typing, without a calibration."
            profile = profile or Profile(
                condition.subject,
                condition.paradigm.name,
                ch_names,
                scale or 1.0,
                {},
                True,
                {},
                verdict,
            )
            models = profile.models | {model.KIND: model}
            size = (self.drift and self.drift.size) or profile.size
            profile = replace(profile, models=models, self_taught=True, size=size)
        if profile and abs(self._selector.drift.shift_ms - profile.shift_ms) > 1e-6:
            profile = replace(profile, shift_ms=self._selector.drift.shift_ms)
        return None if profile is self._profile else profile

    def _new_waker(self) -> Decoder:
        method, profile = waker_of(self._condition.paradigm.name), self.learned() or self._profile
        keys = len(self._condition.targets.page(ASLEEP).names)
        setup = self._condition.setup_for(self.front_end.picks.ch_names, keys)
        asked_s = min(self._condition.decoder.shortest_s or 0, LONGEST_WAKING_S)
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


def model_of(method: Method, profile: Profile | None) -> Any:
    return method.model_in(profile.models) if profile else None


def lacks_model(condition: Condition, profile: Profile | None) -> bool:
    """Whether a calibration must come first. A profile of another paradigm is an error instead."""
    if profile and profile.paradigm != condition.paradigm.name:
        return False
    model = model_of(condition.method, profile)
    return not model.covers(condition.paradigm.frequencies_hz) if model else condition.needs_profile


def may_type(condition: Condition, profile: Profile) -> bool:
    """Whether the calibration found a response of the kind that the config's decoder reads."""
    return profile.responsive and (
        profile.self_taught or not is_withheld(profile.models, condition)
    )


def served(profile: Profile, condition: Condition) -> str:
    """Return the decoders for which the profile has a model, in words."""
    hz = condition.paradigm.frequencies_hz
    return ", ".join(
        name if model.covers(hz) else f"{name} at other frequencies"
        for name in decoders_of(profile.paradigm)
        if (model := METHODS[name].model_in(profile.models))
    )


def _build_decoder(
    condition: Condition, profile: Profile | None, ch_names: tuple[str, ...]
) -> Decoder:
    name = condition.decoder.name
    if profile and profile.paradigm != condition.paradigm.name:
        raise SpellerError(
            f"The profile was made for paradigm {profile.paradigm}, not {condition.paradigm.name}: "
            "set another `profile` in the config to keep this one, and calibrate."
        )
    if lacks_model(condition, profile):
        found = "there is no profile"
        if profile:
            found = f"the profile serves only {served(profile, condition)}"
        raise SpellerError(
            f"Decoder {name} is not calibrated, as {found}: run `fvep-speller calibrate`."
        )
    method = METHODS[name]
    setup = condition.setup_for(ch_names, condition.targets.most)
    return method.build(condition.decoder.settings, model_of(method, profile), setup)


def _muted(event: Event) -> Event:
    if isinstance(event, Scored):
        status = "calibration found no response for this decoder, so nothing is typed"
        return replace(event, evidence=replace(event.evidence, selected=None, status=status))
    return event

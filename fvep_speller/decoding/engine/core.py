"""`Engine`: from raw EEG and markers to selections, for live use, `replay` and `evaluate`.

It chains the preprocessing, the watch on electrode contact and the selection loop. The functions
after it tell whether a profile is enough for the config's decoder.

A *profile* holds one person's calibrated models. While the keyboard is *asleep* it types nothing,
and a stricter decoder watches the key that wakes it.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.core.targets import ASLEEP
from fvep_speller.decoding.base import Decoder, Drift, Method, ResponseWatch
from fvep_speller.decoding.engine.condition import Condition
from fvep_speller.decoding.engine.contacts import ContactWatch
from fvep_speller.decoding.engine.events import BestTargetQuery, Event, Note, Scored, Selected
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.selector import InferRetractions, Selector
from fvep_speller.decoding.engine.verdict import is_withheld
from fvep_speller.decoding.engine.watching import Watching
from fvep_speller.decoding.table import METHODS, decoders_of
from fvep_speller.preprocessing.channels import StreamDescription
from fvep_speller.preprocessing.front_end import FrontEnd
from fvep_speller.preprocessing.signal import Signal

LONGEST_WAKING_S = 6.0  # a long dwell (`shortest_s`) applies to the wake key too, up to this


class Engine:
    """Takes in raw EEG and markers, and returns events. Any chunking gives the same selections.

    With `decodes=False`, as during calibration, it only preprocesses the signal and watches the
    electrodes. `retractions` is for recordings that lack `retract/` markers; see `Selector`.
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
            profile = None  # it found no response, so learning starts from nothing
        self._condition, self._profile = condition, profile
        method, needed = condition.method, None
        if warning := method.check(picks.ch_names):
            picks = replace(picks, notes=(*picks.notes, warning))
        self._selector = None
        self._watched: tuple[Any, ResponseWatch] | None = None  # a model, and the watch on it
        self._may_type = profile is None or may_type(condition, profile)
        if decodes:
            picks = picks.ordered_as(profile.ch_names) if profile else picks
            self._decoder = _build_decoder(condition, profile, picks.ch_names)
            if model := model_of(method, profile):
                needed = model.needed
            self._selector = Selector(
                self._decoder,
                condition.targets,
                len(picks.ch_names),
                0.0 if condition.is_continuous else condition.gaze_shift_s,
                self._build_wake_decoder,
                Watching(self._watch_response, condition.decoder.shortest_s or 0.0),
                profile.shift_ms if profile else 0.0,
                retractions,
            )
        earlier_scale = profile.microvolts_per_unit if profile else None
        self.front_end = FrontEnd(stream, picks, condition.microvolts_per_unit, earlier_scale)
        self.latest: list[Signal] = []  # the last chunk after preprocessing, for display
        self._watch = ContactWatch(picks, needed)
        self._notes_given = 0

    def add_markers(self, markers: Iterable[Marker]) -> None:
        """Take in markers, ignoring any whose time is not finite."""
        for marker in markers:
            if self._selector and np.isfinite(marker.time_s):
                self._selector.add_marker(marker)

    def ask(self, query: BestTargetQuery) -> None:
        """Schedule a query. `feed` returns its `BestTarget` once the signal has reached its end."""
        if self._selector:
            self._selector.ask(query)

    def feed(self, samples: Floats, stamps_s: Floats) -> list[Event]:
        """Process a chunk of raw EEG, and return the events that it causes.

        Parameters
        ----------
        samples : (samples, channels)
            All of the stream's channels, as the amplifier sent them.
        stamps_s : (samples,)
            On the markers' clock.
        """
        return self._run(self.front_end.feed(samples, stamps_s), final=False)

    def flush(self) -> list[Event]:
        """Process the samples that are still held back, at the end of the signal."""
        return self._run(self.front_end.flush(), final=True)

    @property
    def drift(self) -> Drift | None:
        """The response's present delay and size, relative to the cued calibration.

        None unless flashes or codes are being decoded with a profile.
        """
        if not (self._selector and self._profile and self._condition.paradigm.has_edges):
            return None
        found = self._selector.drift
        # A model that learns is built with the size that it last had.
        before = self._profile.size if self._condition.method.learns else 1.0
        return replace(found, size=found.size and found.size * before)

    def learned(self) -> Profile | None:
        """Return the profile with what the decoder has learned while typing, or None if nothing."""
        if self._selector is None:
            return None
        profile, model = self._profile, self._decoder.learned()
        if model is not None:
            profile = profile or Profile(
                subject=self._condition.subject,
                paradigm=self._condition.paradigm.name,
                ch_names=self.front_end.picks.ch_names,
                microvolts_per_unit=self.front_end.scale or 1.0,
                models={},
                responsive=True,
                forecasts={},
                verdict="Learned while typing, without a calibration.",
            )
            models = profile.models | {model.KIND: model}
            size = (self.drift and self.drift.size) or profile.size
            profile = replace(profile, models=models, self_taught=True, size=size)
        if profile and abs(self._selector.drift.shift_ms - profile.shift_ms) > 1e-6:
            profile = replace(profile, shift_ms=self._selector.drift.shift_ms)
        return None if profile is self._profile else profile

    def _build_wake_decoder(self) -> Decoder:
        """Build the decoder that watches the wake key while the keyboard is asleep.

        If the profile has no response for such a decoder, the main one goes on.
        """
        condition, profile = as_waker(self._condition), self.learned() or self._profile
        method = condition.method
        if not serves(profile, condition) and self._condition.method is not method:
            return self._decoder
        keys = len(self._condition.targets.page(ASLEEP).names)
        setup = self._condition.setup_for(self.front_end.picks.ch_names, keys)
        asked_s = min(self._condition.decoder.shortest_s or 0, LONGEST_WAKING_S)
        settings = replace(method.waking, shortest_s=max(method.waking.shortest_s, asked_s))
        return method.build(settings, model_of(method, profile), setup)

    def _watch_response(self) -> ResponseWatch | None:
        """Return a watch on the response as it is now known; None if there can be none."""
        condition, profile = as_waker(self._condition), self.learned() or self._profile
        if not (condition.method.watch and serves(profile, condition)):
            return None
        model = model_of(condition.method, profile)
        if self._watched is None or self._watched[0] is not model:
            setup = condition.setup_for(self.front_end.picks.ch_names, condition.targets.most)
            self._watched = (model, condition.method.watch(model, setup))
        return self._watched[1]

    def _run(self, pieces: list[Signal], final: bool) -> list[Event]:
        self.latest = pieces
        events: list[Event] = [Note(text) for text in self.front_end.notes[self._notes_given :]]
        self._notes_given = len(self.front_end.notes)
        events += self._watch.update(self.front_end.contacts)
        if self._selector:
            for piece in pieces:
                events += self._selector.add_signal(piece)
            if final:
                events += self._selector.flush()
        if self._may_type:
            return events
        return [_without_selection(event) for event in events if type(event) is not Selected]


def model_of(method: Method, profile: Profile | None) -> Any:
    """Return the decoder's model in the profile, or None."""
    return method.model_in(profile.models) if profile else None


def lacks_model(condition: Condition, profile: Profile | None) -> bool:
    """Return whether the decoder needs a calibration first.

    False for a profile of another paradigm: that is an error when the decoder is built.
    """
    if profile and profile.paradigm != condition.paradigm.name:
        return False
    model = model_of(condition.method, profile)
    return not model.covers(condition.paradigm.frequencies_hz) if model else condition.needs_profile


def may_type(condition: Condition, profile: Profile) -> bool:
    """Return whether the profile has a response of the kind that the config's decoder reads."""
    return profile.responsive and (
        profile.self_taught or not is_withheld(profile.models, condition)
    )


def as_waker(condition: Condition) -> Condition:
    """Return the condition with the paradigm's surest asynchronous decoder, if it has one."""
    names = (x for x in decoders_of(condition.paradigm.name) if METHODS[x].waking)
    return condition.with_decoder(next(names, condition.decoder.name))


def serves(profile: Profile | None, condition: Condition) -> bool:
    """Return whether the profile has a model for the condition's decoder, which may type."""
    return bool(profile and model_of(condition.method, profile) and may_type(condition, profile))


def calibrated_decoders(profile: Profile, condition: Condition) -> str:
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
    """Build the config's decoder. Raises SpellerError if the profile does not serve it."""
    name = condition.decoder.name
    if profile and profile.paradigm != condition.paradigm.name:
        raise SpellerError(
            f"The profile was made for paradigm {profile.paradigm}, not {condition.paradigm.name}: "
            "set another `profile` in the config to keep this one, and calibrate."
        )
    if lacks_model(condition, profile):
        found = "there is no profile"
        if profile:
            found = f"the profile serves only {calibrated_decoders(profile, condition)}"
        raise SpellerError(
            f"Decoder {name} is not calibrated, as {found}: run `fvep-speller calibrate`."
        )
    method, setup = condition.method, condition.setup_for(ch_names, condition.targets.most)
    return method.build(condition.decoder.settings, model_of(method, profile), setup)


def _without_selection(event: Event) -> Event:
    """Remove the selection from a `Scored` event, and say why in its status."""
    if isinstance(event, Scored):
        status = "calibration found no response for this decoder, so nothing is typed"
        evidence = replace(event.evidence, selected=None, status=status, may_type=False)
        return replace(event, evidence=evidence)
    return event

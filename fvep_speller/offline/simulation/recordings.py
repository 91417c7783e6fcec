"""Make recordings of a virtual or recorded person who follows a list of cues.

The flicker codes are the real ones, but no session or decoder runs, so this is faster than real
time. Only a calibration of large targets is analysed on the way, to choose its rounds.

The `simulate` and `demo` commands, the tests and the benchmarks use it.
"""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from typing import Literal

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Scene
from fvep_speller.decoding.engine.fitting import eyes_of, first_probe, next_round
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.offline.simulation.display import REFRESH_HZ, FrameMarkers
from fvep_speller.offline.simulation.person import Person, Traits, VirtualPerson
from fvep_speller.paradigms.base import BREAK, REST_S, CueStep
from fvep_speller.session.tasks.fitting import FIRST_LEAD_S, round_of

STREAM_NAME = "fvep-speller-virtual"
ORIGIN_S = 1000.0  # the timestamp of the first sample
MARGIN_S = 3.0  # of EEG before the first step and after the last


def calibration_recording(config: Config, traits: Traits) -> Recording:
    """Return a recording of the config's calibration, done by a virtual person."""
    return record_calibration(config, VirtualPerson.of(config, traits), traits.seed)


def record(
    config: Config,
    traits: Traits,
    steps: Sequence[CueStep],
    refresh_hz: float = REFRESH_HZ,
    behave: Callable[[VirtualPerson, float], None] | None = None,
) -> Recording:
    """Return a recording of a virtual person who follows the cues in `steps`.

    `behave` is called twice a second with the person and the seconds since the start, so that it
    can close their eyes, for example.
    """
    person = VirtualPerson.of(config, traits)
    studio = _Studio(config, person, traits.seed, refresh_hz)
    return studio.record(steps, behave=partial(behave, person) if behave else None)


def record_calibration(config: Config, person: Person, seed: int) -> Recording:
    """Return a recording of the config's calibration, done by `person`."""
    condition, rng = config.condition, np.random.default_rng(seed)
    studio = _Studio(config, person, seed)
    if not condition.targets.are_placed:
        return studio.record(condition.calibration_steps(rng), "calibration")
    probe = first_probe(condition)
    rest = CueStep(markers.NO_KEY, FIRST_LEAD_S, REST_S, placement=probe)
    recording = studio.record([*round_of(probe, rng), rest], "calibration")
    while placement := next_round([recording], condition):
        recording = studio.record(round_of(placement, rng), "calibration")
    return recording


def usual_round(config: Config, traits: Traits) -> Recording:
    """Return one round on the large targets of sound eyes: a calibration without the search."""
    placement = eyes_of(None, config.condition).placement
    steps = round_of(placement, np.random.default_rng(traits.seed))
    studio = _Studio(config, VirtualPerson.of(config, traits), traits.seed)
    return studio.record(steps, "calibration")


def record_steps(config: Config, person: Person, steps: Sequence[CueStep], seed: int) -> Recording:
    """Return a recording of `person` following the cues in `steps`."""
    return _Studio(config, person, seed).record(steps)


class _Studio:
    """Shows cued steps to a person, and keeps the markers and their EEG."""

    def __init__(
        self, config: Config, person: Person, seed: int, refresh_hz: float = REFRESH_HZ
    ) -> None:
        self._pages = config.shown_targets.pages
        self._person, self._refresh_hz = person, refresh_hz
        self._frames = FrameMarkers(config, refresh_hz, np.random.default_rng([seed, 2]))
        self._now_s = ORIGIN_S + MARGIN_S
        self._shown: list[Marker] = []
        self._parts: list[Floats] = []

    def record(
        self,
        steps: Sequence[CueStep],
        task: str = "",
        behave: Callable[[float], None] | None = None,
    ) -> Recording:
        """Show more steps, half a second at a time. Return all that has been recorded."""
        person, unseen = self._person, deque(self._markers_of(steps, task))
        self._shown, self._now_s = [*self._shown, *unseen], self._now_s + MARGIN_S
        stream, done = person.stream(STREAM_NAME), sum(map(len, self._parts))
        count = round((self._now_s - ORIGIN_S) * stream.rate_hz)
        stamps_s = ORIGIN_S + np.arange(count) / stream.rate_hz
        for times_s in np.array_split(stamps_s[done:], round(2 * (count - done) / stream.rate_hz)):
            if behave:
                behave(times_s[0] - ORIGIN_S)
            while unseen and unseen[0].time_s <= times_s[-1]:
                person.see(unseen.popleft())
            self._parts.append(person.eeg(times_s).astype(np.float32))
        samples, facts = np.vstack(self._parts), person.origin.facts
        return Recording("simulation", stream, samples, stamps_s, self._shown, facts=facts)

    def _markers_of(self, steps: Sequence[CueStep], task: str) -> list[Marker]:
        """Return the markers that the screen would send for `steps`, and let their time pass."""
        frames, pages, shown = self._frames, self._pages, []
        for step in steps:
            page = next((page.name for page in pages if step.cue in page.names), pages[0].name)
            sent = [markers.tag(markers.TASK, task)] if task else []
            if step.cue != BREAK:
                sent.append(markers.tag(markers.CUE, step.cue))
            if step.placement:
                sent.insert(0, markers.with_table(markers.PLACES, asdict(step.placement)))
            elif len(pages) > 1:
                sent.append(markers.tag(markers.PAGE, page))
            if step.target:
                sent.append(markers.tag(markers.TARGET, step.target))
            shown += [Marker(self._now_s, text) for text in frames.show(Scene(markers=tuple(sent)))]
            self._now_s += step.lead_s
            shows: Literal["flash", "keys"] = "flash" if step.cue == markers.FLASH else "keys"
            scene = Scene(shows, True, page=page, placement=step.placement)
            for i in range(round(step.flicker_s * self._refresh_hz)):
                texts = (frames.show(scene) if i == 0 else []) + frames.frame()
                shown += [Marker(self._now_s, text) for text in texts]
                self._now_s += 1 / self._refresh_hz
        return shown + [Marker(self._now_s, text) for text in frames.show(Scene())]

"""Make recordings of a virtual or recorded person who follows a list of cues.

The flicker codes are the real ones, but no session or decoder runs, so this is faster than real
time. The `simulate` and `demo` commands, the tests and the benchmarks use it.
"""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Scene
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.offline.simulation.display import REFRESH_HZ, FrameMarkers
from fvep_speller.offline.simulation.person import Person, Traits, VirtualPerson
from fvep_speller.paradigms.base import BREAK, CueStep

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
    shown, end_s = _markers_of(config, steps, traits.seed, refresh_hz)
    return _record_eeg(person, shown, end_s, partial(behave, person) if behave else None)


def record_calibration(config: Config, person: Person, seed: int) -> Recording:
    """Return a recording of the config's calibration, done by `person`."""
    steps = config.condition.calibration_steps(np.random.default_rng(seed))
    return _record_eeg(person, *_markers_of(config, steps, seed, REFRESH_HZ, "calibration"))


def record_steps(config: Config, person: Person, steps: Sequence[CueStep], seed: int) -> Recording:
    """Return a recording of `person` following the cues in `steps`."""
    return _record_eeg(person, *_markers_of(config, steps, seed, REFRESH_HZ))


def _record_eeg(
    person: Person, shown: list[Marker], end_s: float, behave: Callable[[float], None] | None = None
) -> Recording:
    """Show the markers to the person half a second at a time, and record their EEG."""
    stream = person.stream(STREAM_NAME)
    count = round((end_s + MARGIN_S - ORIGIN_S) * stream.rate_hz)
    stamps_s = ORIGIN_S + np.arange(count) / stream.rate_hz
    parts, unseen = [], deque(shown)
    for times_s in np.array_split(stamps_s, round(2 * count / stream.rate_hz)):
        if behave:
            behave(times_s[0] - ORIGIN_S)
        while unseen and unseen[0].time_s <= times_s[-1]:
            person.see(unseen.popleft())
        parts.append(person.eeg(times_s).astype(np.float32))
    samples = np.vstack(parts)
    return Recording("simulation", stream, samples, stamps_s, shown, facts=person.origin.facts)


def _markers_of(
    config: Config, steps: Sequence[CueStep], seed: int, refresh_hz: float, task: str = ""
) -> tuple[list[Marker], float]:
    """Return the markers that the screen would send for `steps`, and the time of their end."""
    rng = np.random.default_rng([seed, 2])
    frames, shown, now_s = FrameMarkers(config, refresh_hz, rng), [], ORIGIN_S + MARGIN_S
    pages = config.keyboard.pages
    for step in steps:
        page = next((page.name for page in pages if step.cue in page.names), pages[0].name)
        sent = [markers.tag(markers.TASK, task)] if task else []
        if step.cue != BREAK:
            sent.append(markers.tag(markers.CUE, step.cue))
        if len(pages) > 1:
            sent.append(markers.tag(markers.PAGE, page))
        if step.target:
            sent.append(markers.tag(markers.TARGET, step.target))
        shown += [Marker(now_s, text) for text in frames.show(Scene(markers=tuple(sent)))]
        now_s += step.lead_s
        scene = Scene("flash" if step.cue == markers.FLASH else "keys", True, page=page)
        for i in range(round(step.flicker_s * refresh_hz)):
            texts = (frames.show(scene) if i == 0 else []) + frames.frame()
            shown += [Marker(now_s, text) for text in texts]
            now_s += 1 / refresh_hz
    return shown + [Marker(now_s, text) for text in frames.show(Scene())], now_s

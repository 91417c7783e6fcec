"""Recordings of a virtual or recorded person, made faster than real time with the real codes."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Scene
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.offline.simulation.display import Frames
from fvep_speller.offline.simulation.gaze import Gaze
from fvep_speller.offline.simulation.person import Person, Traits, VirtualPerson
from fvep_speller.paradigms.base import BREAK, CueStep

STREAM_NAME = "fvep-speller-virtual"
ORIGIN_S = 1000.0
MARGIN_S = 3.0


def calibration_recording(config: Config, traits: Traits) -> Recording:
    return record_calibration(config, _virtual(config, traits), traits.seed)


def record(
    config: Config,
    traits: Traits,
    steps: Sequence[CueStep],
    refresh_hz: float = 60.0,
    behave: Callable[[VirtualPerson, float], None] | None = None,
) -> Recording:
    """`behave` is called twice a second with the time, to close the eyes and the like."""
    person = _virtual(config, traits)
    shown = _show(config, steps, refresh_hz, traits.seed)
    return _answer(person, *shown, partial(behave, person) if behave else None)


def record_calibration(config: Config, person: Person, seed: int) -> Recording:
    steps = config.condition.calibration_steps(np.random.default_rng(seed))
    return _answer(person, *_show(config, steps, 60.0, seed, "calibration"))


def record_steps(config: Config, person: Person, steps: Sequence[CueStep], seed: int) -> Recording:
    return _answer(person, *_show(config, steps, 60.0, seed))


def _virtual(config: Config, traits: Traits) -> VirtualPerson:
    return VirtualPerson(traits, Gaze(config))


def _answer(
    person: Person, shown: list[Marker], end_s: float, behave: Callable[[float], None] | None = None
) -> Recording:
    stream = person.stream(STREAM_NAME)
    count = round((end_s + MARGIN_S - ORIGIN_S) * stream.rate_hz)
    stamps_s = ORIGIN_S + np.arange(count) / stream.rate_hz
    parts, seen = [], 0
    for times_s in np.array_split(stamps_s, round(2 * count / stream.rate_hz)):
        if behave:
            behave(times_s[0] - ORIGIN_S)
        while seen < len(shown) and shown[seen].time_s <= times_s[-1]:
            person.see(shown[seen])
            seen += 1
        parts.append(person.eeg(times_s).astype(np.float32))
    samples = np.vstack(parts)
    return Recording("simulation", stream, samples, stamps_s, shown, facts=person.origin.facts)


def _show(
    config: Config, steps: Sequence[CueStep], refresh_hz: float, seed: int, task: str = ""
) -> tuple[list[Marker], float]:
    rng = np.random.default_rng([seed, 2])
    frames, shown, now_s = Frames(config, refresh_hz, rng), [], ORIGIN_S + MARGIN_S
    pages = config.keyboard.pages
    for step in steps:
        page = next((page.name for page in pages if step.cue in page.names), pages[0].name)
        sent = [markers.tag(markers.TASK, task)] * bool(task)
        sent += [markers.tag(markers.CUE, step.cue)] * (step.cue != BREAK)
        sent += [markers.tag(markers.PAGE, page)] * (len(pages) > 1)
        sent += [markers.tag(markers.TARGET, step.target)] * bool(step.target)
        shown += [Marker(now_s, text) for text in frames.show(Scene(markers=tuple(sent)))]
        now_s += step.lead_s
        scene = Scene("flash" if step.cue == markers.FLASH else "keys", True, page=page)
        for i in range(round(step.flicker_s * refresh_hz)):
            texts = (frames.show(scene) if i == 0 else []) + frames.frame()
            shown += [Marker(now_s, text) for text in texts]
            now_s += 1 / refresh_hz
    return shown + [Marker(now_s, text) for text in frames.show(Scene())], now_s

"""Recordings of the virtual person, made faster than real time with the real flicker codes."""

from collections.abc import Callable, Sequence

import numpy as np

from fvep_speller import markers
from fvep_speller.config.model import Config
from fvep_speller.engine.recording import Recording
from fvep_speller.markers import Marker
from fvep_speller.session.steps import BREAK, Step, calibration_steps
from fvep_speller.simulation.display import Frames
from fvep_speller.simulation.gaze import Gaze
from fvep_speller.simulation.person import Traits, VirtualPerson
from fvep_speller.stimulus.messages import Scene

STREAM_NAME = "fvep-speller-virtual"
ORIGIN_S = 1000.0
MARGIN_S = 3.0


def calibration_recording(config: Config, traits: Traits) -> Recording:
    rng = np.random.default_rng(traits.seed)
    return record(config, traits, calibration_steps(config, rng))


def record(
    config: Config,
    traits: Traits,
    steps: Sequence[Step],
    refresh_hz: float = 60.0,
    behave: Callable[[VirtualPerson, float], None] | None = None,
) -> Recording:
    """`behave` is called twice a second with the time, to close the eyes and the like."""
    shown, end_s = _show(config, steps, refresh_hz, np.random.default_rng([traits.seed, 2]))
    person = VirtualPerson(traits, Gaze(config.keyboard, [], config.switch))
    count = round((end_s + MARGIN_S - ORIGIN_S) * traits.rate_hz)
    stamps_s = ORIGIN_S + np.arange(count) / traits.rate_hz
    parts, seen = [], 0
    for times_s in np.array_split(stamps_s, round(2 * count / traits.rate_hz)):
        if behave:
            behave(person, times_s[0] - ORIGIN_S)
        while seen < len(shown) and shown[seen].time_s <= times_s[-1]:
            person.see(shown[seen])
            seen += 1
        parts.append(person.eeg(times_s).astype(np.float32))
    return Recording(
        "simulation",
        traits.stream(STREAM_NAME),
        np.vstack(parts),
        stamps_s,
        shown,
        facts={"simulated": True},
    )


def _show(
    config: Config, steps: Sequence[Step], refresh_hz: float, rng: np.random.Generator
) -> tuple[list[Marker], float]:
    frames, shown, now_s = Frames(config, refresh_hz, rng), [], ORIGIN_S + MARGIN_S
    pages = config.keyboard.pages
    for step in steps:
        page = next((page.name for page in pages if step.cue in page.names), pages[0].name)
        sent = [markers.tag(markers.CUE, step.cue)] * (step.cue != BREAK)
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

"""The real PsychoPy window, its pixels and its markers."""

import queue
import subprocess
import sys
import threading
import time
import uuid
from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pylsl
import pytest

from fvep_speller.adapters.acquisition.marker_stream import MarkerInlet
from fvep_speller.adapters.stimulus.geometry import arrange
from fvep_speller.adapters.stimulus.process import StimulusProcess
from fvep_speller.adapters.stimulus.theme import FILL
from fvep_speller.core.messages import Gauge, Scene
from fvep_speller.core.origin import Origin
from fvep_speller.runtime.live.display import setup_for
from tests.support.commands import KEYBOARD
from tests.support.people import configured
from tests.support.screen import HEIGHT, WIDTH
from tests.support.waiting import wait_for

KEYPAD, SIZE = configured().shown_targets, (640, 480)
GEOMETRY = arrange(
    configured().shown_targets,
    configured().flicker,
    configured().display.as_given(),
    SIZE,
    (WIDTH, HEIGHT),
)


class Stimulus:
    def __init__(self, process, screen):
        source = str(uuid.uuid4())
        display = {"fullscreen": False, "size": SIZE, "screen": 3}
        process.show(setup_for(configured(display=display), source, Origin.SIMULATED))
        self.process, self._screen, self._inlet = process, screen, MarkerInlet(source)
        self.markers, self.reports = [], []
        self.until(lambda: self._inlet.connected and self.reported("ready"), "the stimulus")
        place = screen.window(KEYBOARD).get_geometry()
        corners = (
            GEOMETRY.centres(KEYPAD.home) * (1, -1) - 0.42 * GEOMETRY.key_px + np.divide(SIZE, 2)
        )
        self._columns, self._rows = (corners + np.array([place.x, place.y])).astype(int).T

    def until(self, condition, what):
        def poll():
            self.markers += self._inlet.pull()
            self.reports += self.process.reports()
            return condition()

        return wait_for(poll, what)

    def reported(self, kind):
        return [report for report in self.reports if report.kind == kind]

    def sent(self, text):
        return [marker.time_s for marker in self.markers if marker.text == text]

    def colours(self):
        """Of a corner of each key."""
        return self._screen.pixels[self._rows, self._columns].astype(int)


@pytest.fixture
def stimulus(screen):
    with closing(StimulusProcess()) as process:
        yield Stimulus(process, screen)


def test_pixels_agree_with_markers(stimulus):
    stimulus.process.show(Scene("keys", flicker=True))
    stimulus.until(lambda: stimulus.sent("start"), "the flicker")
    looks = []
    while len(looks) < 1500:
        looks.append((pylsl.local_clock(), stimulus.colours()[:, 0] > 200, pylsl.local_clock()))
        stimulus.reports += stimulus.process.reports()
        time.sleep(0.003)
    stimulus.process.show(Scene("keys"))
    stimulus.until(lambda: stimulus.sent("stop"), "the end of the flicker")
    before_s, lit, after_s = (np.array(column) for column in zip(*looks, strict=True))
    for i, key in enumerate(KEYPAD.home.names):
        onsets_s, offsets_s = stimulus.sent(f"onset/{key}"), stimulus.sent(f"offset/{key}")
        assert len(onsets_s) == len(offsets_s) > 5

        def marked_on(times_s, onsets_s=onsets_s, offsets_s=offsets_s):
            return np.searchsorted(onsets_s, times_s) > np.searchsorted(offsets_s, times_s)

        # Only a look within half a frame of an edge may go either way.
        early, late = marked_on(before_s - 0.008), marked_on(after_s + 0.008)
        assert np.mean((lit[:, i] == early) | (lit[:, i] == late)) > 0.99
    assert not stimulus.reported("ready")[0].timed
    notes = " ".join(report.text for report in stimulus.reported("note"))
    assert "untimed" in notes and "no screen 3" in notes
    assert stimulus.reported("frames")[-1].frames > 100


def test_escape_stops_the_flicker_and_no_scene_under_way_restarts_it(stimulus, screen):
    stimulus.process.show(Scene("keys", flicker=True))
    stimulus.until(lambda: stimulus.sent("onset/5"), "the flicker")
    screen.press(KEYBOARD, "Escape")
    pressed_s = pylsl.local_clock()
    stimulus.until(lambda: stimulus.sent("stop") and stimulus.reported("key"), "the stop")
    later_flips = {t for t, text in stimulus.markers if "onset" in text and t > pressed_s}
    assert len(later_flips) <= 1  # the frame that was already being drawn
    stimulus.process.show(Scene("keys", flicker=True, chosen="2", markers=("select/2",)))
    stimulus.until(lambda: stimulus.sent("select/2"), "the marker")
    assert stimulus.colours()[1].tolist() == [40, 200, 90] and len(stimulus.sent("start")) == 1
    stimulus.process.show(Scene("keys", flicker=True, escapes=1))
    stimulus.until(lambda: len(stimulus.sent("start")) == 2, "the flicker to resume")

    screen.point_at(KEYBOARD, *GEOMETRY.centres(KEYPAD.home)[6])
    stimulus.until(lambda: stimulus.sent("gaze/7"), "the pointer's marker")
    stimulus.process.begin_closing()
    stimulus.until(lambda: not stimulus.process.alive, "the process to end")
    assert stimulus.markers[-1].text == "stop"


def log_of_a_selection():
    """Markers, with "text" wherever a picture of text is built."""
    from fvep_speller.adapters.stimulus import lettering
    from fvep_speller.adapters.stimulus.presenter import Presenter

    log, scenes, canvas = [], queue.SimpleQueue(), lettering.canvas
    inbox = SimpleNamespace(
        stalled=False, escaped=threading.Event(), get=lambda wait_s: scenes.get(timeout=wait_s)
    )
    later = [Scene("keys", flicker=True, line="5"), None]

    class Outlet:
        def push_chunk(self, samples, *_):
            log.extend(text for (text,) in samples)
            if ["offset/5"] in samples and later:
                scenes.put(later.pop(0))

    lettering.canvas = lambda *size: log.append("text") or canvas(*size)
    scenes.put(Scene("keys", flicker=True, line=""))
    setup = setup_for(configured(display={"fullscreen": False, "size": SIZE}), "")
    Presenter(setup, Outlet(), inbox, lambda _: None).run()
    print(*(entry for entry in log if "/" not in entry))


def test_no_text_is_built_during_flicker(screen):
    code = (
        "from tests.adapters.stimulus.test_window import log_of_a_selection; log_of_a_selection()"
    )
    log = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "start stop text" in log and "start text" not in log


def test_a_held_key_fills_beside_its_patch_and_drains_without_stopping_the_flicker(
    stimulus, screen
):
    place = screen.window(KEYBOARD).get_geometry()
    centre = GEOMETRY.centres(KEYPAD.home)[5] * (1, -1) + np.divide(SIZE, 2) + (place.x, place.y)
    x, y = (centre + np.array([GEOMETRY.key_px / 2 + 2, 0])).astype(int)
    stimulus.process.show(Scene("keys", flicker=True))
    stimulus.until(lambda: stimulus.sent("start"), "the flicker")
    stimulus.process.show(Gauge(filling=(5, 0.8)))
    stimulus.until(lambda: tuple(screen.pixels[y, x]) == FILL, "the fill")
    stimulus.process.show(Gauge())
    stimulus.until(lambda: tuple(screen.pixels[y, x]) != FILL, "it to drain")
    assert not stimulus.sent("stop")

"""The keyboard's window under Openbox, on two screens, with a vertical sync."""

import subprocess
import sys
import uuid
from contextlib import closing

import numpy as np
import pytest

from fvep_speller.adapters.stimulus.process import StimulusProcess
from fvep_speller.core.messages import Gauge, Scene
from fvep_speller.runtime.live.dashboard import Dashboard, View
from fvep_speller.runtime.live.display import LiveDisplay, setup_for
from fvep_speller.runtime.watchdog.escape import listen_for_escape
from tests.support.commands import KEYBOARD
from tests.support.people import configured
from tests.support.vsync import VerticalSync
from tests.support.waiting import wait_for

LEFT, RIGHT = "800/200x768/200+0+0", "566/150x500/130+800+0"


def xrandr(*arguments):
    subprocess.run(["xrandr", *arguments], check=True, capture_output=True)


def test_it_keeps_its_screen_and_its_pace_and_always_hears_escape(screen, tmp_path, monkeypatch):
    xrandr("--setmonitor", "*left", LEFT, "screen")
    xrandr("--setmonitor", "right", RIGHT, "none")
    screen.start_window_manager()
    sync, notes, reports, markers = VerticalSync(tmp_path, 60), [], [], []
    for name, value in sync.environment.items():
        monkeypatch.setenv(name, value)
    config = configured(gentle=True, display={"screen": 1})
    setup = setup_for(config, uuid.uuid4().hex)
    dashboard = Dashboard(View(config), notes.append)

    def until(condition, what):
        def poll():
            reports.extend(display.reports())
            markers.extend(display.markers())
            return condition()

        wait_for(poll, what)

    def flicker():
        until(lambda: display.ready, "the window")
        display.send(Scene("keys", flicker=True))
        count = len(markers)
        until(lambda: len(markers) > count + 50, "the flicker")

    with closing(display := LiveDisplay(StimulusProcess(), setup, dashboard)):
        display.open()
        flicker()
        assert screen.place_of(KEYBOARD) == (800, 0, 566, 500)
        assert display.timing["refresh_hz"] == pytest.approx(60, rel=0.01)

        sync.set(144)
        until(lambda: "measured" in display.obstacle, "the doubt")
        flicker()
        assert display.timing["refresh_hz"] == pytest.approx(
            144, rel=0.03
        )  # no other mode is so near
        assert any("changed from" in note for note in notes)
        assert any(text.startswith("refresh/14") for _, text in markers)

        assert listen_for_escape(display.stop_flicker)
        with screen.other_program() as other:
            screen.press(other, "Escape")
            until(lambda: markers[-1].text == "stop", "the flicker to stop")
            until(lambda: [r for r in reports if r.text == "escape"], "the report")
        stops, edges = [t for t, text in markers if text == "stop"], {}
        for time_s, text in markers:
            if text.startswith(("onset", "offset")) and time_s not in stops:
                edges.setdefault(text.partition("/")[2], []).append(time_s)
        assert np.percentile(np.concatenate([np.diff(x) for x in edges.values()]), 2) > 0.18

        xrandr("--delmonitor", "right")
        until(lambda: "screen is gone" in display.obstacle, "the loss of the screen")
        xrandr("--setmonitor", "right", RIGHT, "none")
        flicker()
        assert screen.place_of(KEYBOARD) == (800, 0, 566, 500)


def compare_repainted_frames():
    from pyglet import gl

    from fvep_speller.adapters.stimulus.window import StimulusWindow

    def pixels():
        values = np.empty((480, 640, 3), np.uint8)
        gl.glReadPixels(0, 0, 640, 480, gl.GL_RGB, gl.GL_UNSIGNED_BYTE, values.ctypes.data)
        return values

    for texture in (False, True):
        display = {"fullscreen": False, "size": (640, 480), "texture": texture}
        config, rng = configured(layout="letters", display=display), np.random.default_rng(0)
        window = StimulusWindow(config.display.as_given(), pointer=False)
        window.arrange(config.shown_targets, config.flicker, lambda: None)
        assert window.repaints
        for more in ({"cue": "a"}, {"capitals": True, "brightness": 0.5}, {"page": "digits"}):
            scene = Scene("keys", True, line="so far", words={"word1": "hello"}, **more)
            window.stage(scene, "footer")
            count = len(config.keyboard.page(scene.page).keys)
            for frame in range(15):
                levels = rng.integers(0, 2, count).astype(float)
                window.draw(levels, Gauge(filling=(7, 1.0) if frame < 10 else None))
                window.flip(lambda: None)
            while window._drawing._patches.fill.levels.any():
                window.draw(levels, Gauge())
            repainted = pixels()
            window.stage(scene, "footer")
            window.draw(levels, Gauge())
            assert abs(repainted.astype(int) - pixels()).max() <= texture and repainted.any()
        window.close()


def test_a_repainted_frame_is_the_same_as_one_drawn_whole(screen):
    code = f"from {__name__} import {compare_repainted_frames.__name__} as run"
    done = subprocess.run([sys.executable, "-c", f"{code}; run()"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

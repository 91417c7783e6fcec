"""Sinusoidal flicker and a switch, through the real windows and LSL."""

import uuid
from contextlib import closing

import numpy as np
import pylsl
import pytest

from fvep_speller.adapters.acquisition.marker_stream import MarkerInlet
from fvep_speller.adapters.stimulus.geometry import arrange, with_border
from fvep_speller.adapters.stimulus.process import StimulusProcess
from fvep_speller.adapters.stimulus.theme import to_light
from fvep_speller.core.messages import Gauge, Scene
from fvep_speller.paradigms.cvep import shifted_m_sequences
from fvep_speller.runtime.live.display import setup_for
from fvep_speller.storage.reader import read_recording
from tests.support.commands import KEYBOARD, Subject
from tests.support.people import configured, profile_for
from tests.support.screen import HEIGHT, WIDTH
from tests.support.waiting import wait_for

SINE = {"paradigm": "ssvep", "layout": [["a", "b"]]}


def test_the_light_is_a_sine_from_start_and_a_border_does_not_break_it(screen):
    display = {"fullscreen": False, "size": [300, 300], "key_deg": 3}
    config = configured(**SINE, frequencies={"a": 6, "b": 8}, display=display)
    source = str(uuid.uuid4())
    geometry = arrange(
        config.shown_targets, config.flicker, config.display.as_given(), (300, 300), (WIDTH, HEIGHT)
    )
    seen = []
    with closing(StimulusProcess()) as process:
        process.show(setup_for(config, source))
        inlet = MarkerInlet(source)
        wait_for(lambda: inlet.pull() or inlet.connected, "the marker stream")
        wait_for(lambda: any(r.kind == "ready" for r in process.reports()), "the window")
        process.show(Scene("keys", flicker=True))
        wait_for(
            lambda: process.reports() is None or seen.extend(inlet.pull()) or len(seen) == 2,
            "the flicker",
        )
        process.show(Gauge(framed=0))
        place, half = screen.window(KEYBOARD).get_geometry(), geometry.key_px // 2
        x, y = (
            geometry.centres(config.shown_targets.home)[0] * (1, -1) + 150 + (place.x, place.y)
        ).astype(int)
        looks = []
        wait_for(
            lambda: (
                process.reports() is None
                or looks.append((pylsl.local_clock(), screen.pixels[y, x - half + 4, 1]))
                or looks[100:]
            ),
            "looks",
        )
        assert (
            screen.pixels[
                y, x - int(geometry.cards(config.shown_targets.home)[0, 2] / 2) + 2
            ].tolist()
            == [235, 40, 40]
            and not inlet.pull()
        )
    assert [marker.text for marker in seen] == ['frequencies/{"a":6.0,"b":8.0}', "start"]
    times_s, values = np.array(looks).T
    # A frame stays for its whole period, so the light lags by half of one.
    sine = 0.5 + 0.5 * np.sin(2 * np.pi * 6 * (times_s - seen[1].time_s - 1 / 120))
    assert np.median(abs(to_light(values / 255) - sine)) < 0.12


def test_a_textured_key_flashes_and_keeps_its_mean_light(screen):
    display = {"fullscreen": False, "size": [400, 400], "texture": True, "contrast": 0.6}
    config, lights = configured(layout=[["a", "b"]], display=display), []
    geometry = arrange(
        config.shown_targets, config.flicker, config.display.as_given(), (400, 400), (WIDTH, HEIGHT)
    )
    with closing(StimulusProcess()) as process:
        process.show(setup_for(config, str(uuid.uuid4())))
        wait_for(lambda: any(r.kind == "ready" for r in process.reports()), "the window")
        process.show(Scene("keys", flicker=True))
        place, half = screen.window(KEYBOARD).get_geometry(), geometry.key_px // 2 - 1
        centre = geometry.centres(config.shown_targets.home)[0] * (1, -1) + 200 + (place.x, place.y)
        x, y = centre.astype(int)

        def look():
            process.reports()
            light = to_light(screen.pixels[y - half : y + half, x - half : x + half, 1] / 255)
            lights.append(light[: half // 2])  # above the key's name
            return len(lights) > 3 and lights[-1].std() < 0.01 < 0.04 < lights[-2].std()

        wait_for(lambda: look() and lights[-1].mean() > 0.5, "the texture to come and go")
    assert [light.mean() for light in lights[-2:]] == pytest.approx([0.7, 0.7], abs=0.02)


def test_a_frequency_that_the_screen_cannot_show_is_refused():
    flicker = configured(**SINE, frequencies={"a": 20, "b": 30}).flicker
    assert "cannot show 30 Hz" in flicker.objection(60) and not flicker.objection(75)


def test_bins_keys_are_four_frames_apart_and_all_have_the_same_neighbours():
    codes = shifted_m_sequences(16)
    assert codes.shape == (16, 63) and (codes[10] == np.roll(codes[0], 40)).all()
    page, sources = with_border(
        configured(layout=np.arange(16).astype(str).reshape(4, 4).tolist()).shown_targets.home
    )
    grid = np.zeros(page.shape, int)
    grid[tuple(np.array([(key.row, key.column) for key in page.targets]).T)] = sources
    around = {
        ((grid[r : r + 3, c : c + 3] - grid[r + 1, c + 1]) % 16).tobytes()
        for r in range(4)
        for c in range(4)
    }
    assert len(around) == 1


ROLL = {"paradigm": "switch", "protocol": {"task": "roll", "seconds": 4}}


def level_profile():
    return profile_for(configured(paradigm="switch"))


def test_level_steers_a_training_live(tmp_path, screen):
    subject = Subject(tmp_path, level_profile(), **ROLL)
    with subject.amplifier(), subject.run("--yes") as speller:
        assert (speller.status(), speller.stdout) == (0, "")
    texts = [marker.text for marker in subject.markers()]
    assert sum(text.startswith("switch/") for text in texts) >= 2 and texts.count("start") == 1
    assert "steps right" in read_recording(subject.files[0]).facts["result"]


def test_level_types_and_calls_for_help_from_sleep(harness):
    layout = [[{"says": "yes"}, "sleep"], ["a", "help"]]
    run = harness(calibrated=level_profile(), paradigm="switch", decoder="level", layout=layout)
    run.type("<yes><sleep><help>", 300)
    assert run.output.lines == ["yes"] and run.alarm.cause and run.keyboard.asleep
    assert "switch/left" in [marker.text for marker in run.shown]

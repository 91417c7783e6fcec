import numpy as np
import pytest

from fvep_speller.config.layout import build_layout
from fvep_speller.keyboard.composer import Composer
from fvep_speller.session.guide import Guide
from fvep_speller.session.steps import calibration_steps
from fvep_speller.session.typist import Typist
from tests.support.people import configured

KEYPAD = build_layout("keypad")


def guide():
    return Guide(calibration_steps(configured(), np.random.default_rng(0)))


def test_calibration_takes_two_minutes_with_100_flashes_every_key_and_a_rest():
    task, scenes = guide(), []
    while not task.finished:
        scenes.append(task.scene(len(scenes) / 100))
    assert 110 < len(scenes) / 100 < 135
    assert 2 * sum(scene.flicker and scene.shows == "flash" for scene in scenes) / 100 >= 100
    cues = {marker for scene in scenes for marker in scene.markers}
    assert cues == {f"cue/{key}" for key in (*KEYPAD.home.names, "flash", "none")}


def test_a_shortened_calibration_still_has_six_keys_and_the_rest():
    task, cues = guide(), []
    for now_s in range(200):
        if task.may_shorten:
            task.shorten()
        if not task.finished:
            cues += task.scene(now_s).markers
    assert len(set(cues) - {"cue/flash", "cue/none"}) == 7 and cues[-1] == "cue/none"


def test_an_interrupted_step_begins_again_with_its_cue():
    task = guide()
    first = task.scene(0)
    assert task.scene(10).flicker
    task.interrupt()
    assert task.scene(500) == first


def test_the_flicker_rests_while_the_chosen_key_is_shown():
    typist = Typist(Composer(KEYPAD), 1.0)
    typist.select("5", 10.0)
    assert (typist.scene(10.5).chosen, typist.scene(10.5).flicker) == ("5", False)
    assert (typist.scene(11.0).line, typist.scene(11.0).flicker) == ("5", True)


def test_a_copy_cue_stays_until_its_key_is_typed():
    typist = Typist(Composer(KEYPAD), 1.0, copy="12")
    typist.scene(0)
    ends = [typist.select(key, 4.0 * i).line for i, key in enumerate("172", 1)]
    assert ends == [None, None, "172"]
    assert (typist.score.accuracy, typist.score.seconds_per_selection) == pytest.approx((2 / 3, 4))


def test_a_copy_cues_the_way_to_a_key_on_another_page():
    layout = build_layout("letters")
    typist, cues = Typist(Composer(layout), 1.0, copy=layout.spell("a1b")), []
    while typist.cue:
        cues.append(typist.cue)
        line = typist.select(typist.cue, 0).line
    assert (cues, line) == (["a", "digits", "1", "letters", "b"], "a1b")

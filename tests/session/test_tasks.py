import numpy as np

from fvep_speller.core.background import at_once
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.session.effects import study_keyboard
from fvep_speller.session.tasks import calibration
from fvep_speller.session.tasks.calibration import Calibration
from fvep_speller.session.tasks.copying import Copying
from fvep_speller.session.tasks.free_typing import FreeTyping
from tests.support.people import configured

KEYPAD = configured()


def calibrating():
    return Calibration(KEYPAD, np.random.default_rng(0), at_once)


def type_key(task, key, now_s):
    assert task.select(Selected(now_s, key), now_s) == (f"select/{key}",)
    return task.type_chosen(now_s)


def test_calibration_takes_two_minutes_with_100_flashes_every_key_and_a_rest():
    task, scenes = calibrating(), []
    while not task.finished:
        scenes.append(task.scene(len(scenes) / 100))
    assert 110 < len(scenes) / 100 < 135
    assert 2 * sum(scene.flicker and scene.shows == "flash" for scene in scenes) / 100 >= 100
    cues = {marker for scene in scenes for marker in scene.markers}
    assert cues - {"task/calibration"} == {f"cue/{x}" for x in (*KEYPAD.targets, "flash", "none")}


def test_a_shortened_calibration_still_has_six_keys_and_the_rest(monkeypatch):
    monkeypatch.setattr(calibration, "is_clear", lambda *_, **__: True)
    task, cues, now_s = calibrating(), [], 0
    while not task.finished:
        assert task.profile(KEYPAD, now_s) is None
        cues += task.scene(now_s := now_s + 1).markers
    assert len(set(cues) - {"cue/flash", "cue/none", "task/calibration"}) == 6
    assert cues[-2:] == ["task/calibration", "cue/none"]


def test_an_interrupted_step_begins_again_with_its_cue():
    task = calibrating()
    first = task.scene(0)
    assert task.scene(10).flicker
    task.interrupt()
    assert task.scene(500) == first


def test_the_flicker_rests_while_the_chosen_key_is_shown():
    task = FreeTyping(configured(gaze_shift_s=1), study_keyboard(KEYPAD), ("", ""))
    type_key(task, "5", 10.0)
    assert (task.scene(10.5).chosen, task.scene(10.5).flicker) == ("5", False)
    assert (task.scene(11.0).line, task.scene(11.0).flicker) == ("5", True)


def test_a_copy_cue_stays_until_its_key_is_typed():
    task = Copying(KEYPAD, study_keyboard(KEYPAD), "12")
    assert [type_key(task, key, 0).line for key in "172"] == [None, None, "172"]


def test_a_copy_cues_the_way_to_a_key_on_another_page():
    config, cues = configured(layout="letters"), []
    task = Copying(config, study_keyboard(config), config.keyboard.spell("a1b"))
    while task.cue:
        cues.append(task.cue)
        line = type_key(task, task.cue, 0).line
    assert (cues, line) == (["a", "digits", "1", "letters", "b"], "a1b")

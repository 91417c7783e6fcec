import pytest

from fvep_speller.core.background import at_once
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.offline.simulation.ports import LoggingMonitor, NoFiles
from fvep_speller.session.keyboards import study_keyboard
from fvep_speller.session.ports import Ports
from fvep_speller.session.profiles import ProfileStore
from fvep_speller.session.runs import RunManager
from fvep_speller.session.settings import Options
from fvep_speller.session.tasks import calibration
from fvep_speller.session.tasks.base import TaskContext
from fvep_speller.session.tasks.calibration import Calibration
from fvep_speller.session.tasks.copying import Copying
from fvep_speller.session.tasks.free_typing import FreeTyping
from tests.support.people import configured

KEYPAD = configured()


def context_of(config, **options):
    ports = Ports(
        None, None, None, None, NoFiles(), LoggingMonitor(), at_once, lambda settings: None
    )
    profiles = ProfileStore(config.condition, None, ports.storage, is_daily=True)
    runs = RunManager(config.session_settings, profiles, ports)
    return TaskContext(Options(seed=0, **options), runs, profiles, ports)


def calibrating():
    return Calibration(context_of(KEYPAD))


def typing(config):
    return FreeTyping(context_of(config), study_keyboard(config.session_settings))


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
        assert task.outcome(now_s) is None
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
    task = typing(configured(gaze_shift_s=1))
    type_key(task, "5", 10.0)
    assert (task.scene(10.5).chosen, task.scene(10.5).flicker) == ("5", False)
    assert (task.scene(11.0).line, task.scene(11.0).flicker) == ("5", True)


@pytest.mark.parametrize("shown", [[Marker(1.0, "select/5")], []], ids=["shown", "never shown"])
def test_a_key_whose_flip_is_never_reported_is_typed_only_if_its_marker_came(shown):
    task = typing(KEYPAD)
    task.select(Selected(1.0, "5"), 1.0)
    task.observe([], shown)
    assert not task.is_overdue(6.9) and task.chosen == "5"
    assert (task.is_overdue(7.1), task.chosen) == ((True, "5") if shown else (False, None))


def test_a_copy_cue_stays_until_its_key_is_typed():
    task = Copying(context_of(KEYPAD, copy=("1", "2")))
    assert [type_key(task, key, 0).line for key in "172"] == [None, None, "172"]


def test_a_copy_cues_the_way_to_a_key_on_another_page():
    config, cues = configured(layout="letters"), []
    task = Copying(context_of(config, copy=config.keyboard.spell("a1b")))
    while task.cue:
        cues.append(task.cue)
        line = type_key(task, task.cue, 0).line
    assert (cues, line) == (["a", "digits", "1", "letters", "b"], "a1b")

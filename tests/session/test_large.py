"""Whole sessions on large targets: the fit, calls, stares, and changes of keyboard."""

from dataclasses import replace

import pytest

from fvep_speller.core import markers
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.heartbeat import HELP
from fvep_speller.core.markers import Marker
from fvep_speller.offline.simulation.sight import Sight
from fvep_speller.session.recalibration import RecalibrationTrigger
from fvep_speller.session.states import Command, State
from fvep_speller.session.tuning import NewKeyboard
from fvep_speller.storage.profiles import from_bytes, to_bytes
from tests.support.people import EASY, configured, profile_of, with_usual_targets

LARGE = {"layout": "large", "language_model": "none"}


def keyboard_of(run):
    return run.session._runs.settings.keyboard


def until_typing(run, limit_s):
    run.run(limit_s, lambda: run.state is State.RUNNING and run.session.tasks.is_typing)
    assert run.session.tasks.is_typing


def places(eyes):
    return [{round(patch[axis]) for patch in eyes.placement.patches} for axis in (0, 1)]


def test_letters_that_keep_failing_call_and_give_way_to_a_column_for_vertical_eyes(harness):
    run = harness(layout="letters", language_model="none")
    run.frames_a_step = 6
    run.type("hi")
    run.person.change(sight=Sight((0.8, 11.0), scatter_deg=(0.6, 1.0), slowness=2))
    run.intend([])
    run.carer(Command.CHECK)
    run.run(300, lambda: keyboard_of(run) == "large")
    assert "check failed" in run.alarm.cause and run.session.tasks.cued_task == "calibration"
    until_typing(run, 450)
    eyes = run.profile_on_disk().eyes
    across, up = places(eyes)
    assert len(across) == 1 and abs(*across) <= 2 and len(up) >= 3 and eyes.reach.width < 9
    assert 1.6 < eyes.slowness < 3 and from_bytes(to_bytes(run.profile), "").eyes == eyes
    assert run.alarm.cause
    run.type("<help>")
    assert (run.alarm.cause, run.keyboard.line, run.unmeant) == (HELP, "hi", [])


def test_a_check_fits_new_targets_to_eyes_that_have_lost_a_side(harness):
    run = harness(calibrated=with_usual_targets(), **LARGE)
    run.frames_a_step = 6
    run.person.change(sight=Sight((11.0, 14.0), (-11.0, 0.0)))
    run.carer(Command.CHECK)
    run.run(5)
    until_typing(run, 400)
    across, _ = places(run.profile.eyes)
    assert max(across) <= 3 and len(across) >= 2
    run.run(0.5)
    assert "no longer reach" in run.alarm.cause
    assert "end alarm" in [item.text for items in run.display.scene.groups for item in items]
    run.carer(Command.START)
    run.run(0.5)
    run.type("z")
    assert (run.keyboard.line, run.unmeant) == ("z", [])
    run.close()
    assert run.profile_on_disk(".learned").eyes == run.profile.eyes


@pytest.mark.parametrize(("text", "is_due"), [("pqppppqq", True), ("possesse", False)])
def test_the_same_few_letters_again_and_again_bring_a_check(text, is_due):
    config, trigger = configured(layout="letters"), RecalibrationTrigger()
    for letter in text:
        trigger.add(config.keyboard.keys[letter])
    assert bool(trigger.reason(config.session_settings, None, False, False, 0)) == is_due


def test_help_works_in_a_check_of_large_targets(harness):
    run = harness(calibrated=with_usual_targets(), **LARGE)
    run.carer(Command.CHECK)
    run.run(15, lambda: run.display.scene.flicker and run.display.scene.cue)
    target = next(name for name, keys in run.display.groups.items() if keys == ["help"])
    assert target != run.display.scene.cue
    run.person.see(Marker(run.now_s, markers.tag(markers.CUE, target)))
    run.run(4)
    assert run.alarm.cause == HELP


@pytest.mark.parametrize("target", ["t1", "t6"])
def test_a_stare_types_two_keys_at_most_and_neither_speaks_nor_calls(harness, target):
    run = harness(calibrated=with_usual_targets(), **LARGE)
    run.frames_a_step = 6
    run.intend([]).see(Marker(run.now_s, markers.tag(markers.GAZE, target)))
    run.run(45)
    looks = sum(text.startswith("groups/") for _, text in run.shown) - 1
    assert looks >= 4 and len(run.selected) <= 2
    assert (run.output.lines, run.alarm.cause) == ([], "")


def test_a_gaze_that_rests_where_an_answer_appears_says_nothing(harness):
    run = harness(calibrated=with_usual_targets(), **LARGE)
    run.intend([]).see(Marker(run.now_s, markers.tag(markers.GAZE, "t1")))
    run.run(0.6)
    run.carer(NewKeyboard("yes-no"))
    run.run(10)
    assert run.display.groups["t1"] == ["yes"] and run.output.lines == []
    run.type("<yes>")
    assert run.output.lines == ["yes"]


def test_a_carers_choice_keeps_the_line_and_outlasts_the_session(harness):
    settings = {"layout": "letters", "decoder": "ica", "language_model": "none"}
    run = harness(calibrated=with_usual_targets(), **settings)
    run.type("a")
    run.carer(NewKeyboard("yes-no"))
    run.until_running()
    run.type("<no>")
    assert (run.output.lines, run.keyboard.line) == (["no"], "a")
    run.restart()
    run.until_running()
    assert keyboard_of(run) == "yes-no" and len(run.display.keys) == 3
    run.close()
    run = harness(calibrated=with_usual_targets(), **settings)
    assert keyboard_of(run) == "yes-no" and run.keyboard.line == "a"
    run.carer(NewKeyboard("letters"))
    assert run.session._runs.settings.condition.decoder.name == "ica" and not run.faults
    run.carer(NewKeyboard("yes-no"))
    run.close()
    assert keyboard_of(harness(calibrated=with_usual_targets(), **LARGE)) == "large"


def test_a_first_fit_keeps_help_and_if_cancelled_leaves_the_usual_targets(harness):
    run = harness(calibrated=profile_of(), **LARGE)
    run.run(1)
    assert run.session.tasks.cued_task == "check" and ["help"] in run.display.groups.values()
    run.carer(Command.CANCEL)
    run.until_running()
    run.type("w")
    assert run.keyboard.line == "w" and run.profile.eyes is None


def test_groups_are_read_aloud_one_by_one_before_anything_flickers(harness):
    run = harness(calibrated=with_usual_targets(), sound={"speech": ["groups"]}, **LARGE)
    said = []
    run.output.confirm = lambda echo, text: said.append(text)
    run.session.tasks.typing.interrupt()
    marked = []
    run.run(30, lambda: marked.append(run.display.scene.highlight) or run.display.scene.flicker)
    names = list(run.display.keys)
    assert [x[0] for x in dict.fromkeys(marked) if x] == names and "HELP" in said[-1]
    assert [text[0] for text in said] == [name[1] for name in names] and "–" not in "".join(said)
    assert not run.alarm.cause and run.display.scene.flicker


def test_a_copy_task_cues_the_target_that_holds_the_key(harness):
    run = harness({"copy": ("q", "a")}, calibrated=with_usual_targets(), **LARGE)
    run.run(60, lambda: run.output.lines)
    assert run.output.lines == ["qa"]


def test_a_calibration_on_letters_keeps_the_fit(harness):
    run = harness(calibrated=with_usual_targets(), layout="letters", language_model="none")
    profiles = run.session._profiles
    assert profiles.offer(profile_of(replace(EASY, seed=0)), profiles.condition)
    assert run.profile_on_disk().eyes == with_usual_targets().eyes


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({"paradigm": "ssvep"}, "large needs `paradigm: fvep`"),
        ({"paradigm": "cvep", "code": "m-sequence"}, "any code but m-sequence"),
        ({"decoder": "ica"}, "needs sequential"),
        ({"calibration": "none"}, "needs a calibration"),
    ],
)
def test_settings_that_large_cannot_have_are_refused(settings, advice):
    with pytest.raises(SpellerError, match=advice):
        configured(layout="large", **settings)


@pytest.mark.parametrize(
    "settings", [{}, {"paradigm": "ssvep"}, {"paradigm": "cvep", "code": "m-sequence"}]
)
def test_new_keys_take_new_numbers_and_a_page_has_sixty_at_most(settings):
    layout = configured(layout="letters", **settings).keyboard
    released = "save private forget mine earlier comfort check letters undo hush help"
    assert layout.page("more").names[:11] == tuple(released.split()) and layout.most_keys <= 60
    assert configured(layout="yes-no", **settings).keyboard.help_warning == ""

"""Calibration in a session, and what becomes of the profile."""

from dataclasses import replace

import pytest

from fvep_speller.decoding.engine.calibration import is_clear
from fvep_speller.offline.simulation.recordings import record
from fvep_speller.paradigms.base import CueStep
from fvep_speller.session.states import Command, State
from fvep_speller.storage.profiles import save_profile
from tests.support.people import EASY, configured, profile_of

FEW = replace(EASY, channels=2)
QUICK = {"traits": FEW, "paradigm": "cvep", "alarm": {"unattended_s": 5}}


@pytest.fixture(autouse=True)
def brief(monkeypatch):
    shortened = {
        "fvep.FLASH_BLOCKS": 1,
        "fvep.FLASH_BLOCK_S": 6,
        "base.CUED_KEYS": 3,
        "base.REST_S": 1,
    }
    for name, value in shortened.items():
        monkeypatch.setattr(f"fvep_speller.paradigms.{name}", value)


@pytest.fixture(scope="module", autouse=True)
def whole_calibration_first():
    profile_of(FEW, "cvep")


def respond(run, size):
    run.person._traits = replace(run.person._traits, response=size)


@pytest.mark.slow
def test_without_a_profile_it_calibrates_first_and_then_scores_a_copy(harness):
    run = harness({"copy": ("5",), "once": True}, replace(EASY, delay_ms=150), False, decoder="ica")
    run.run(120)
    assert (run.output.lines, run.state, run.session.completed) == (["5"], State.ENDED, True)
    assert any(note.startswith("Copied: 1 of 1 right") for note in run.notes)
    run.close()
    assert len(run.recordings("calibration")) == len(run.recordings("typing")) == 1
    assert run.profile_on_disk().models["PeakModel"].delay_ms == pytest.approx(155, abs=15)


@pytest.mark.slow
def test_a_recalibration_without_response_leaves_the_good_profile_in_force(harness):
    run = harness(**QUICK)
    good = run.config.profile_path.read_bytes()
    respond(run, 0)
    for _ in range(2):
        run.carer(Command.CALIBRATE)
        run.run(90, lambda: run.state is State.RESULT)
        assert "no response" in run.screen and "earlier calibration stays in force" in run.screen
    assert run.config.profile_path.read_bytes() == good
    respond(run, 1)
    run.type("7")
    assert run.keyboard.line == "7"


@pytest.mark.slow
def test_the_calibrate_command_keeps_a_good_profile_too(harness):
    run = harness({"calibrate_only": True}, **QUICK)
    respond(run, 0)
    run.run(90)
    assert run.session.completed and not run.session.error and run.profile_on_disk().responsive


@pytest.mark.slow
def test_a_first_calibration_without_response_calls_the_carer_who_tries_again(harness):
    run = harness(calibrated=False, **QUICK)
    respond(run, 0)
    run.run(90, lambda: run.alarm.cause)
    assert run.state is State.FAILED and run.monitor.view["state"] == "Calibration failed"
    respond(run, 1)
    run.carer(Command.START, Command.START)
    run.run(90, lambda: run.monitor.view["state"] == "Typing")
    assert run.profile_on_disk().responsive


def test_a_profile_that_types_nothing_is_not_offered_as_a_keyboard(harness):
    run = harness(calibrated=replace(profile_of(), responsive=False))
    assert run.monitor.view["state"].startswith("Calibrating")
    assert Command.CANCEL not in run.monitor.view["offered"]


def test_profiles_without_response_never_push_out_the_good_backup(harness):
    run = harness(**QUICK)
    for _ in range(3):
        save_profile(replace(profile_of(), responsive=False), run.config.profile_path)
    assert run.profile_on_disk(".previous").responsive


def test_a_calibration_is_cancelled_and_the_line_is_as_it_was(harness):
    run = harness(**QUICK)
    run.type("1")
    run.carer(Command.CALIBRATE)
    run.run(8)
    run.carer(Command.PAUSE)
    assert "C cancels" in run.screen
    run.carer(Command.CANCEL, Command.START)
    run.type("2")
    assert run.keyboard.line == "12" and run.profile_on_disk(".previous") is None


def test_calibrate_does_not_end_a_pause(harness):
    run = harness(**QUICK)
    run.carer(Command.PAUSE, Command.CALIBRATE)
    run.run(4)
    assert run.state is State.PAUSED


def test_without_calibration_it_learns_while_typing_and_saves_a_profile(harness):
    run = harness(calibrated=False, paradigm="cvep", calibration="none")
    run.type("1357E")
    run.close()
    assert run.output.lines == ["1357"] and "EdgeModel" in run.profile_on_disk().models


def test_a_calibration_does_not_end_early_while_it_lacks_some_keys_frequencies():
    config = configured(paradigm="ssvep", decoder="trca")
    by_hz = [
        key for _, key in sorted(zip(config.flicker.frequencies_hz, config.targets, strict=True))
    ]
    for keys, is_enough in ((by_hz[:6], False), (by_hz[::2], True)):
        cued = record(config, EASY, [CueStep(key, 1, 4) for key in keys])
        assert is_clear([cued], config.condition) == is_enough

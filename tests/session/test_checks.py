"""The speller notices that it does not know, and finds out without a carer."""

from dataclasses import replace

import numpy as np
import pytest

from fvep_speller.session.recalibration import Reason, RecalibrationTrigger
from fvep_speller.session.states import Command, State
from tests.support.people import EASY, configured, profile_for, profile_of

SHIFTED = {"paradigm": "cvep", "code": "m-sequence"}


def checks(run):
    return [note for note in run.notes if note.startswith("A check begins")]


def until_checked(run, limit_s=90):
    run.run(limit_s, lambda: run.session.tasks.top.cued_task)
    assert run.session.tasks.top.cued_task
    return run.run(limit_s, lambda: not run.session.tasks.top.cued_task or run.alarm.cause)


def test_someone_who_tries_in_vain_is_told_checked_and_goes_on_with_their_line(harness):
    run = harness()
    run.type("12")
    run.person.change(response=0.36, delay_ms=50)
    run.intend(["3"])
    run.run(90, lambda: checks(run))
    assert "looking at a key" in run.screen and not run.display.scene.flicker
    until_checked(run)
    run.type("34", 120)
    today = run.session._runs.run.engine.drift
    assert (run.keyboard.line, run.unmeant, run.alarm.cause) == ("1234", [], "")
    assert today.shift_ms == pytest.approx(50, abs=8) and today.size < 0.6


def test_electrodes_that_were_swapped_are_learned_anew(harness):
    run = harness()
    run.person._pattern = -run.person._pattern
    run.type("75", 120)
    assert (run.keyboard.line, run.unmeant, len(checks(run))) == ("75", [], 1)


def test_ica_finds_a_response_that_its_template_cancels(harness):
    run = harness(traits=replace(EASY, cap_deg=40), calibrated=profile_of(), decoder="ica")
    run.type("75", 120)
    assert (run.keyboard.line, run.unmeant, len(checks(run))) == ("75", [], 1)


def test_with_shifted_codes_one_key_again_and_again_brings_a_check_even_if_it_is_enter():
    config = configured(**SHIFTED)
    trigger, reasons = RecalibrationTrigger(), []
    for key in "BBBBEEEE":
        trigger.add(config.keyboard.keys[key])
        reasons.append(trigger.reason(config.session_settings, None, False, False, 0))
    assert reasons == [None] * 7 + [Reason.ERASING]


@pytest.mark.parametrize("decoder", ["sequential", "ica"])
@pytest.mark.slow
def test_someone_who_rests_or_looks_around_is_left_in_peace(harness, decoder):
    run = harness(traits=replace(EASY, eyes="human"), calibrated=profile_of(), decoder=decoder)
    run.intend([]).wanders = True
    run.run(50)
    run.person.background.eyes_closed = True
    run.run(25)
    assert not checks(run) and not run.alarm.cause


def test_erasing_again_and_again_brings_a_check_but_one_long_erasure_does_not(harness):
    run = harness()
    run.type("12345BBBBB")
    assert not checks(run)
    run.type("1B2B3B")
    run.run(1)
    assert "Many keys seem to be wrong" in run.screen
    until_checked(run)
    run.type("1B2B3B4B5")
    assert len(checks(run)) == 1 and run.keyboard.line == "5"


def test_the_person_asks_by_gaze_and_is_back_at_the_letters(harness):
    run = harness(layout="letters", self_check=False)
    run.write(["x", "check"], 60)
    assert until_checked(run) < 25
    run.type("q")
    run.close()
    assert run.keyboard.line == "xq" and len(run.recordings("check")) == 1


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("eyes", "No response to the flashes"),
        ("electrode", "Oz gives"),
        ("gel", "O1 gives far more"),
    ],
)
@pytest.mark.slow
def test_a_check_that_fails_calls_the_carer_with_the_cause_and_is_tried_again(
    harness, fault, cause
):
    run, rng = harness(), np.random.default_rng(0)
    run.person.change(response=0)
    sound = run.person.eeg

    def spoiled(times_s):
        eeg = sound(times_s)
        eeg[:, 0] *= fault != "electrode"
        eeg[:, 1] += (fault == "gel") * 25 * rng.standard_normal(len(eeg))
        return eeg

    run.person.eeg = spoiled
    run.carer(Command.CHECK)
    until_checked(run)
    run.run(0.1)
    assert cause in run.alarm.cause and cause in run.screen and not run.selected
    run.person.eeg = sound
    run.person.change(response=1)
    run.carer(Command.START, Command.START)
    run.type("8")
    run.close()
    assert run.keyboard.line == "8" and not run.alarm.cause
    assert {x.facts.get("passed") for x in run.recordings("check")} == {False, True}


def test_a_carer_can_cancel_it_or_calibrate_instead(harness):
    run = harness()
    run.carer(Command.CHECK, Command.CANCEL)
    run.type("8")
    assert run.keyboard.line == "8" and not run.recordings("check")[1:]
    run.carer(Command.CHECK, Command.CALIBRATE)
    run.until_running()
    assert run.session.tasks.top.doing == "Calibrating"


@pytest.mark.parametrize("decoder", ["sequential", "bin2009", "ica"])
@pytest.mark.slow
def test_with_shifted_codes_cues_settle_the_delay_before_any_key(harness, decoder):
    config = configured(**SHIFTED, decoder=decoder)
    profile = profile_for(config)
    # Four frames, by which each key's code lags the last.
    run = harness(traits=replace(EASY, delay_ms=67), calibrated=profile, decoder=decoder, **SHIFTED)
    run.run(1)
    assert run.state is State.RESULT or run.session.tasks.top.cued_task
    run.type("159")
    assert (run.keyboard.line, run.unmeant, len(checks(run))) == ("159", [], 1)

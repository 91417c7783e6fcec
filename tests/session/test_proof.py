"""The alarm sounds unless there is proof that the person could call, and not while there is."""

from dataclasses import replace

import pytest

from fvep_speller.core.heartbeat import HELP, OutageCause
from fvep_speller.decoding.engine import core as engine
from fvep_speller.decoding.engine.profile import edge_model
from fvep_speller.session import proof
from fvep_speller.session.core import Session
from fvep_speller.session.recalibration import Reason
from fvep_speller.session.states import Command, Standby, State
from tests.support.people import EASY, configured, profile_for, profile_of

KEYS = [["a", "b", "backspace"], ["sleep", "enter", "help"]]


def until_alarm(run, limit_s):
    return run.run(limit_s, lambda: run.alarm.cause)


def checks(run):
    return [note for note in run.notes if note.startswith("A check begins")]


@pytest.mark.parametrize("decoder", ["sequential", "ica"])
def test_spoiled_eeg_brings_a_check_and_then_the_alarm_though_nobody_tries(harness, decoder):
    run = harness(layout=KEYS, decoder=decoder)
    run.signal = "noisy"
    run.run(40, lambda: checks(run))
    assert Reason.NOISE.value in checks(run)[0]
    assert until_alarm(run, 100) < 60 and "a check failed" in run.alarm.cause


def test_eeg_that_has_faded_brings_a_check_after_which_help_works_again(harness):
    run = harness(layout=KEYS)
    run.signal = "faded"
    run.run(60, lambda: checks(run) and run.session.tasks.is_typing)
    assert Reason.NOISE.value in checks(run)[0] and not run.alarm.cause
    run.type("<help>", 15)
    assert run.alarm.cause == HELP


def test_without_checks_spoiled_eeg_counts_as_no_signal_under_sinusoidal_flicker_too(harness):
    settings = {"layout": KEYS, "paradigm": "ssvep", "decoder": "fbcca"}
    profile = profile_for(configured(**settings), EASY)
    run = harness(calibrated=profile, alarm={"no_signal_s": 10}, **settings)
    run.signal = "noisy"
    run.run(26)
    assert "too poor" in run.monitor.view["banner"] and run.display.scene.flicker
    assert until_alarm(run, 20) < 10 and run.alarm.cause == OutageCause.SIGNAL.value


def test_a_signal_that_was_gone_does_not_count_as_spoiled_once_it_is_back(harness):
    run = harness(layout=KEYS)
    for run.signal, seconds in (("good", 5), ("flat", 30), ("good", 10)):
        run.run(seconds)
    assert run.state is State.RUNNING and not checks(run)


def test_a_long_break_in_a_copy_task_calls_nobody(harness):
    protocol = {"task": "copy", "text": "12", "break_every": 1, "break_s": 50}
    run = harness(protocol=protocol)
    run.run(70, lambda: run.alarm.cause)
    assert (run.output.lines, run.alarm.cause) == (["12"], "")


def test_never_holds_for_spoiled_eeg(harness):
    run = harness(layout=KEYS, alarm={"no_signal_s": "never"})
    run.signal = "noisy"
    run.run(45)
    assert "too poor" in run.monitor.view["banner"]
    assert not checks(run) and run.alarm.left_s == float("inf")


@pytest.mark.parametrize(("delay_ms", "decoder"), [(400, "ica"), (900, "sequential")])
def test_a_look_at_help_is_heard_at_a_delay_that_no_decoder_follows(harness, delay_ms, decoder):
    run = harness(layout=KEYS, decoder=decoder)
    run.person.change(delay_ms=delay_ms)
    run.intend(["help"])
    assert until_alarm(run, 120) < 80 and not run.selected


def test_someone_who_tries_in_vain_is_heard_even_if_no_check_fails(harness):
    run = harness(layout=KEYS, self_check=False)
    run.person.change(delay_ms=400)
    run.intend(["help"])
    assert 60 < until_alarm(run, 120) < 90 and run.alarm.cause == OutageCause.UNANSWERED.value


def test_a_copy_task_that_gets_no_key_calls(harness, monkeypatch):
    monkeypatch.setattr(proof, "TRYING_S", 5)
    run = harness({"copy": ("1",)})
    run.person.change(response=0)
    assert 10 < until_alarm(run, 30) < 15 and run.alarm.cause == OutageCause.UNANSWERED.value


def test_with_a_long_dwell_a_look_at_help_calls_and_begins_no_check(harness):
    run = harness(layout=KEYS, decoder={"name": "sequential", "shortest_s": 5})
    run.run(10)
    assert run.attempt("help") < 20 and not checks(run)


@pytest.mark.slow
def test_sleep_calls_nobody(harness):
    run = harness(layout=KEYS, alarm={"no_signal_s": 5})
    run.person.background.eyes_closed = True
    run.run(90)
    assert (run.alarm.cause, run.selected, checks(run)) == ("", [], [])


@pytest.mark.parametrize("decoder", ["sequential", "ica"])
def test_help_works_during_a_check_and_is_never_cued(harness, decoder):
    run = harness(layout=KEYS, decoder=decoder)
    run.carer(Command.CHECK)
    run.run(10, lambda: run.display.scene.cue)
    run.person.gaze.visibility = lambda time_s, key: float(key == "help")
    assert until_alarm(run, 20) < 8 and run.alarm.cause == HELP
    run.run(5)
    assert run.selected == ["help"] and run.session.tasks.cued_task == "check"
    assert "cue/help" not in [text for _, text in run.shown]


def test_a_session_whose_judging_raises_is_not_taken_for_well(harness, monkeypatch):
    run = harness(expects_faults=True, alarm={"no_signal_s": "never", "unattended_s": "never"})
    monkeypatch.setattr(Session, "_judge", lambda *_: 1 / 0)
    assert until_alarm(run, 60) < 33


@pytest.mark.parametrize("lost", ["flips", "steps"])
def test_a_keyboard_that_only_seems_to_run_calls(harness, monkeypatch, lost):
    run = harness(alarm={"no_signal_s": "never"})
    run.run(2)
    if lost == "flips":
        run.display._frames.frame = list
    else:
        monkeypatch.setattr(engine.Selector, "add_signal", lambda *_: [])
    assert until_alarm(run, 60) < 42 and run.state is State.RUNNING


def test_a_decoder_that_fails_to_start_is_tried_again(harness, monkeypatch):
    run = harness(expects_faults=True)
    monkeypatch.setattr(engine, "_build_decoder", lambda *_: 1 / 0)
    run.carer("ica")
    run.run(2)
    monkeypatch.undo()
    run.type("7")
    assert run.keyboard.line == "7" and not run.alarm.cause


def test_a_decoder_that_has_no_model_yet_gives_no_proof(harness):
    run = harness(calibrated=False, calibration="none", alarm={"unattended_s": 10})
    assert until_alarm(run, 30) < 13 and run.alarm.cause == OutageCause.NO_MODEL.value


def without_edge_response():
    profile = profile_of()
    return replace(
        profile, models=profile.models | {"EdgeModel": replace(edge_model(profile), z_score=0.0)}
    )


def test_the_menu_refuses_a_decoder_whose_model_has_no_response(harness):
    run = harness(calibrated=without_edge_response(), decoder="ica")
    run.carer("sequential")
    assert "needs a calibration" in run.notes[-1]


def test_without_a_response_for_the_wake_decoder_the_main_one_watches_help(harness):
    run = harness(calibrated=without_edge_response(), decoder="ica", layout=KEYS)
    run.type("<sleep>")
    run.type("<help>")
    assert run.keyboard.asleep and run.alarm.cause == HELP


def test_standby_asks_for_how_long_and_ends_in_the_alarm(harness):
    run, shown = harness(alarm={"unattended_s": "never"}), []
    for _ in range(6):
        run.carer(Command.STANDBY)
        shown.append(run.screen.partition("calls a carer in ")[2].partition(" min")[0])
    assert shown == ["15", "30", "60", "120", "600", "15"] and "For how long?" in run.screen
    run.carer(Standby(20))
    run.restart()
    assert 18 < until_alarm(run, 40) < 21 and run.alarm.cause == OutageCause.STANDBY.value
    assert run.state is State.STANDBY and not run.display.scene.flicker


def test_stop_ends_a_faults_alarm_but_not_a_call(harness):
    for cause, after in (("A fault.", ""), (HELP, HELP)):
        run = harness()
        run.session.alarm.sound(cause)
        run.carer(Command.STOP)
        assert (run.state, run.alarm.cause) == (State.ENDED, after)

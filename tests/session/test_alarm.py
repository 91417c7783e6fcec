"""No state leaves the person with neither a keyboard nor an alarm, unless a carer chose it."""

import pytest

from fvep_speller.core.heartbeat import HELP
from fvep_speller.session.states import AWAITS_CARER, TRANSITIONS, Command, Event, State

SHORT = {"no_signal_s": 6, "unattended_s": 8}


def test_every_state_runs_goes_on_by_itself_or_calls_unless_it_is_standby():
    for state, ways in TRANSITIONS.items():
        goes_on = {Event.TIME_UP, Event.READY} & set(ways)
        assert goes_on or state in AWAITS_CARER | {State.RUNNING, State.ENDED}


@pytest.mark.parametrize("state", [State.WARNING, State.PAUSED, State.STANDBY])
def test_only_a_carers_start_leads_back_toward_flicker(state):
    harmless = {State.STANDBY, State.FINISHED, State.ENDED}
    assert [event for event, to in TRANSITIONS[state].items() if to not in harmless] == [
        Event.START
    ]


def test_by_default_a_minute_of_silence_calls_the_carer(harness):
    run = harness()
    run.signal = "silent"
    assert 60 < run.run(90, lambda: run.alarm.cause) < 62


@pytest.mark.parametrize(
    ("signal", "layout", "key"), [("silent", "letters", "sleep"), ("flat", "keypad", "E")]
)
def test_typing_resumes_and_the_person_ends_the_faults_alarm(harness, signal, layout, key):
    run = harness(layout=layout, alarm=SHORT)
    run.signal = signal
    run.run(4)
    assert "calls a carer in 5 s" in run.screen and not run.display.scene.flicker
    run.run(6)
    assert "no usable EEG" in run.alarm.cause
    run.signal = "good"
    run.type("1" if layout == "keypad" else "z")
    assert run.alarm.cause and run.display.scene.ends_alarm == key
    line = run.keyboard.line
    run.intend([key])
    run.run(20, lambda: not run.alarm.cause)
    run.intend([])
    run.run(1)
    assert run.display.scene.alarm == "" and key not in run.selected
    assert (run.keyboard.line, run.keyboard.asleep, run.output.lines) == (line, False, [])


def test_help_during_a_faults_alarm_is_a_call_that_only_a_carer_ends(harness):
    run = harness(layout="letters", alarm=SHORT)
    run.signal = "silent"
    run.run(8)
    run.signal = "good"
    run.type("<help><sleep>")
    assert run.alarm.cause == HELP and run.keyboard.asleep


def test_a_signal_that_comes_and_goes_adds_up(harness):
    run = harness(alarm=SHORT)
    for run.signal, seconds in [("silent", 4), ("good", 2)] * 3:
        run.run(seconds)
    assert run.alarm.cause


def test_the_alarm_for_silence_can_be_turned_off(harness):
    run = harness(alarm={"no_signal_s": "never"})
    run.signal = "silent"
    run.run(200)
    assert not run.alarm.cause and "alarm" not in run.screen


def test_only_a_carer_ends_a_call_for_help(harness):
    run = harness(layout="letters")
    run.type("<help><help><backspace>")
    assert run.alarm.cause == HELP and run.display.scene.ends_alarm is None
    run.carer(Command.PAUSE, Command.START)
    assert (run.alarm.cause, run.state) == ("", State.PAUSED)


@pytest.mark.parametrize("accepted", [True, False], ids=["paused", "never accepted"])
def test_a_screen_that_waits_for_a_key_calls_the_carer_again_and_again(harness, accepted):
    run = harness({"accepted": accepted}, alarm=SHORT)
    run.carer(Command.PAUSE)
    for _ in range(2):
        assert "S is standby" in run.screen
        assert 7 < run.run(20, lambda: run.alarm.cause) < 9
        run.carer(Command.START)
        assert not run.alarm.cause and not run.display.scene.flicker


def test_standby_says_what_it_means_and_is_silent_even_with_the_cap_off(harness):
    run = harness(alarm=SHORT)
    run.carer(Command.STANDBY)
    run.signal = "silent"
    run.restart()
    run.run(60)
    assert not run.alarm.cause and "cannot type or call for help" in run.screen
    run.carer(Command.START)
    assert run.run(20, lambda: run.alarm.cause) < 8


@pytest.mark.parametrize("paradigm", ["fvep", "cvep"])
def test_asleep_the_person_can_call_and_a_carer_can_wake_the_keyboard(harness, paradigm):
    run = harness(layout="letters", paradigm=paradigm)
    run.type("<sleep>")
    run.type("<help>")
    assert run.alarm.cause == HELP and run.keyboard.asleep
    run.carer(Command.START)
    assert not run.alarm.cause and run.keyboard.asleep and run.monitor.view["asleep"]
    run.carer(Command.START)
    run.type("q")
    assert run.keyboard.line == "q"

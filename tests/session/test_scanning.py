"""Automatic scanning with one switch, and no EEG."""

import math

import numpy as np
import pytest

from fvep_speller.core.heartbeat import HELP, OutageCause
from fvep_speller.core.messages import Report
from fvep_speller.keyboard.auto_scan import AutoScan
from fvep_speller.session.button import DESKTOP, ButtonFault
from fvep_speller.session.states import Command, State
from tests.support.people import configured
from tests.support.presser import press, scan_to


@pytest.fixture
def scanning(harness):
    def make(layout="keypad-help", key="space", **settings):
        button = {"key": key, "does": "scan"}
        run = harness({}, calibrated=False, layout=layout, button=button, **settings)
        run.person.eeg = lambda times_s: np.zeros((len(times_s), 8))
        run.signal = "silent"
        return run

    return make


def test_words_offers_and_phrases_are_written_and_saved_with_no_eeg_and_no_flicker(scanning):
    run = scanning("letters")
    assert scan_to(run, "a") == 2
    run.run(1)
    offer = run.display.scene.words["word1"]
    assert [scan_to(run, key) for key in ("word1", "enter", "yes")] == [2, 3, 3]
    assert run.output.lines == [offer, "yes"]
    assert offer in (run.config.recordings / "subject-lines.txt").read_text("utf-8")
    assert not {text.partition("/")[0] for _, text in run.shown} & {"start", "onset"}
    assert not run.recordings() and not run.alarm.cause


def test_the_keys_of_large_targets_are_scanned_as_a_grid_and_need_no_calibration(scanning):
    run = scanning("yes-no")
    for key in ("no", "use-large", "a"):
        scan_to(run, key)
    assert (run.output.lines, run.keyboard.line) == (["no"], "a")
    assert run.display.scene.placement is None


def test_help_is_at_most_a_row_away_from_anywhere():
    def steps_to_help(scan):
        return 0 if scan.keys[0].name == "help" else 1 + steps_to_help(scan.moved())

    for page in configured(layout="letters").keyboard.pages:
        rows = AutoScan.of(page, page.names).rows
        assert [key.name for key in rows[-1]] == ["help"]
        for row, keys in enumerate(rows):
            assert steps_to_help(AutoScan(rows, row=row)) <= 5
            assert steps_to_help(AutoScan(rows, row=row, column=0)) <= len(keys) <= 12


@pytest.mark.parametrize(("key", "carers"), [("space", "enter"), ("enter", "space")])
def test_the_switch_calls_and_never_acknowledges_or_resumes(scanning, key, carers):
    run = scanning(key=key)
    assert scan_to(run, "help") == 2 and run.alarm.cause == HELP
    assert f"press {carers.capitalize()} to clear" in run.screen
    run.carer(Command.PAUSE, Report("switch"), Report("key", key))
    assert (run.alarm.cause, run.state) == (HELP, State.PAUSED)
    assert f"{carers.capitalize()} goes on" in run.screen and run.display.scene.switch_key == key
    run.carer(Report("key", carers), Report("key", carers))
    assert (run.alarm.cause, run.state, run.keyboard.line) == ("", State.RUNNING, "")


def test_no_scanned_key_ends_the_alarm_of_a_fault(scanning):
    run = scanning()
    run.alarm.sound(OutageCause.PROGRAM.value)
    scan_to(run, "E")
    assert run.alarm.cause and not run.display.scene.ends_alarm and "Look" not in run.screen


def test_the_carers_key_is_named_in_the_persons_language(scanning):
    run = scanning(language="fr")
    run.alarm.sound(HELP)
    run.carer(Command.PAUSE)
    assert run.screen.count("Entrée") == 2 and "Espace" not in run.screen


def test_a_tremor_is_one_press_and_so_is_a_windows_late_report_of_it(scanning):
    run = scanning()
    run.run(1)
    for _ in range(40):
        run.carer(Report("switch", DESKTOP))
    run.run(0.6)
    press(run)
    run.run(15)
    assert run.selected == []


def test_a_press_just_after_a_step_is_for_the_place_before(scanning):
    run = scanning()
    run.run(10, lambda: "5" in run.display.scene.highlight)
    press(run)
    assert run.display.scene.highlight == ("1",)


def test_waking_takes_three_presses_and_the_dwell_keys_set_the_step(scanning):
    run = scanning([["a", {"does": "longer-dwell"}, "sleep", "help"]])
    scan_to(run, "longer-dwell")
    assert "Step 1.5 s" in run.screen
    scan_to(run, "sleep")
    wake = next(key.name for key in run.keyboard.page.keys if not key.calls)
    assert run.keyboard.asleep and scan_to(run, wake) == 3 and not run.keyboard.asleep


def test_the_moving_scan_is_the_proof_and_a_frozen_one_calls(scanning):
    run = scanning()
    run.carer(Command.CALIBRATE, Command.CHECK)
    run.run(20)
    assert run.alarm.left_s == math.inf and run.session.tasks.is_typing
    run.display.send = lambda message: None
    assert run.run(60, lambda: run.alarm.cause) < 45


def test_a_switch_that_cannot_be_heard_calls(scanning):
    run = scanning()
    run.run(1)
    run.carer(ButtonFault("It is held down."))
    assert "held down" in run.screen and "held down" in run.monitor.view["banner"]
    assert run.run(60, lambda: run.alarm.cause) < 31


def test_the_line_and_the_scan_outlast_a_restart(scanning):
    run = scanning()
    scan_to(run, "5")
    run.restart()
    scan_to(run, "2")
    assert run.keyboard.line == "52"

"""A press of a switch selects the key that the decoder favours."""

from dataclasses import replace

import numpy as np
import pytest

from fvep_speller.core.heartbeat import HELP, OutageCause
from fvep_speller.core.markers import Marker
from fvep_speller.core.targets import Target, TargetPage
from fvep_speller.decoding.base import LOG_ODDS, Evidence
from fvep_speller.decoding.shared.bayesian import BayesianDecoder
from fvep_speller.session.confirming import NOT_SURE, favoured
from tests.support.presser import press

PATIENT = {"name": "sequential", "shortest_s": 3}  # so that a press is surely first


@pytest.fixture
def run(harness):
    return harness(button={"key": "space"}, decoder=PATIENT)


def confirm(run, key):
    """Looks at the key, and presses once it is favoured. Returns the seconds that it took."""
    run.intend([]).see(Marker(run.now_s, f"gaze/{key}"))
    page = run.config.condition.targets.home
    seconds = run.run(0.6) + run.run(
        20, lambda: (x := run.session._runs.evidence) and favoured(x, page) == key
    )
    press(run)
    return seconds + run.run(0.2)


def marked(run, *kinds):
    return [text for _, text in run.shown if text.partition("/")[0] in kinds]


def test_a_press_types_before_the_dwell_is_over_and_an_erase_retracts_it(run):
    assert confirm(run, "5") < 3 and run.keyboard.line == "5"
    confirm(run, "B")
    assert marked(run, "press", "select", "retract") == [
        "press/5", "select/5", "press/B", "select/B", "retract/2",
    ]  # fmt: skip


def test_presses_under_one_look_say_a_phrase_once(harness):
    run = harness(button={"key": "space"}, layout=[["a", "b", {"says": "yes"}]])
    confirm(run, "a")
    confirm(run, "yes")
    for _ in range(4):
        run.run(2)
        press(run)
    assert marked(run, "press") == ["press/a", "press/yes"] and run.output.lines == ["yes"]


def test_a_press_at_rest_types_nothing_says_so_and_breaks_the_flicker_only_once(run):
    run.run(3)
    for _ in range(4):
        press(run)
        run.run(2)
    assert run.selected == [] and NOT_SURE in run.screen and not run.alarm.cause
    assert len(marked(run, "start")) == 2
    run.attempt("7")
    assert run.keyboard.line == "7" and NOT_SURE not in run.screen


def test_five_presses_in_vain_call_and_no_press_ends_that_alarm(run):
    for _ in range(5):
        run.run(2)
        press(run)
    run.run(4)
    assert run.alarm.cause == OutageCause.UNANSWERED.value and "press Enter" in run.screen
    confirm(run, run.display.scene.ends_alarm)
    assert marked(run, "press") and run.alarm.cause and run.selected == []


def test_a_press_that_comes_after_the_decoders_own_selection_is_not_a_second_key(harness):
    run = harness(button={"key": "f8"})
    run.attempt("5")
    run.run(0.5)
    press(run)
    run.run(0.6)
    assert run.keyboard.line == "5" and NOT_SURE not in run.screen


def test_a_press_on_a_large_target_counts_as_a_look_at_its_group(harness, monkeypatch):
    run = harness(button={"key": "space"}, layout="yes-no")
    decide = BayesianDecoder.decide

    def favouring_help(*arguments):
        groups, found = run.display.scene.groups, decide(*arguments)
        best = next(i for i, items in enumerate(groups) if "help" in [x.name for x in items])
        scores = np.where(np.arange(len(found.scores)) == best, 2.0, -5.0)
        return replace(found, scores=scores, filling=(best, 0.4))

    monkeypatch.setattr(BayesianDecoder, "decide", favouring_help)
    for selected in ([], ["help"]):
        run.run(2)
        press(run)
        run.run(0.2)
        assert run.selected == selected
    assert run.alarm.cause == HELP


@pytest.mark.parametrize(
    ("scores", "unit", "share", "expected"),
    [
        ([2, -4], LOG_ODDS, 0.4, "a"),
        ([2, -4], LOG_ODDS, 0.0, None),  # the gaze has only stayed there
        ([0, -9], LOG_ODDS, 0.4, None),
        ([1.2, -1.3], LOG_ODDS, 0.4, None),
        ([3.8, 0], "z", 0.4, "a"),
        ([2.5, 0], "z", 1.0, None),
        ([0, 3.8], "z", 0.4, None),  # it is costly
    ],
)
def test_only_a_clear_favourite_can_be_confirmed(scores, unit, share, expected):
    page = TargetPage("", (1, 2), (Target("a"), Target("enter", is_costly=True)))
    evidence = Evidence(np.array(scores), unit, None, 4, filling=(int(np.argmax(scores)), share))
    assert favoured(evidence, page) == expected

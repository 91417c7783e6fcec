"""A look that stays where it is, is one choice or a few."""

import numpy as np
import pytest

from fvep_speller.core.heartbeat import HELP
from fvep_speller.decoding.base import Evidence
from fvep_speller.decoding.engine.watching import UNSEEN, Watching
from fvep_speller.decoding.shared.mismatch import FIRST_S
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples
from fvep_speller.session.stare import LOOK_AWAY, MOST_IN_ONE_LOOK, NEVER
from fvep_speller.session.states import Command
from tests.support.people import EASY, STRONG, configured, profile_for

KEYS = [["a", "b", "backspace"], ["sleep", "enter", "help"]]


def stare(run, key, seconds):
    """Return the times at which keys were typed."""
    run.attempt(key)
    times_s = [run.now_s]
    while run.now_s < times_s[0] + seconds:
        run.step()
        if len(run.selected) > len(times_s):
            times_s.append(run.now_s)
    return times_s


def test_each_repeat_takes_longer_and_then_the_person_is_told_to_look_away(harness):
    run = harness(traits=STRONG, layout=KEYS)
    first, second, third, fourth = stare(run, "a", 15)
    assert second - first < 2.5 and second - first < third - second < fourth - third
    assert run.keyboard.line == "a" * MOST_IN_ONE_LOOK and LOOK_AWAY in run.screen
    run.intend([])
    run.run(1.5)
    assert run.attempt("a") < 3


@pytest.mark.parametrize(
    ("paradigm", "decoder"), [("fvep", "ica"), ("cvep", "sequential"), ("ssvep", "fbcca")]
)
def test_a_key_that_speaks_needs_a_new_look_with_any_decoder(harness, paradigm, decoder):
    settings = {"layout": KEYS, "paradigm": paradigm, "decoder": decoder}
    own = profile_for(configured(**settings), EASY) if paradigm == "ssvep" else True
    run = harness(calibrated=own, **settings)
    assert len(stare(run, "enter", 20)) == 1
    run.intend([])
    run.run(3)
    run.attempt("enter", 15)
    assert run.selected == ["enter", "enter"]


def test_a_phrase_that_comes_to_lie_under_the_gaze_is_not_said(harness):
    main = {"name": "main", "rows": [["a", "more", "help"]]}
    more = {"name": "more", "rows": [["main", {"says": "Thank you"}, "help"]]}
    run = harness(layout={"pages": [main, more]})
    opener, phrase = (page.names[1] for page in run.config.keyboard.pages)
    run.attempt(opener)
    run.attempt(phrase, 12)
    assert run.selected == [opener] and LOOK_AWAY in run.screen
    run.intend([])
    run.run(1.5)
    run.attempt(phrase, 5)
    run.run(0.2)
    assert run.output.lines == ["Thank you"]


def test_stares_begin_no_check_though_they_type_few_letters(harness):
    run = harness(layout=KEYS)
    run.frames_a_step = 15
    for key in "ab":
        run.intend([])
        run.run(3)
        run.attempt(key)
        run.run(20, lambda: run.session.tasks.cued_task)
    assert run.keyboard.line == "aaaabbbb" and not run.session.tasks.cued_task


def test_the_response_to_a_held_key_is_no_mismatch_until_the_decoder_has_forgotten_it():
    watching, evidence = Watching(), Evidence(np.zeros(2), "", mismatch=True)
    watching.hold({0: NEVER})
    raised = [watching.review(None, to_samples(s), 0, evidence).mismatch for s in range(30)]
    assert raised.index(True) == UNSEEN / RATE_HZ + FIRST_S and raised[-1]


def test_a_stare_outlasts_a_restart_of_the_application(harness):
    run = harness(layout=KEYS)
    stare(run, "enter", 1)
    run.restart()
    run.run(12)
    assert run.selected == ["enter"]


def test_help_calls_once_under_one_look_and_again_as_soon_as_it_has_been_cleared(harness):
    run = harness(layout=KEYS)
    assert len(stare(run, "help", 10)) == 1 and run.alarm.cause == HELP
    run.carer(Command.START)
    assert run.run(10, lambda: run.alarm.cause) < 5


def test_the_look_that_ends_an_alarm_does_not_also_do_the_keys_job(harness):
    run = harness(layout=KEYS)
    run.session.alarm.sound("A fault.")
    run.attempt("sleep", 12)
    assert (run.alarm.cause, run.selected) == ("", [])


def test_a_cue_says_that_a_repeat_is_meant(harness):
    run = harness({"copy": ("a",) * 6}, layout=KEYS)
    run.run(20, lambda: run.output.lines)
    assert run.output.lines == ["aaaaaa"]

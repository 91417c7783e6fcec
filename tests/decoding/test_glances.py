"""A glance is not a choice, a costly key needs more, and a mended mistake is not learned."""

from dataclasses import replace

import numpy as np
import pytest

from fvep_speller.decoding.shared.gaze import GazeTiming
from fvep_speller.decoding.shared.stopping import Stopping
from fvep_speller.keyboard.retractions import Retractions
from fvep_speller.offline.simulation.gaze import REACTION_S
from fvep_speller.offline.simulation.scripted_session import ScriptedSession
from tests.support.looks import Touring
from tests.support.people import EASY, configured, profile_of

HUMAN = replace(EASY, eyes="human")


def scripted(traits=EASY, **settings):
    config = configured(**{"decoder": "sequential"} | settings)
    calibrated = config.calibration == "cued"
    return ScriptedSession(
        config, profile_of(EASY, config.paradigm) if calibrated else None, traits
    )


@pytest.mark.parametrize(
    ("paradigm", "name", "shortest_s", "too_short_s", "enough_s"),
    [
        ("fvep", "sequential", 0.8, 0.7, 2.5),
        ("cvep", "sequential", 2, 1.8, 3.5),
        ("fvep", "ica", 4.5, 3.7, 8),
        ("cvep", "ica", 4.5, 3.7, 8),
        ("ssvep", "fbcca", 0.8, 0.6, 2),
        ("ssvep", "fbcca", 2, 1.7, 3.5),
    ],
)
@pytest.mark.slow
def test_only_a_look_longer_than_shortest_s_types(
    paradigm, name, shortest_s, too_short_s, enough_s
):
    # Long looks that never type may bring a check, whose cues these eyes would not follow.
    decoder = {"name": name, "shortest_s": shortest_s}
    run = scripted(paradigm=paradigm, decoder=decoder, self_check=False)
    run.person.gaze = Touring("1234567890", too_short_s, run.now_s)
    run.run(max(12 * too_short_s, 20))
    assert run.selected == []
    run.person.gaze = Touring("1234567890", enough_s, run.now_s)
    run.run(3 * enough_s)
    assert list(dict.fromkeys(run.selected)) == ["1", "2", "3"]


@pytest.mark.slow
def test_eyes_that_read_and_search_type_the_sentence_and_nothing_else():
    run = scripted(HUMAN, layout="letters")
    run.write(run.keyboard.layout.spell("my leg hurts a lot<enter>"), 60)
    run.run(1)
    assert (run.output.lines, run.unmeant) == (["my leg hurts a lot"], [])


def test_the_same_eyes_do_type_glances_when_the_decoder_is_told_that_there_are_none():
    decoder, strong = {"name": "sequential", "shortest_s": 0.4}, replace(HUMAN, response=2.0)
    run = scripted(strong, layout="letters", decoder=decoder, gaze_shift_s=0.4)
    run.intend(run.keyboard.layout.spell("my leg hurts a lot, and so does my back<enter>"))
    run.run(60, lambda: run.unmeant)
    assert run.unmeant


def steps_to_type(costly, gain):
    stopping = Stopping(12, 0.01, GazeTiming(0.8, 30), 0.1)
    stopping.restart(0, np.full(12, 1 / 12), np.arange(12) == 0 if costly else np.zeros(12, bool))
    for step in range(1, 200):
        scores = stopping.add(np.r_[gain, np.full(12, -gain)], step)
        if scores[0] >= stopping.threshold and stopping.is_long_enough(0):
            break
    return step


@pytest.mark.parametrize("gain", [0.3, 8], ids=["weak", "strong"])
def test_a_costly_key_needs_more_evidence_and_a_longer_look(gain):
    assert 8 <= steps_to_type(False, gain) < steps_to_type(True, gain) - 1


def test_the_costly_keys_are_those_whose_mistakes_are_heard_or_hard_to_mend():
    layout = configured(layout="letters").keyboard
    costly = {key.name for key in layout.home.keys if key.is_costly}
    assert costly == {"enter", "yes", "no", "delete-word", "sleep", "help"}
    assert all(layout.keys[x].is_costly for x in ("phrase3", "saved1", "forget", "shorter-dwell"))


@pytest.mark.parametrize("page", ["letters", "asleep"])
def test_the_alarm_comes_within_four_seconds(page):
    run = scripted(layout="letters")
    run.write(["sleep"] * (page == "asleep"), 20)
    waits_s = []
    for _ in range(3):
        run.intend([])
        run.run(7)
        waits_s.append(run.attempt("help") - REACTION_S)
    assert np.median(waits_s) < 4 and run.selected[-3:] == ["help"] * 3


def test_a_key_fills_as_it_is_held_and_looking_away_calls_it_off():
    run, fills = scripted(decoder={"name": "sequential", "shortest_s": 2}), []
    send = run.display.send
    run.display.send = lambda x: (fills.append(getattr(x, "filling", None)), send(x))
    run.intend(["5"])
    run.run(10, lambda: fills and fills[-1] and fills[-1][1] >= 0.6)
    run.intend([])
    run.run(5)
    assert {fill[0] for fill in fills if fill} == {4} and len(set(fills)) > 3
    assert fills[-1] is None and run.selected == []


def test_the_rest_is_short_only_in_free_typing_that_knows_glances_and_a_config_rules():
    rests_s = [
        configured(**settings).typing_rest_s
        for settings in (
            {"decoder": "sequential"},
            {"decoder": "sequential", "gaze_shift_s": 1},
            {"decoder": {"name": "sequential", "shortest_s": 0.4}},
            {"decoder": "lee2008"},
            {"paradigm": "switch"},
        )
    ]
    assert rests_s[0] < 0.5 and rests_s[1:] == [1] * 4


@pytest.mark.parametrize(
    ("names", "wrong"),
    [
        ("a b backspace backspace", [1, 0]),
        ("a backspace undo", [0, 1]),
        ("a enter undo undo", [1, 0]),
        ("word1 a space b c space delete-word", [5, 4, 3]),
        ("a digits backspace", [0]),
        ("a x yes help undo", [1]),
        ("a space h word1 . delete-word", [4, 3, 2]),
        ("a x backspace undo backspace", [1, 2, 1]),
    ],
)
def test_a_correction_names_the_selections_that_were_wrong(names, wrong):
    keys, corrections = configured(layout="letters").keyboard.keys, Retractions()
    found = [corrections.add(at, keys[name]) for at, name in enumerate(names.split())]
    assert [at for taken_back in found for at in taken_back] == wrong


def learner_of(run):
    return run.session._runs.run.engine._decoder.likelihood._learner


@pytest.mark.parametrize("calibration", ["cued", "none"])
def test_an_erased_key_leaves_the_training_data(calibration):
    run = scripted(calibration=calibration)
    run.write(list("123"), 90)
    run.run(0.3)
    learner = learner_of(run)
    kept = dict(learner._recent)
    run.write(list("9B"), 30)
    run.run(0.5)
    assert len(learner._recent) == len(kept) + 1 and kept.keys() < learner._recent.keys()
    held = sum(x.share * x.sums.cross for x in learner._recent.values())
    np.testing.assert_allclose(learner._fresh.cross, held, atol=1e-6)


@pytest.mark.parametrize("key", ["5", "E"])
@pytest.mark.slow
def test_a_lone_key_is_never_saved_and_is_soon_forgotten(key):
    run = scripted(calibration="none", decoder={"name": "sequential", "shortest_s": 0.4})
    run.write([key], 60)
    run.run(2)
    assert learner_of(run).seconds > 0 and run.storage.carried("learned") is None
    run.run(50)
    assert learner_of(run).seconds == 0 and learner_of(run).response is None


def test_without_calibration_the_glances_that_teach_the_response_do_not_type():
    run = scripted(calibration="none", self_check=False)
    run.person.gaze = Touring("1234", 0.5, run.now_s)
    run.person.gaze.visibility = lambda time_s, key: float(key == "E" and time_s % 1.2 < 0.5)
    run.run(100, lambda: learner_of(run).response)
    run.run(1)
    assert learner_of(run).response and run.selected == []
    assert run.write(list("27"), 60) < 20 and run.selected == ["2", "7"]

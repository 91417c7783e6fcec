"""What is special to each method beside Lee's and `sequential`, on the virtual person."""

from dataclasses import replace

import numpy as np
import pytest

from fvep_speller.config.load import load_config
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.decoding.engine.core import Engine
from fvep_speller.decoding.engine.profile import CrossValidationScore
from fvep_speller.decoding.engine.training import TrainingSet
from fvep_speller.decoding.engine.verdict import in_words
from fvep_speller.offline.analysis.evaluate import evaluate
from fvep_speller.offline.analysis.saccade_study import study_saccades
from fvep_speller.offline.simulation.person import Traits
from fvep_speller.offline.simulation.recordings import calibration_recording, record
from fvep_speller.offline.simulation.scripted_session import ScriptedSession
from fvep_speller.paradigms.base import CueStep
from fvep_speller.session.tasks.cued import study_steps
from tests.support.people import (
    CONFIGS,
    EASY,
    WHOLE_CAP,
    calibration_of,
    configured,
    example,
    profile_for,
)


@pytest.mark.parametrize("calibration", ["cued", "none"])
def test_fbcca_serves_letters_with_another_calibration_or_none(calibration):
    config = configured(paradigm="ssvep", layout="letters", calibration=calibration)
    profile = example("fbcca")[1] if calibration == "cued" else None
    run = ScriptedSession(config, profile, WHOLE_CAP)
    run.write(config.keyboard.spell("a1<sleep>"), 90)
    run.run(20)
    assert run.keyboard.asleep
    run.write(config.keyboard.spell("z"), 60)
    assert run.keyboard.line == "a1z"


def test_fbcca_follows_a_response_that_is_far_weaker_than_at_calibration():
    config, profile = example("fbcca")
    model = profile.models["SteadyModel"]
    stronger = replace(model, covariances=30 * model.covariances)
    recording = record(config, WHOLE_CAP, [CueStep(key, 1, 3) for key in "nowe"])
    usual, weaker = (
        evaluate(recording, config, replace(profile, models={"SteadyModel": x})).trials
        for x in (model, stronger)
    )
    assert [trial.selected for trial in weaker] == list("nowe")
    assert weaker[-1].seconds <= usual[-1].seconds + 0.25


def test_fbcca_goes_on_when_an_electrode_dies():
    config, profile = example("fbcca")
    recording = record(config, WHOLE_CAP, [CueStep(key, 1, 5) for key in "nowe"])
    recording.samples[2000:, 0] = 0
    assert [t.selected for t in evaluate(recording, config, profile).trials][2:] == ["w", "e"]


@pytest.mark.parametrize("name", ["fbcca", "level", "imagery"])
@pytest.mark.slow
def test_a_person_at_chance_is_told_so(name):
    config = example(name)[0]
    profile = calibrate(
        [calibration_recording(config, replace(WHOLE_CAP, response=0))], config.condition, False
    )
    assert not profile.responsive and "type nothing" in profile.verdict
    assert name != "imagery" or "Many people stay at chance" in profile.verdict


def test_calibration_says_plainly_that_a_switch_is_too_unsure_to_use():
    config, profile = example("saccade")
    model = profile.models["SaccadeModel"]
    unsure = {"SaccadeModel": replace(model, spreads=np.full(3, model.means[0]))}
    training = TrainingSet([], profile.ch_names, 1.0, [])
    assert in_words(unsure, {}, training, config.condition).startswith(
        "This person cannot use saccade"
    )
    assert "cannot" not in profile.verdict
    erring = {"saccade": CrossValidationScore(trials=24, right=0, wrong=2, seconds=1.0)}
    assert in_words(profile.models, erring, training, config.condition).startswith(
        "This person cannot use"
    )


def test_imagery_keeps_the_papers_features():
    config = configured(
        paradigm="switch", decoder={"name": "imagery", "features": "autoregressive"}
    )
    steps = [CueStep(side, 1, 4) for side in ("left", "right") * 8]
    profile = calibrate([record(config, WHOLE_CAP, steps)], config.condition, False)
    trials = evaluate(
        record(config, replace(WHOLE_CAP, seed=1), steps[:2]), config, profile, {"3": 3}
    ).trials
    assert not profile.models["ImageryModel"].references.size
    assert [t.by_window["3"] for t in trials] == ["left", "right"]


def test_bursts_write_on_letters():
    config = load_config(CONFIGS / "burst.yaml")
    cued = record(config, EASY, [CueStep(key, 0.5, 4) for key in "abcdefgh"])
    run = ScriptedSession(
        config, calibrate([cued], config.condition, False), replace(EASY, eyes="human")
    )
    run.write(config.keyboard.spell("hi<enter>"), 60)
    assert (run.output.lines, run.unmeant) == (["hi"], [])


def test_bin2009_says_that_gold_codes_cannot_calibrate_it():
    with pytest.raises(SpellerError, match="m-sequence"):
        calibrate(
            [calibration_of(paradigm="cvep")],
            configured(paradigm="cvep", decoder="bin2009").condition,
        )


def test_the_spike_is_found_before_the_saccade_and_not_in_the_control():
    config = load_config(CONFIGS / "saccade-study.yaml")
    steps = [
        step
        for step in study_steps(config.session_settings, np.random.default_rng(0))
        if step.target == "right"
    ]
    person = Traits(channels=26, rate_hz=1000, noise_uv=3.0)
    moved, control = study_saccades(record(config, person, steps[:12] + steps[-12:]), config)
    assert (moved.channel, moved.moved, control.moved) == ("O2", True, False)
    assert (
        -20 < moved.average_peak[0] < -5 and moved.average_peak[1] > 1.5 * control.average_peak[1]
    )
    assert len(moved.extracted) >= 8 and len(control.extracted) <= 4


def test_a_decoder_with_fixed_channels_names_the_one_that_it_lacks():
    config, profile = example("level")
    recording = record(config, WHOLE_CAP, [CueStep("right", 1, 10)])
    recording.samples[:, 1] = 0
    result = evaluate(recording, config, profile)
    assert not result.selections and any("O1 flat" in note for note in result.notes)
    with pytest.raises(SpellerError, match="calibrated on O1, O2"):
        evaluate(recording, configured(paradigm="switch", eeg={"channels": ["Oz"]}), profile)
    with pytest.raises(SpellerError, match="C3 and C4"):
        Engine(
            configured(paradigm="switch", decoder="imagery").condition,
            EASY.stream("x"),
            None,
            False,
        )


def test_fbcca_takes_the_narrow_alpha_of_closed_eyes_for_no_key():
    hz = dict(zip("abcd", (9.0, 10.4, 11.6, 14.0), strict=True))
    config = configured(paradigm="ssvep", layout=[list(hz)], frequencies=hz)

    def close_eyes(person, time_s):
        person.background.eyes_closed = True

    rest = record(config, EASY, [CueStep("none", 1.0, 20.0)], behave=close_eyes)
    wandering_hz = 10.4 + 0.25 * np.sin(1.5 * rest.stamps_s)
    alpha_uv = 16 * np.sin(2 * np.pi * np.cumsum(wandering_hz) / 250)
    rest = replace(rest, samples=rest.samples + alpha_uv[:, None] * np.linspace(1, 0.3, 8))
    assert evaluate(rest, config, profile_for(config)).false_selections == 0

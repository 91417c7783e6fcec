"""Joint frequency and phase coding, and ensemble TRCA, on the virtual person."""

from dataclasses import replace

import numpy as np
import pytest
from meegkit.trca import trca as independent_trca

from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.decoding.engine.core import lacks_model
from fvep_speller.offline.analysis.evaluate import evaluate
from fvep_speller.offline.simulation.recordings import record
from fvep_speller.offline.simulation.scripted_session import ScriptedSession
from fvep_speller.paradigms.base import CueStep
from fvep_speller.paradigms.codes import played
from fvep_speller.preprocessing.dsp.spatial import trca
from tests.support.people import EASY, configured, profile_for

TRCA = {"paradigm": "ssvep", "decoder": "trca", "layout": "letters"}
CONFIG = configured(**TRCA)


@pytest.mark.parametrize("seed", range(3))
def test_the_filter_is_meegkits(seed):
    rng = np.random.default_rng(seed)
    trials = rng.normal(size=(6, 200, 5)) + np.outer(rng.normal(size=200), rng.normal(size=5))
    trials = (trials - trials.mean(axis=1, keepdims=True)) @ rng.normal(size=(5, 5))
    ours, theirs = trca(trials), independent_trca(trials.transpose(1, 2, 0).copy())
    cosine = ours @ theirs / np.linalg.norm(ours) / np.linalg.norm(theirs)
    assert abs(cosine) == pytest.approx(1) and (trials @ ours).std() == pytest.approx(1)


def test_forty_keys_have_the_papers_frequencies_and_phases():
    names = [f"k{i}" for i in range(40)]
    config = configured(paradigm="ssvep", decoder="trca", layout=np.reshape(names, (5, 8)).tolist())
    order = np.argsort(config.flicker.frequencies_hz)
    hz, phases = np.array([config.flicker.frequencies_hz, config.flicker.phases_rad])[:, order]
    assert hz == pytest.approx(8 + 0.2 * np.arange(40))
    assert np.diff(phases) % (2 * np.pi) == pytest.approx(0.35 * np.pi, abs=1e-3)
    levels, _ = next(played(config.flicker.start(names, 60, None), names, 60))
    assert levels[order] == pytest.approx(0.5 + 0.5 * np.sin(phases))


@pytest.mark.slow
def test_a_recording_at_other_frequencies_is_named():
    other = configured(paradigm="ssvep", layout="letters")
    notes = evaluate(record(other, EASY, [CueStep("a", 1, 1)]), CONFIG, profile_for(CONFIG)).notes
    assert "flickers at other frequencies" in " ".join(notes)


@pytest.mark.slow
def test_reading_eyes_write_on_letters():
    run = ScriptedSession(CONFIG, profile_for(CONFIG), replace(EASY, eyes="human"))
    run.write(CONFIG.keyboard.spell("my 2<enter>"), 90)
    assert (run.output.lines, run.unmeant) == (["my 2"], [])


@pytest.mark.slow
def test_keys_that_were_never_cued_are_typed_even_after_a_change_of_delay():
    cued = profile_for(CONFIG).models["TemplateModel"].frequencies_hz
    pairs = zip(CONFIG.targets, CONFIG.frequencies_hz, strict=False)
    keys = [key for key, hz in pairs if hz not in cued][::6]
    recording = record(CONFIG, replace(EASY, delay_ms=17), [CueStep(key, 1, 4) for key in keys])
    assert (
        [t.selected for t in evaluate(recording, CONFIG, profile_for(CONFIG)).trials] == keys != []
    )


@pytest.mark.slow
def test_other_frequencies_need_another_calibration():
    assert not lacks_model(configured(**TRCA | {"layout": "keypad"}).condition, profile_for(CONFIG))
    assert lacks_model(configured(**TRCA, code="gold").condition, profile_for(CONFIG))


def test_a_light_that_keeps_no_phase_with_its_markers_is_left_to_fbcca():
    config = configured(**TRCA | {"layout": [["a", "b", "c"]]})
    recording = record(config, EASY, [CueStep(key, 1, 3) for key in "abc" * 4])
    late_s = iter(np.random.default_rng(0).uniform(0, 0.3, 12))
    markers = [
        m._replace(time_s=m.time_s + (m.text == "start" and next(late_s)))
        for m in recording.markers
    ]
    profile = calibrate([replace(recording, markers=markers)], config.condition, False)
    assert "set `decoder: fbcca`" in profile.verdict
    assert not evaluate(record(config, EASY, [CueStep("a", 1, 4)]), config, profile).selections

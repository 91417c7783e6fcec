"""Joint frequency and phase coding, and `trca`, on made-up epochs and the virtual person."""

from dataclasses import replace

import numpy as np
import pytest

import fvep_speller as speller
from fvep_speller.core import markers
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.decoding.base import DecoderSetup, TrainingTrial
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.decoding.engine.core import lacks_model
from fvep_speller.decoding.table import METHODS
from fvep_speller.offline.analysis.evaluate import evaluate
from fvep_speller.offline.simulation.recordings import record
from fvep_speller.offline.simulation.scripted_session import ScriptedSession
from fvep_speller.paradigms.base import CueStep
from fvep_speller.paradigms.codes import played
from fvep_speller.preprocessing.signal import Signal
from tests.support.people import EASY, configured, profile_for

TRCA = {"paradigm": "ssvep", "decoder": "trca", "layout": "letters"}
CONFIG = configured(**TRCA)
SHARED = TRCA | {
    "layout": [["a", "b", "c", "d"]],
    "frequencies": {"a": 10, "b": 10, "c": 12.5, "d": 12.5},
    "phases": {"b": 1.57, "d": 3.14},
}
HZ, PHASES_RAD, SITES = (9.25, 10.75, 12.25, 13.75), (0.0, 1.5, 3.0, 4.5), ("O1", "Oz", "O2")


def epochs(wave, seconds, seed, repeats=3):
    """Each key's `wave(hz, phase_rad, times_s)` in white noise, with no EEG before the flicker."""
    rng, count, trials = np.random.default_rng(seed), round(250 * seconds), []
    for key in list(range(len(HZ))) * repeats:
        response = wave(HZ[key], PHASES_RAD[key], np.arange(count) / 250)
        eeg_uv = np.outer(response, [0.5, 1, 0.5]) + rng.normal(size=(count, 3))
        signal = Signal(0, eeg_uv, np.ones((count, 3), bool), np.zeros(count))
        edges = RingBuffer(3).edges(0, 0)
        trials.append(TrainingTrial(signal, edges, 0, count, key, False, HZ, PHASES_RAD))
    return trials


def share_right(wave, cued_s, tested_s):
    method = METHODS["trca"]
    model = method.fit(epochs(wave, cued_s, 0), SITES, method.settings())
    decoder = method.build(method.settings(), model, DecoderSetup(SITES, 4, HZ, PHASES_RAD))
    right = []
    for trial in epochs(wave, tested_s, 1, repeats=5):
        (buffer := RingBuffer(3)).add_signal(trial.signal)
        right.append(np.argmax(decoder.score(buffer, 0, trial.end, None)) == trial.gazed)
    return np.mean(right), model.z_score


def steady(hz, phase_rad, times_s):
    return 0.7 * np.sin(2 * np.pi * hz * times_s + phase_rad)


def mirrored(hz, phase_rad, times_s):
    return steady(2 * hz - 60, 2 * phase_rad, times_s)


def too_slow(hz, phase_rad, times_s):
    return steady(3 * hz * 0.993, 3 * phase_rad, times_s)


def aperiodic(hz, phase_rad, times_s):
    tones_hz = np.random.default_rng(round(4 * hz)).uniform(5, 45, 30)
    return sum(steady(tone_hz, 9 * tone_hz, times_s) for tone_hz in tones_hz) / 4


@pytest.mark.parametrize(
    ("wave", "cued_s"), [(steady, 0.7), (mirrored, 4), (too_slow, 4), (aperiodic, 0.7)]
)
def test_short_epochs_are_told_apart_by_whatever_recurs(wave, cued_s):
    right, z_score = share_right(wave, cued_s, 0.7)
    assert right >= 0.95 and z_score > 5


def test_noise_alone_is_no_response():
    assert share_right(lambda hz, phase_rad, times_s: 0 * times_s, 2, 0.7)[1] < 3


def test_help_may_share_its_frequency_with_no_key():
    sines = {"frequencies": {"a": 10, "help": 10}, "phases": {"help": 3}}
    with pytest.raises(UsageError, match="HELP flickers"):
        configured(**SHARED | sines | {"layout": [["a", "help"]]})


def test_given_phases_are_shown_and_sent():
    code = configured(**SHARED).flicker.start(list("abcd"), 60, None)
    assert markers.table_in(code.opening[1]) == {"a": 0, "b": 1.57, "c": 0, "d": 3.14}
    assert code.next_frame(0) == pytest.approx([0.5, 1, 0.5, 0.5], abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        *(({"decoder": x}, "cannot tell phases apart") for x in ("fbcca", "spectrum", "lockin")),
        ({"phases": {"b": 6.2, "d": 3}}, "a and b cannot be told apart"),
        ({"frequencies": {"a": 10, "b": 10.05, "c": 12, "d": 13}}, "a and b cannot be told apart"),
        ({"phases": {"x": 1}}, "has no key x"),
        ({"phases": {"b": float("nan"), "d": 3}}, "phases"),
        ({"paradigm": "cvep", "decoder": "ica", "frequencies": {}}, "only `paradigm: ssvep`"),
        ({"layout": [["a", "b", "c", "d", "help", "sleep"]],
          "frequencies": SHARED["frequencies"] | {"help": 14, "sleep": 15}}, "during sleep"),
    ],
)  # fmt: skip
def test_keys_that_could_not_be_told_apart_are_refused(changes, message):
    with pytest.raises(SpellerError, match=message):
        speller.load_config(**SHARED | changes)


def test_keys_that_share_a_frequency_are_typed_from_the_first_look():
    config = configured(**SHARED)
    assert config.condition.compatible_decoders == ["trca"]
    cued = record(config, EASY, [CueStep(key, 1, 2) for key in "abcd" * 2])
    profile = calibrate([cued], config.condition)
    assert "SteadyModel" in profile.models  # for the wake key
    test = record(config, EASY, [CueStep(key, 1, 3) for key in "badc"])
    assert [trial.selected for trial in evaluate(test, config, profile).trials] == list("badc")
    other = configured(**SHARED | {"phases": {"b": 3, "d": 3}})
    assert "at other phases" in " ".join(evaluate(test, other, profile).notes)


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

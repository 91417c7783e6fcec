"""The delay is another than at calibration, and nobody says so."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from fvep_speller.decoding.buffer import Edges
from fvep_speller.decoding.shared.delays import are_shifted_copies
from fvep_speller.offline.analysis.evaluate import evaluate
from fvep_speller.offline.simulation.scripted_session import ScriptedSession
from fvep_speller.paradigms.cvep import gold_codes, shifted_m_sequences
from tests.support.people import EASY, KEYS, configured, copying, profile_of, typed

CUED = {"name": "sequential", "shortest_s": 0.4}


def later(recording, delay_ms):
    return replace(recording, stamps_s=recording.stamps_s + delay_ms / 1000)


@cache
def usual_trials(paradigm):
    config = configured(decoder=CUED, paradigm=paradigm)
    return evaluate(copying(paradigm=paradigm), config, profile_of(EASY, paradigm)).trials


@pytest.mark.parametrize("paradigm", ["fvep", "cvep"])
@pytest.mark.parametrize("delay_ms", [-100, 17, 33, 250])
@pytest.mark.slow
def test_sequential_finds_it_with_the_first_key_and_is_then_as_fast(paradigm, delay_ms):
    config, recording = configured(decoder=CUED, paradigm=paradigm), copying(paradigm=paradigm)
    usual = usual_trials(paradigm)
    changed = evaluate(later(recording, delay_ms), config, profile_of(EASY, paradigm)).trials
    assert "".join(trial.selected or "-" for trial in changed) == KEYS
    lost_s = np.mean([b.seconds - a.seconds for a, b in zip(usual, changed, strict=True)][1:])
    assert lost_s < 0.25 + max(delay_ms, 0) / 1000


def test_unless_it_is_told_not_to():
    assert typed(later(copying(), 33), profile_of(), decoder=CUED | {"follow_delay": False}) != KEYS


@pytest.mark.parametrize("delay_ms", [-33, 33, 110])
def test_ica_stays_silent_rather_than_wrong(delay_ms):
    answers = typed(later(copying(), delay_ms), profile_of())
    assert all(answer in (key, "-") for answer, key in zip(answers, KEYS, strict=True))


@pytest.mark.parametrize("delay_ms", [-60, 33, 200])
def test_ica_moves_its_windows_and_the_papers_decoders_keep_theirs(delay_ms):
    recording = later(copying(seconds=12.0), delay_ms)
    assert typed(recording, profile_of()) == KEYS
    assert typed(recording, profile_of(), decoder="lee2008") != KEYS
    moved = replace(profile_of(), shift_ms=delay_ms)
    assert typed(recording, moved, decoder="lee2008") == KEYS


def test_a_slow_drift_is_followed():
    stamps_s = (recording := copying(keys=KEYS * 2)).stamps_s
    drifting = replace(recording, stamps_s=stamps_s + np.linspace(0, 0.04, len(stamps_s)))
    result = evaluate(drifting, configured(decoder=CUED), profile_of())
    assert "".join(trial.selected or "-" for trial in result.trials) == KEYS * 2
    assert result.drift.shift_ms == pytest.approx(38, abs=12)


def test_a_step_in_mid_line_is_followed_by_the_letters_and_by_the_wake_key():
    run = ScriptedSession(configured(layout="letters", decoder="sequential"), profile_of(), EASY)
    run.write(list("xqz"), 30)
    run.person.change(delay_ms=66)
    run.write([*"jkv", "sleep", "b"], 90)
    run.run(0.6)
    assert run.keyboard.line == "xqzjkvb" and not run.unmeant
    assert run.session._runs.run.engine.drift.shift_ms == pytest.approx(66, abs=5)


@pytest.mark.parametrize("keys", [4, 16, 47])
@pytest.mark.parametrize("codes", [gold_codes, shifted_m_sequences])
def test_shifts_of_one_code_are_told_from_different_codes(codes, keys):
    bits = np.pad(np.tile(codes(keys), 2)[:, :60], ((0, 0), (1, 0)))
    frame, key = np.nonzero(np.diff(bits).T)
    edges = Edges(frame * 250 / 60, key, bits[key, frame + 1])
    assert are_shifted_copies(edges.between(0, 30), keys) is None
    assert are_shifted_copies(edges, keys) is (codes is shifted_m_sequences)

"""What other labs' codes and electrodes bring: alike codes, short trials, other waves."""

from dataclasses import replace

import numpy as np
import pytest

from fvep_speller.decoding.buffer import Edges
from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.decoding.reconvolution.matched_filter import UnknownFlicker
from fvep_speller.decoding.shared.delays import has_rival
from fvep_speller.decoding.switch.saccade import ControlStateDetector
from fvep_speller.offline.analysis.evaluate import evaluate
from fvep_speller.offline.simulation.recordings import record
from fvep_speller.paradigms.base import CueStep
from fvep_speller.paradigms.cvep import shifted_m_sequences
from tests.support.people import EASY, configured, copying, profile_of, typed

CUED = {"name": "sequential", "shortest_s": 0.4}


def test_a_key_that_is_not_there_is_explained_better_by_a_mixture_than_by_its_row():
    rows, columns = np.divmod(np.arange(25), 5)
    overlap = 2.0 * (rows[:, None] == rows) + 2.0 * (columns[:, None] == columns)

    def gain(gazed):
        unknown, own = UnknownFlicker(24), overlap[gazed, 1:]
        mean = own.mean() - overlap[1:, 1:].mean() / 2
        mixture = sum(mean + unknown.add(own, overlap[1:, 1:], 0.1) for _ in range(10))
        return mixture - 10 * (own.max() - 2)

    assert gain(0) > 3 and gain(7) < -5


def test_what_all_keys_share_is_no_reason_to_doubt_the_gazed_one():
    overlap = 3.0 * np.eye(8) + 1.0
    assert UnknownFlicker(8).add(overlap[0], overlap, 0.1) == pytest.approx(0)


def test_a_shifted_code_is_a_rival_only_where_it_is_not_the_key_itself():
    frames = np.diff(shifted_m_sequences(16).astype(int), axis=1).T
    at, key = np.nonzero(frames)
    edges, moves = Edges(at * 250 / 60, key, frames[at, key] > 0), np.arange(-13, 33)

    def with_rival(move):
        log_ratios = np.zeros((len(moves), 16))
        log_ratios[moves == 0, 5] = log_ratios[moves == move, 4] = 10
        return has_rival(log_ratios, moves, 5, edges)

    # Key 5 lags key 4 by four frames, which is 8.3 bins.
    assert not with_rival(8) and with_rival(4)


@pytest.mark.parametrize("code", ["gold", "m-sequence"])
def test_short_looks_add_up_without_calibration_but_not_among_shifted_codes(code, monkeypatch):
    monkeypatch.setattr(
        "fvep_speller.decoding.reconvolution.sequential.LEAD", np.inf
    )  # no single look is enough
    shown = configured(paradigm="cvep", code=code)
    recording = record(shown, EASY, [CueStep(key, 0.5, 2.5) for key in "02875136"])
    found = typed(recording, None, paradigm="cvep", decoder=CUED, calibration="none")
    assert found == "-" * 8 if code == "m-sequence" else found.strip("-") in "75136"
    assert code == "m-sequence" or found.endswith("36")


def test_ica_finds_the_peaks_of_a_response_that_is_late_and_upside_down():
    def changed(recording):
        return replace(recording, samples=-recording.samples, stamps_s=recording.stamps_s + 0.1)

    config, traits = configured(), replace(EASY, channels=4)
    cued = record(config, traits, [CueStep(key, 0.5, 4) for key in "1234567890"])
    profile = calibrate([changed(cued)], config.condition, compare=False)
    assert typed(changed(copying(traits, "59", 10.0)), profile) == "59"


def test_ica_types_nothing_unless_its_own_model_is_borne_out_and_the_session_says_why(harness):
    models = profile_of().models
    profile = replace(
        profile_of(), models=models | {"PairModel": replace(models["PairModel"], z_score=2.0)}
    )
    assert not evaluate(copying(keys="5"), configured(), profile).selections
    run = harness(calibrated=profile, decoder="ica")
    assert any("sequential would do better" in note for note in run.notes)


def test_a_switch_grows_deaf_at_rest_and_hears_again_after_a_few_commands():
    engagement, faint, left = (
        ControlStateDetector(),
        np.log([0.4, 0.1, 0.5]),
        np.log([0.9, 0.01, 0.09]),
    )
    assert engagement.log_odds(faint)[0] > 0
    for _ in range(20):
        engagement.add(np.log([0.1, 0.1, 0.8]))
    assert engagement.log_odds(faint)[0] < engagement.log_odds(left)[0] < -1
    for _ in range(4):
        engagement.add(left)
    assert engagement.log_odds(left)[0] > 1

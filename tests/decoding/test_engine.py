from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.calibration import calibrate, is_clear
from fvep_speller.decoding.engine.core import Engine
from fvep_speller.decoding.engine.events import Scored, Selected
from fvep_speller.decoding.engine.scoring import itr_bits_per_min
from tests.support.people import EASY, calibration_of, configured, copying, profile_of, typed


def run(recording, cuts, **settings):
    """Markers arrive as they do live: no sooner than the samples of their time."""
    engine, events = Engine(configured(**settings).condition, recording.stream, profile_of()), []
    waiting = list(recording.markers)
    for rows in np.split(np.arange(len(recording.samples)), cuts):
        if len(rows):
            due = sum(marker.time_s <= recording.stamps_s[rows[-1]] for marker in waiting)
            engine.add_markers(waiting[:due])
            del waiting[:due]
            events += engine.feed(recording.samples[rows], recording.stamps_s[rows])
    events += engine.flush()
    scores = np.array([e.evidence.scores for e in events if isinstance(e, Scored)])
    return [e for e in events if isinstance(e, Selected)], scores


@pytest.mark.parametrize("decoder", ["ica", "sequential"])
@settings(max_examples=3)
@given(st.integers(0, 1000), st.sampled_from([3, 40, 700]))
@pytest.mark.slow
def test_any_chunking_gives_the_same_scores_and_selections(decoder, seed, typical):
    recording = copying(keys="02")
    cuts = np.cumsum(np.random.default_rng(seed).integers(1, 2 * typical, 6000 // typical))
    whole, chunked = run(recording, [], decoder=decoder), run(recording, cuts, decoder=decoder)
    assert whole[0] == chunked[0] != []
    np.testing.assert_allclose(whole[1], chunked[1], atol=1e-4)


def test_cues_change_nothing():
    recording = copying(keys="02")
    blind = [marker for marker in recording.markers if not marker.text.startswith("cue/")]
    assert run(recording, [])[0] == run(replace(recording, markers=blind), [])[0]


def test_nothing_is_selected_outside_start_and_stop():
    recording = copying(keys="02")
    markers = [marker for marker in recording.markers if marker.text != "start"]
    assert run(replace(recording, markers=markers), [])[0] == []


@pytest.mark.slow
def test_a_good_calibration_says_what_to_expect_from_each_decoder():
    profile = calibrate([calibration_of()], configured().condition)
    assert profile.verdict.startswith("Good response. Expect about 95%")
    assert {"ica", "sequential", "lee2006", "lee2008"} <= set(profile.forecasts)
    assert "Recommended decoder: sequential." in profile.verdict


def test_only_a_clear_response_may_end_a_calibration_early():
    def first_six_keys(traits):
        cued = calibration_of(traits)
        return replace(cued, samples=cued.samples[:23500], stamps_s=cued.stamps_s[:23500])

    assert is_clear([first_six_keys(EASY)], configured().condition)
    assert not is_clear([first_six_keys(replace(EASY, response=0.17))], configured().condition)


@pytest.mark.slow
def test_no_response_gives_a_warning_and_a_profile_that_types_nothing():
    absent = replace(EASY, response=0.0)
    profile = profile_of(absent)
    assert profile.verdict.startswith("No response") and "Check the contact" in profile.verdict
    assert typed(copying(absent), profile, decoder="lee2008") == "----"


@pytest.mark.slow
def test_a_weak_response_is_called_weak():
    verdict = profile_of(replace(EASY, response=0.17)).verdict
    assert verdict.startswith("Weak response") and "calibrate again" in verdict


def test_too_little_calibration_data_is_refused():
    with pytest.raises(SpellerError, match="15 s are the least"):
        calibrate([copying(keys="0")], configured().condition)


@pytest.mark.parametrize(
    ("ch_names", "words"),
    [
        ("Fz Cz C3 C4 F3 F4 T7 T8", "No occipital channel"),
        ("Fz Cz C3 C4 F3 F4 T7 Oz", "profile was made with channels"),
        ("Fz Cz C3 C4 F3 F4 T7 Iz", "profile was made with channels"),
    ],
)
def test_a_cap_that_does_not_fit_is_refused(ch_names, words):
    stream = replace(copying().stream, ch_names=tuple(ch_names.split()))
    with pytest.raises(SpellerError, match=words):
        Engine(configured().condition, stream, profile_of())


def test_itr_of_the_first_and_third_subject_of_lee_2008():
    assert itr_bits_per_min(12, 1, 4.36) == pytest.approx(49.26, abs=0.4)
    assert itr_bits_per_min(12, 11 / 13, 6.23) == pytest.approx(23.08, abs=0.4)
    assert itr_bits_per_min(12, 0.05, 4) == 0

"""What one day leaves for the next."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import fvep_speller as speller
from fvep_speller.decoding.engine.profile import edge_model, fingerprint
from fvep_speller.decoding.reconvolution.model import (
    LONGEST_DAY_S,
    MEMORY_S,
    merge_day,
    relative_amplitude,
)
from fvep_speller.session.states import Command
from fvep_speller.storage.profiles import (
    from_bytes,
    learned_path,
    load_profile,
    previous_path,
    to_bytes,
)
from tests.support.people import EASY, profile_of

RELEASED = Path(__file__).parents[1] / "released"


def in_force(run):
    return run.session._profiles.in_force


@pytest.mark.slow
def test_what_is_learned_is_kept_beside_the_calibration_and_the_next_day_begins_with_it(harness):
    run = harness(traits=replace(EASY, delay_ms=40), calibrated=profile_of())
    cued = run.config.profile_path.read_bytes()
    run.type("028751")
    run.close()
    kept = run.profile_on_disk(".learned")
    assert run.config.profile_path.read_bytes() == cued
    assert kept.shift_ms == pytest.approx(40, abs=5)
    assert edge_model(kept).seconds > edge_model(profile_of()).seconds + 4
    assert run.recordings()[0].facts["today"]["shift_ms"] == pytest.approx(40, abs=5)
    assert in_force(harness()).shift_ms == kept.shift_ms
    assert in_force(harness(options={"copy": ("1",)})).shift_ms == 0
    assert in_force(harness(calibrated=profile_of(replace(EASY, seed=1)))).shift_ms == 0


def test_a_damaged_learned_file_costs_only_what_was_learned(harness):
    first = harness()
    first.close()
    learned_path(first.config.profile_path).write_bytes(b"PK\x03")
    run = harness()
    run.type("123")
    run.close()
    assert any("cannot be read" in note for note in run.notes) and run.keyboard.line == "123"
    assert run.profile_on_disk(".learned").grew_from == fingerprint(profile_of())
    assert previous_path(learned_path(run.config.profile_path)).read_bytes() == b"PK\x03"


def test_a_delay_that_is_no_number_is_damage():
    with pytest.raises(speller.SpellerError, match="damaged"):
        from_bytes(to_bytes(replace(profile_of(), shift_ms=np.nan)), "learned")


def test_the_patterns_and_the_size_follow_a_turned_cap_within_a_few_keys(harness):
    run = harness(traits=replace(EASY, cap_deg=30, response=0.8), calibrated=profile_of())
    run.type("028751369402")

    def likeness(profile):
        model = edge_model(profile)
        pattern = np.linalg.svd(model.patterns @ model.waveforms.reshape(len(model.waveforms), -1))[
            0
        ][:, 0]
        return abs(np.corrcoef(pattern, run.person._pattern)[0, 1])

    assert not run.unmeant and likeness(in_force(run)) > 0.9 > likeness(profile_of())


def test_a_day_of_nonsense_however_long_leaves_most_of_a_months_response():
    cued = morning = edge_model(profile_of())
    for _ in range(10):
        good = replace(morning, **vars(morning.sums.plus(cued.sums, 5)))
        good = replace(good, seconds=morning.seconds + 5 * cued.seconds)
        morning = merge_day(cued, morning, good, afresh=False)
    bad = replace(
        morning,
        design=morning.design + 200 * cued.design,
        seconds=morning.seconds + 200 * cued.seconds,
    )
    after = merge_day(cued, morning, bad, afresh=True)
    assert morning.seconds < cued.seconds + MEMORY_S + LONGEST_DAY_S
    assert 0.8 < relative_amplitude(after, morning) < 0.95


def test_a_check_goes_back_to_the_calibration_if_what_was_learned_fits_worse(harness):
    run, model = harness(), edge_model(profile_of())
    spoiled = replace(model, patterns=np.roll(model.patterns, 3, axis=0), seconds=model.seconds + 1)
    run.session._profiles.learned(replace(profile_of(), models={"EdgeModel": spoiled}))
    run.carer(Command.CHECK)
    run.type("5")
    assert any("is dropped" in note for note in run.notes) and run.keyboard.line == "5"


@pytest.mark.slow
def test_a_good_responder_is_calibrated_in_30_s_and_another_setup_is_noted(harness):
    run = harness(calibrated=False)
    run.run(120, lambda: not run.session.tasks.top.cued_task)
    run.close()
    assert sum(x.end_s - x.begin_s for x in run.recordings("calibration")[0].spans) <= 30
    profile = run.profile_on_disk()
    assert profile.setup["screen's rate"] == "60 Hz" and not harness(calibrated=profile).notes[1:]
    other = harness(
        traits=replace(EASY, rate_hz=500), calibrated=profile, display={"fullscreen": False}
    )
    [note] = [note for note in other.notes if "at calibration" in note]
    assert "is now simulation at 500 Hz" in note and "is now a window" in note


def test_a_profile_of_format_1_goes_through_format_2_whole(tmp_path):
    old = load_profile(RELEASED / "1.0/ica.profile")
    speller.save_profile(old, tmp_path / "new.profile")
    new = speller.load_profile(tmp_path / "new.profile")
    assert (old.shift_ms, old.size, old.setup) == (0, 1, {})
    assert fingerprint(new) == fingerprint(old) and replace(new, models={}) == replace(
        old, models={}
    )


def test_a_learned_profile_of_format_2_is_found_beside_its_calibration(harness, tmp_path):
    shutil.copy(RELEASED / "profile-2/subject.profile.learned", tmp_path)
    run = harness(
        traits=replace(EASY, channels=3),
        calibrated=load_profile(RELEASED / "profile-2/subject.profile"),
    )
    assert in_force(run).shift_ms == pytest.approx(33, abs=6) and len(in_force(run).setup) == 3

"""The choice of large targets, from sizes that a virtual person's sight gives, plus noise."""

from dataclasses import replace

import numpy as np
import pytest

from fvep_speller.core.placement import screen_of
from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.decoding.engine.check import check
from fvep_speller.decoding.eyes import grids
from fvep_speller.decoding.eyes.responses import Look
from fvep_speller.decoding.eyes.survey import Survey, is_usable
from fvep_speller.offline.simulation.recordings import record
from fvep_speller.offline.simulation.sight import KINDS, SOUND, Sight
from fvep_speller.session.tasks.fitting import round_of
from tests.support.people import EASY, configured, with_usual_targets

SCREEN = screen_of({"width_cm": 53, "distance_cm": 60})
FIXED = Sight((0.1, 0.1))


def fitted(sight, may_be_gentle=True, energy_per_s=12.0):
    rng, looks = np.random.default_rng(0), []

    def after(placement):
        for target in 2 * list(range(len(placement.patches))):
            eyes = rng.normal(
                sight.nearest(placement.patches[target][:2]), sight.scatter_deg, (6, 2)
            )
            sizes = np.mean(
                [[sight.size(x, eye) for x in placement.patches] for eye in eyes], axis=0
            )
            variances = np.full(len(sizes), 1 / (3 * energy_per_s))
            seen = rng.normal(sizes, variances**0.5)
            looks.append(Look(placement, target, seen, variances, energy_per_s, None))
        return Survey(looks, SCREEN, may_be_gentle)

    survey = after(after(grids.probe(False, 0, SCREEN, may_be_gentle)).probe(True))
    for _ in range(4):
        if survey.to_try != survey.best_tried:
            survey = after(survey.to_try)
    return survey.fit(survey.best_tried)


@pytest.mark.parametrize("kind", ["vertical-only", "sideways-only", "short-reach", "one-sided"])
def test_every_fitted_target_can_be_looked_at_and_told_from_the_others(kind):
    sight = KINDS[kind]
    eyes = fitted(sight)
    patches = eyes.placement.patches
    assert len(patches) >= 3 and is_usable(eyes)
    for patch in patches:
        sizes = sorted(sight.size(x, sight.nearest(patch[:2])) for x in patches)
        assert sizes[-1] == sight.size(patch, sight.nearest(patch[:2])) > max(0.6, 2 * sizes[-2])


def test_a_strong_response_keeps_to_the_small_area_and_a_weak_one_gets_gentle_large_patches():
    strong, weak = fitted(SOUND, energy_per_s=40), fitted(SOUND, energy_per_s=1.5)
    assert len(strong.sizes) >= 6 and not strong.placement.gentle and weak.placement.gentle
    assert not fitted(SOUND, may_be_gentle=False, energy_per_s=1.5).placement.gentle


def test_no_targets_suit_eyes_that_cannot_move():
    assert not is_usable(fitted(FIXED))


def test_eyes_that_cannot_move_fail_the_check():
    config, profile = configured(layout="large"), with_usual_targets()
    pair = profile.eyes.only([1, 4])
    still = replace(EASY, sight=replace(FIXED, centre_deg=pair.placement.patches[0][:2]))
    recording = record(config, still, round_of(pair.placement, np.random.default_rng(0)))
    profile = replace(profile, eyes=pair)
    result = check([recording], config.condition, profile, profile)
    assert result.profile is None and "no two targets apart" in result.text
    calibrated = calibrate([recording], config.condition)
    assert calibrated.eyes is None and "no two targets apart" in calibrated.verdict


@pytest.mark.parametrize("sight", ["short-reach", "sound"])
def test_a_check_of_letters_fails_if_the_gaze_lands_on_other_keys(sight):
    config, profile = configured(layout="letters", decoder="sequential"), with_usual_targets()
    steps = config.condition.check_steps(np.random.default_rng(2))
    recording = record(config, replace(EASY, sight=sight), steps)
    result = check([recording], config.condition, profile, profile)
    assert ("does not reach" in result.text) == (result.profile is None) == (sight != "sound")


def test_a_dead_electrode_does_not_cost_any_target():
    config, profile = configured(layout="large"), with_usual_targets()
    recording = record(config, EASY, round_of(profile.eyes.placement, np.random.default_rng(0)))
    recording.samples[:, recording.stream.ch_names.index("PO7")] = 0
    eyes = check([recording], config.condition, profile, profile).profile.eyes
    assert eyes.placement == profile.eyes.placement and eyes.evidence_s < 3

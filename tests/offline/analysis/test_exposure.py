from dataclasses import replace

import numpy as np
import pytest

from fvep_speller.adapters.stimulus.theme import Palette, gabors, to_light
from fvep_speller.core.placement import Box, screen_of
from fvep_speller.decoding.engine.profile import fingerprint
from fvep_speller.decoding.eyes.grids import close_probe, grid, grids, probe
from fvep_speller.decoding.eyes.survey import usual_fit
from fvep_speller.offline.analysis.exposure import (
    check_exposure,
    exposure_of,
    flashing_sr,
    worst_flashes,
)
from fvep_speller.paradigms.cvep import Bursts
from fvep_speller.paradigms.fvep import RandomFlicker
from fvep_speller.storage.profiles import learned_path, load_profile, save_profile
from tests.support.people import configured, profile_of


@pytest.fixture(autouse=True)
def short_trial(monkeypatch):
    monkeypatch.setattr("fvep_speller.offline.analysis.exposure.TRIED_S", 20)


def test_flashes_are_pairs_of_opposing_changes():
    frames = np.arange(600)[:, None]
    assert worst_flashes(1.0 * (frames % 30 < 15), 60) == 2
    assert worst_flashes(np.sin(2 * np.pi * 10 * frames / 60 + 0.2), 60) == pytest.approx(
        10, abs=0.5
    )


@pytest.mark.parametrize("refresh_hz", [59.94, 60, 75, 144])
@pytest.mark.parametrize("kind", [RandomFlicker, Bursts])
def test_gentle_keeps_to_three_flashes_wherever_the_flicker_stops(kind, refresh_hz):
    code = kind(40, refresh_hz, np.random.default_rng(0), gentle=True)
    levels = np.array([code.next_frame(0) for _ in range(3000)], float)
    for end in range(1000, 3000, 97):
        assert worst_flashes(np.vstack([levels[:end], np.zeros(40)]), refresh_hz) <= 3


def test_a_three_degree_key_has_its_solid_angle():
    key_cm = 120 * np.tan(np.radians(1.5))
    whole_sr, field_sr = flashing_sr(np.array([[0.0, 0], [30, 0]]), key_cm, 60)
    assert field_sr == pytest.approx(np.radians(3) ** 2, rel=0.01) and whole_sr > 1.6 * field_sr


def test_doctor_names_the_limits_and_calls_nothing_safe():
    def findings(**settings):
        config = configured(**settings)
        return " ".join(map(str, check_exposure(config, 60, (1920, 1080), (1920, 1080))))

    assert "over both limits" in findings()
    assert "within the limit on rate" in findings(gentle=True)
    assert "Saturated red" in findings(display={"colour": "red", "key_deg": 1})
    assert "23.2% of the screen" in findings(layout="letters")
    assert "over that limit" in findings(layout="letters", display={"key_deg": 3})
    assert "No setting is safe" in findings(gentle=True)


def test_bursts_are_two_to_four_flashes_a_second_of_about_50_ms():
    code = Bursts(10, 60, np.random.default_rng(0))
    for changes in np.diff([code.next_frame(0) * 1 for _ in range(2000)], axis=0, prepend=0).T:
        onsets, offsets = np.flatnonzero(changes > 0), np.flatnonzero(changes < 0)
        assert set(offsets - onsets[: len(offsets)]) == {2, 3, 4}
        assert 15 <= np.diff(onsets).min() < np.diff(onsets).max() <= 30


def test_doctor_rates_low_contrast_and_texture():
    def findings(**display):
        config = configured(paradigm="cvep", code="burst", display=display)
        return " ".join(map(str, check_exposure(config, 60, (1920, 1080), (1920, 1080))))

    assert "over both limits; `gentle: true`, `display.texture: true`" in findings()
    assert "within the limit on contrast" in findings(contrast=0.3, brightness=0.3)
    textured = findings(texture=True, contrast=0.6)
    assert "within the limit on area" in textured and "Patterns can cause seizures" in textured


def test_the_texture_keeps_the_mean_light():
    palette = Palette.of("white", 0.8, 0.7)
    light = to_light(palette.textured(gabors()))
    assert light.mean() == pytest.approx(np.mean(palette.luminances), abs=1e-3)
    assert (light.min(), light.max()) == pytest.approx(palette.luminances, abs=0.02)


def test_brightness_and_contrast_are_shares_of_light():
    assert Palette.of("white", 0.5, 0.6).luminances == pytest.approx((0.2, 0.5))
    assert 255 * Palette.of("white", 1, 1).at(np.array([0, 0.5, 1]))[:, 0] == pytest.approx(
        [28, 188, 255], abs=1
    )


def test_a_rectangle_has_the_solid_angle_of_its_two_squares():
    rectangle = flashing_sr(np.array([[5.0, 2]]), np.array([[6.0, 3]]), 60)
    squares = flashing_sr(np.array([[3.5, 2], [6.5, 2]]), 3, 60)
    assert rectangle == pytest.approx(squares, rel=0.01)


def test_doctor_measures_the_fitted_targets_or_else_the_usual_ones(tmp_path):
    config = configured(layout="large", profile=str(tmp_path / "me.profile"))
    screen = screen_of(config.display.as_given())

    def save(placement, path, **more):
        eyes = replace(usual_fit(screen).only(range(len(placement.patches))), placement=placement)
        save_profile(replace(profile_of(), eyes=eyes, **more), path)

    def findings():
        return "\n".join(map(str, check_exposure(config, 60, (1920, 1080), (1920, 1080))))

    usual = findings()
    assert "over" not in usual.replace("covers", "") and "fitted" not in usual
    assert usual.count("limit on area") == 1 and usual.count("limit on rate") == 2
    config.profile_path.write_text("damaged")
    assert findings() == usual
    save(grid(2, 1, screen, screen, gentle=True), config.profile_path)
    fitted = findings()
    assert fitted.count("limit on rate") == 3 and "patches of 10.0° by 10.0°" in fitted
    too_large = replace(grid(3, 2, screen, screen, gentle=True), gentle=False)
    for calibration in ("another", fingerprint(load_profile(config.profile_path))):
        save(too_large, learned_path(config.profile_path), grew_from=calibration)
        assert ("over both limits" in findings()) == (calibration != "another")


@pytest.mark.parametrize("seed", range(6))
def test_every_grid_and_probe_keeps_within_the_limits(seed, monkeypatch):
    monkeypatch.setattr("fvep_speller.offline.analysis.exposure.TRIED_S", 3)
    rng = np.random.default_rng(seed)
    display = {"width_cm": rng.uniform(25, 70), "distance_cm": rng.uniform(45, 90)}
    config, screen = configured(layout="large", display=display), screen_of(display)
    screen_px = [(1920, 1080), (1366, 768), (1280, 1024), (3440, 1440)][seed % 4]
    window_px = (800, 600) if seed % 3 == 2 else screen_px
    xs, ys = (np.sort(rng.uniform(-0.6, 0.6, 2)) * side for side in screen[2:])
    reach = Box.between(*xs, *ys) if seed else screen._replace(height=0)
    lines = ((True, reach.y), (False, reach.x))
    probes = [probe(*line, screen, gentle) for line in lines for gentle in (False, True)]
    for placement in (*grids(reach, screen, True), *probes, close_probe(screen)):
        exposure = exposure_of("", placement, config, 60, window_px, screen_px)
        assert exposure.flashes <= 3 if placement.gentle else exposure.field_sr <= 0.006, placement
        assert 0 < exposure.area < 0.25, placement

"""Nothing is silently the wrong thing."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest

from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.offline.simulation.recordings import calibration_recording, record
from fvep_speller.paradigms.base import CueStep
from fvep_speller.storage.profiles import save_profile
from fvep_speller.storage.recorder import write_recording
from fvep_speller.ui.cli.main import main
from tests.support.people import EASY, configured, profile_of


def saved(folder, name, cues="12", change=lambda x: x, **settings):
    config = configured(decoder="sequential", **settings)
    recording = change(record(config, EASY, [CueStep(cue, 1, 3) for cue in cues]))
    return str(write_recording(recording, folder / name, config))


def evaluated(capsys, folder, *files, **settings):
    (config := folder / "c.yaml").write_text(json.dumps({"decoder": "sequential"} | settings))
    flags = ["--config", str(config), "--json", "--csv", str(folder / "t.csv"), "--jobs", "1"]
    status, (out, err) = main(["evaluate", *files, *flags]), capsys.readouterr()
    with (folder / "t.csv").open(encoding="utf-8-sig") as file:
        return status, json.loads(out), err, list(csv.DictReader(file))


def test_a_session_on_another_codes_profile_says_so(harness):
    run = harness(paradigm="cvep", code="burst")
    run.run(1)
    assert any("was Gold codes at calibration, and is now bursts" in x for x in run.notes)


def test_another_paradigm_fails_and_another_code_is_named_in_every_row(tmp_path, capsys):
    save_profile(profile_of(EASY, "cvep"), tmp_path / "subject.profile")
    status, _, err, _ = evaluated(capsys, tmp_path, saved(tmp_path, "f.xdf"), paradigm="cvep")
    assert status == 1 and "f.xdf shows random flashes, but the config has Gold codes" in err
    bursts = saved(tmp_path, "b.xdf", paradigm="cvep", code="burst")
    status, _, err, rows = evaluated(capsys, tmp_path, bursts, paradigm="cvep", code="burst")
    sentence = "The profile was calibrated on Gold codes, but b.xdf shows bursts."
    assert status == 0 and sentence in err
    assert [(x["flicker"], x["disagreements"]) for x in rows] == [("bursts", sentence)] * 2


def test_flaws_of_the_screen_and_the_stream_reach_every_row(tmp_path, capsys):
    def flawed(recording):
        recording.samples[500:530] = np.nan
        screen = {"refresh_hz": 60, "timed": False, "frames": 900, "dropped": 50, "key_deg": 2.1}
        facts = {"screen": screen | {"is_shrunk": True}}
        return replace(recording, facts=facts | {"screen_at_start": {"frames": 500, "dropped": 10}})

    save_profile(profile_of(EASY, "fvep"), tmp_path / "subject.profile")
    _, _, err, rows = evaluated(capsys, tmp_path, saved(tmp_path, "f.xdf", change=flawed))
    columns = ("timed", "frames", "dropped_frames", "keys_shrunk", "lost_samples")
    assert [[row[x] for x in columns] for row in rows] == [["0", "400", "40", "1", "30"]] * 2
    assert "untimed, 40 of 400 frames dropped, keys shrunk to 2.1°, 30 samples lost" in err


@pytest.mark.slow
def test_a_cohort_finds_each_profile_and_has_one_itr(tmp_path, capsys):
    profile, files = profile_of(EASY, "fvep"), []
    for subject, cues, is_able in (("a", "1234", True), ("b", "1", False)):
        own = replace(profile, subject=subject, responsive=is_able)
        save_profile(own, tmp_path / subject / f"{subject}.profile")
        files.append(saved(tmp_path / subject / "recordings", "x.xdf", cues, subject=subject))
    _, alone, _, _ = evaluated(capsys, tmp_path, files[0])
    status, both, err, _ = evaluated(capsys, tmp_path, *files)
    assert (status, both["accuracy"]) == (0, 0.5) and "profile" not in err
    assert both["itr_bits_per_min"] == pytest.approx(alone["itr_bits_per_min"] / 2)
    page, config = tmp_path / "r.html", str(tmp_path / "c.yaml")
    assert main(["report", *files, "--config", config, "--output", str(page), "--jobs", "1"]) == 0
    mean_row = page.read_text().partition(">Mean<")[2].partition("</tr>")[0]
    assert f">{both['itr_bits_per_min']:.1f}<" in mean_row


@pytest.mark.slow
@pytest.mark.parametrize("delay_ms", [0, 450])
def test_a_verdict_gives_the_delay_the_curve_and_an_interval(delay_ms):
    config = configured(decoder="sequential", paradigm="cvep")
    recording = calibration_recording(config, replace(EASY, channels=4, delay_ms=delay_ms))
    verdict = calibrate([recording], config.condition, compare=False).verdict
    peak_ms = float(verdict.partition("the response peaks ")[2].split()[0])
    assert peak_ms == pytest.approx(128 + delay_ms, abs=16)
    assert ("That is too long" in verdict) == bool(delay_ms)
    assert all(x in verdict for x in ("at 1 s", "at 4 s", "chance is 8%", "95% interval"))

"""The recorded person, on the real EEG of the people whom constants were chosen on."""

import json

import numpy as np
import pytest

from fvep_speller.adapters.models import recorded_eeg
from fvep_speller.core.errors import UsageError
from fvep_speller.core.markers import Marker
from fvep_speller.offline.simulation.gaze import Gaze
from fvep_speller.offline.simulation.recorded import RecordedPerson, settings_for_recorded
from fvep_speller.offline.simulation.recordings import record_steps
from fvep_speller.offline.simulation.scripted_session import ScriptedSession
from fvep_speller.paradigms.base import CueStep
from fvep_speller.ui.cli.main import main
from tests.support.people import EASY, configured

pytestmark = pytest.mark.usefixtures("real_eeg")


def person_for(**settings):
    config = configured(**settings_for_recorded() | settings)
    return config, RecordedPerson(1, config, Gaze(config))


def test_they_calibrate_and_write_a_line_and_no_trial_serves_both():
    config, person = person_for(layout="letters")
    run = ScriptedSession(config, None, EASY, person=person)
    tasks, before = run.session.tasks, person.played.copy()
    assert tasks.top.doing == "Calibrating"
    run.run(200, lambda: tasks.top is tasks.writer)
    calibrated = (person.played - before)[0].any(axis=1)
    run.run(60, lambda: run.display.scene.flicker)
    before = person.played.copy()
    run.write(config.keyboard.spell("my leg hurts<enter>"), 120)
    typed = (person.played - before)[0].any(axis=1)
    assert (run.output.lines, run.unmeant) == (["my leg hurts"], [])
    assert calibrated.any() and typed.any() and not (calibrated & typed).any()


@pytest.mark.parametrize("number", [3, 23], ids=["as it was shown", "rotated"])
def test_a_look_plays_samples_of_a_trial_of_that_code_at_their_place_in_its_cycle(number):
    config, person = person_for(layout="letters")
    recording = record_steps(config, person, [CueStep(config.targets[number], 1, 2)], 0)
    start_s = next(marker.time_s for marker in recording.markers if marker.text == "start")
    at = np.searchsorted(recording.stamps_s, start_s + 1 - 1e-3)
    trials = recorded_eeg.load_trials(1)
    is_same = np.isclose(trials.eeg_uv, recording.samples[at], atol=1e-3).all(axis=2)
    ((trial, sample),) = np.argwhere(is_same)
    assert trials.gazed[trial] == 3 and not person.calibrates[trial]
    assert sample % 504 == pytest.approx(240 + 168 * (number // 20), abs=1)


@pytest.mark.parametrize(("first_late_s", "refresh_hz"), [(0.012, 60), (0.05, 60), (0, 59.94)])
def test_the_eeg_keeps_in_step_with_a_late_first_frame_and_a_slow_screen(first_late_s, refresh_hz):
    config, person = person_for()
    keys, shown = config.targets, np.zeros(12, bool)
    for marker in (Marker(0, "cue/1"), Marker(1 + first_late_s, "start")):
        person.see(marker)
    for frame in [0, *range(int(first_late_s * 60) + 1, 1200)]:
        is_on = np.array([row[frame % 126] == "1" for row in config.code_file[:12]])
        flip_s = 1 + max(frame / refresh_hz, first_late_s)
        for key in np.flatnonzero(is_on != shown):
            person.see(Marker(flip_s, f"{'onset' if is_on[key] else 'offset'}/{keys[key]}"))
        shown = is_on
    eeg_uv = person.eeg(np.array([flip_s]))[0]
    is_same = np.isclose(recorded_eeg.load_trials(1).eeg_uv, eeg_uv, atol=1e-3).all(axis=2)
    assert np.argwhere(is_same)[0, 1] % 504 == pytest.approx(4 * (frame % 126), abs=1)


@pytest.mark.parametrize("settings", [{}, {"paradigm": "cvep"}])
def test_other_flicker_is_refused_with_the_settings_that_would_do(settings):
    config = configured(**settings)
    with pytest.raises(UsageError, match=r"`paradigm: cvep` and `code_file: .*codes\.csv`"):
        RecordedPerson(1, config, Gaze(config))


def test_simulate_writes_recordings_that_calibrate_and_type(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    settings = {"paradigm": "cvep", "code_file": str(recorded_eeg.code_file())}
    (tmp_path / "c.yaml").write_text(json.dumps(settings))
    for command in (
        "simulate --recorded 3 --task calibration --output cued.xdf",
        "simulate --recorded 3 --task copy --type 59 --seconds 8 --output copy.xdf",
        "calibrate --from cued.xdf",
    ):
        assert main([*command.split(), "--config", "c.yaml"]) == 0
    assert "This EEG is real" in capsys.readouterr().err
    assert main(["evaluate", "copy.xdf", "--json", "--config", "c.yaml"]) == 0
    assert [x["selected"] for x in json.loads(capsys.readouterr().out)["trials"]] == ["5", "9"]
    assert main(["simulate", "--recorded", "--noise-uv=3"]) == 2
    assert "--noise-uv changes the virtual person's EEG" in capsys.readouterr().err

"""`evaluate`, `report`, `export` and `replay` on large targets, under a config with `letters`."""

import json
import math
from dataclasses import replace
from pathlib import Path

import pytest

from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.offline.analysis.batch import load_input
from fvep_speller.offline.analysis.evaluate import Evaluation, Trial
from fvep_speller.offline.analysis.eye_fit import eyes_in
from fvep_speller.offline.shown import RecordedTargets
from fvep_speller.offline.simulation.recordings import record
from fvep_speller.offline.transcript import Transcript
from fvep_speller.paradigms.base import CueStep
from fvep_speller.runtime.live.dashboard import Dashboard, View
from fvep_speller.session.tuning import NewKeyboard
from fvep_speller.storage.profiles import save_profile
from fvep_speller.storage.recorder import write_recording
from fvep_speller.ui.cli.main import main
from fvep_speller.ui.monitor.replay import Replay
from tests.support.fits import SOUND, fitted
from tests.support.people import EASY, configured


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("s.yaml").write_text("layout: letters")


def test_bits_count_the_targets_that_were_shown(capsys):
    two, four = SOUND.placement.only([0, 2]), SOUND.placement.only([0, 2, 3, 5])
    cues = [("t1", two), ("t2", two), ("t4", four), ("t1", four)]
    steps = [CueStep(cue, 2.0, 4.0, placement=placement) for cue, placement in cues]
    config = configured(layout="large")
    recording = record(config, EASY, steps)
    write_recording(recording, Path("a.xdf"), config)
    save_profile(fitted(), Path("subject.profile"))
    assert main(["evaluate", "a.xdf", "--config=s.yaml", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["accuracy"] == 1 and not result["notes"]
    assert result["itr_bits_per_min"] * result["seconds_per_selection"] / 60 == pytest.approx(1.5)

    transcript = Transcript(recording, config)
    transcript.add(Selected(recording.spans[0].end_s, "t1"))
    assert transcript.score().keys == 2
    # A calibration shows what was found in it, and any other recording the fit that was in force.
    assert eyes_in(recording, config, fitted()) == SOUND
    marked = replace(recording, markers=[Marker(0, "task/calibration"), *recording.markers])
    assert set(eyes_in(marked, config, fitted()).placement.patches) <= set(four.patches)


def test_pooled_recordings_keep_their_bits():
    total = Evaluation(8)
    for keys, count in ((2, 3), (8, 1), (50, 0)):
        total.add(Evaluation(keys, [Trial("t1", "t1", 1.0)] * count))
    assert math.log2(total.keys) == pytest.approx(1.5)


@pytest.mark.slow
def test_what_was_typed_after_a_change_of_keyboard_is_reported_and_replayed(harness):
    session = harness(calibrated=fitted(), layout="letters")
    session.carer(NewKeyboard("large"))
    session.run(1)
    session.until_running()
    first = session.keyboard.scheme.texts
    session.write(["h", "i", "enter"], 60)
    session.close()
    [line] = session.keyboard.finished(5)
    cases = {x: load_input(x, session.config, False) for x in Path().rglob("*.xdf") if _is_large(x)}
    [(path, case)] = cases.items()

    assert main(["report", str(path), "--config=s.yaml"]) == 0
    page = Path("report.html").read_text("utf-8")
    assert f"{line} ↵" in page and "6 targets of" in page and "layout lacks" not in page
    assert main(["export", str(path), "--config=s.yaml", "--bids=bids"]) == 0
    assert "groups/{" in next(Path("bids").rglob("*events.tsv")).read_text("utf-8")

    begin_s = case.recording.spans[0].begin_s
    assert RecordedTargets(case.recording, case.config).texts_at(begin_s) == first
    dashboard, lines = Dashboard(View(case.config), print), []
    Replay(case.recording, case.config, case.profile, dashboard, lines.append, 1e6, True).run()
    view = dashboard.view
    assert (lines, view.eyes) == ([line], SOUND)
    assert view.scored_groups[view.evidence.selected] == "enter"


def _is_large(path):
    return b"groups/" in path.read_bytes()

"""A study's sitting in simulated time, with its real files."""

import csv
import json
import shutil
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import pytest

from fvep_speller.config.study import load_study
from fvep_speller.core.errors import UsageError
from fvep_speller.offline.simulation.person import Traits
from fvep_speller.offline.simulation.rehearsal import Rehearsal
from fvep_speller.session.states import Command, State
from fvep_speller.session.study import ExperimenterNote
from fvep_speller.storage import study_files
from fvep_speller.storage.reader import read_recording
from fvep_speller.storage.study_files import enrol, people_in
from fvep_speller.ui.cli.main import main
from tests.support.people import EASY
from tests.support.studies import journal_of, study_file

pytestmark = pytest.mark.slow


def sit(path, subject="s01", traits=EASY):
    study = load_study(path)
    return Rehearsal(study, enrol(study, subject, None), traits)


def run(sitting, until=lambda: False):
    screens = set()
    while not until() and sitting.step():
        screens.add(sitting.display.scene.body)
    return " ".join(screens)


def is_flickering_in(sitting, condition, name):
    block = sitting.session.block
    return (block.condition, block.name) == (condition, name) and sitting.display.scene.flicker


def left_for(path, subject="s01"):
    plan = enrol(load_study(path), subject, None).plan
    return plan.labels["session"], [(x.condition, x.name) for x in plan.blocks]


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t" if path.suffix == ".tsv" else ","))


def test_a_sitting_that_is_cut_off_goes_on_and_a_later_day_calibrates_anew(tmp_path, monkeypatch):
    sitting = sit(path := study_file(tmp_path))
    screens = run(sitting, lambda: is_flickering_in(sitting, "gold", "copy"))
    sitting.close()
    assert "Rest your eyes" in screens and "%" not in screens and "bits" not in screens
    assert left_for(path) == (1, [("gold", "copy"), ("gold", "ratings")])
    assert enrol(load_study(path), "s02", None).plan.labels["order"] == 2
    with monkeypatch.context() as patch:
        patch.setattr(study_files, "NEW_SESSION", timedelta(0))
        assert left_for(path) == (2, [("gold", x) for x in ("calibration", "copy", "ratings")])
    with (tmp_path / "results/s01/s01-study.jsonl").open("ab") as journal:
        journal.write(b'{"entry": "blo\0\0')
    run(again := sit(path))
    again.close()
    (person,) = people_in(tmp_path / "results")
    assert again.session.completed and person.is_finished and left_for(path)[1] == []
    assert len(list(person.folder.glob("*gold-calibration*"))) == 1
    (name,) = person.blocks[-2]["recordings"]
    assert read_recording(person.folder / name).facts["study"] == {
        "study": "study", "subject": "s01", "session": 1, "order": 1,
        "condition": "gold", "position": 2, "block": "copy",
    }  # fmt: skip
    study_file(tmp_path, eeg={"reference": "A1", "stream": "another"})
    assert left_for(path)[1] == []
    with pytest.raises(UsageError, match="have changed since s01 began"):
        left_for(study_file(tmp_path, seed=2))


def test_a_cut_break_goes_on_and_a_half_done_condition_is_not_scored(tmp_path):
    conditions = {"zero": {"paradigm": "cvep", "calibration": "none", "eeg": {"reference": "nose"}}}
    study = {"conditions": conditions | {"flash": {}, "more": {}}, "break_s": 40, "ratings": []}
    study["tasks"] = [{"task": "copy", "text": "1"}, {"task": "rest", "seconds": 3}]
    sitting = sit(path := study_file(tmp_path, study))
    run(sitting, lambda: "Rest your eyes" in sitting.display.scene.body)
    sitting.close()
    run(sitting := sit(path), lambda: sitting.display.scene.flicker)
    assert sitting.display.now_s > 40
    run(sitting, lambda: is_flickering_in(sitting, "flash", "copy"))
    sitting.session.ask(Command.CALIBRATE)
    run(sitting, lambda: is_flickering_in(sitting, "more", "rest"))
    sitting.close()
    assert len(list(tmp_path.glob("results/s01/*flash-calibration*"))) == 1
    assert main(["report", str(tmp_path / "results"), "--output", str(tmp_path / "r.html")]) == 0
    assert [x["condition"] for x in table(tmp_path / "r-files/conditions.csv")] == ["zero", "flash"]
    methods = (tmp_path / "r-files/methods.txt").read_text()
    for words in (
        "(reference nose) in “zero”", "In “zero”, people had no calibration",
        "In “flash”, people had a calibration on 5 keys", "only 1 of them",
        "sequential (shortest_s = 0.4), with",
    ):  # fmt: skip
        assert words in methods


def test_esc_holds_a_text_and_a_pause_repeats_the_trial_without_a_miss(tmp_path):
    study = {"conditions": {"a": {}}, "tasks": [{"task": "keys", "seconds": 3}], "ratings": []}
    sitting = sit(study_file(tmp_path, study, layout=[["a", "b", "c"]]))
    sitting.session.ask(Command.PAUSE)
    run(sitting, lambda: sitting.display.now_s > 20)
    assert sitting.session.state is State.PAUSED and "seizure" in sitting.display.scene.body
    sitting.session.ask(Command.START)
    run(sitting, lambda: is_flickering_in(sitting, "a", "keys"))
    for request in (ExperimenterNote("=sneezed"), Command.PAUSE, Command.START):
        sitting.session.ask(request)
        for _ in range(3):
            sitting.step()
    run(sitting)
    sitting.close()
    (file,) = tmp_path.glob("results/s01/*keys.xdf")
    assert "note/=sneezed" in [marker.text for marker in read_recording(file).markers]
    assert [x["text"] for x in journal_of(tmp_path, "s01") if "text" in x] == ["=sneezed"]
    assert main(["report", str(tmp_path / "results"), "--output", str(tmp_path / "r.html")]) == 0
    assert len(read_recording(file).spans) == 4
    assert sorted(x["cue"] for x in table(tmp_path / "r-files/trials.csv")) == ["a", "b", "c"]
    assert "=sneezed" in (tmp_path / "r.html").read_text()


def test_a_person_without_a_response_still_comes_to_the_end(tmp_path):
    path = study_file(tmp_path, {"conditions": {"a": {}}})
    run(sitting := sit(path, traits=Traits(channels=4, response=0)))
    sitting.close()
    assert sitting.session.completed and not sitting.alarm.cause
    assert main(["report", str(tmp_path / "results"), "--output", str(tmp_path / "r.html")]) == 0
    trials = table(tmp_path / "r-files/trials.csv")
    assert [(x["cue"], x["selected"]) for x in trials] == [("1", ""), ("2", "")]
    assert [float(x["seconds"]) for x in trials] == pytest.approx([4, 4], abs=0.1)


@pytest.fixture(scope="module")
def rehearsed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    study = {
        "ratings": ["comfort", "nasa-tlx"],
        "tasks": ["rest", {"task": "copy", "text": "1234"}],
    }
    protocol = {"calibration_keys": 5, "cue_s": 0.5, "limit_s": 4, "seconds": 3}
    path = study_file(folder, study, light_sensor={"channel": "Pz2"}, protocol=protocol)
    assert main(["study", str(path), "--rehearse", "2", "--jobs", "1"]) == 0
    return folder


def test_the_report_has_the_table_the_figures_and_true_methods(rehearsed, capsys):
    results, page = str(rehearsed / "results"), rehearsed / "r.html"
    assert main(["report", results, "--output", str(page), "--jobs", "1"]) == 0
    files = rehearsed / "r-files"
    rows = table(files / "conditions.csv")
    assert [(x["subject"][-1], x["condition"], x["position"], x["flicker"]) for x in rows] == [
        ("1", "flash", "1", "random flashes"), ("1", "gold", "2", "Gold codes"),
        ("2", "flash", "2", "random flashes"), ("2", "gold", "1", "Gold codes"),
    ]  # fmt: skip
    for row in rows:
        workload = [float(x) for name, x in row.items() if name.startswith("rating-tlx")]
        assert float(row["raw-tlx"]) == pytest.approx(sum(workload) / 6)
        assert (row["timed"], row["dropped_frames"], row["lost_samples"]) == ("1", "0", "0")
        assert 0 <= float(row["light_delay_ms"]) <= 34
    figures = {path.stem for path in files.glob("*.svg")}
    assert {"itr_bits_per_min", "raw-tlx", "accuracy_against_time"} <= figures
    assert all(table(files / f"{name}.csv") for name in figures)
    means = {x["of"]: float(x["mean"]) for x in table(files / "itr_bits_per_min.csv") if x["mean"]}
    assert means["gold – flash"] == pytest.approx(means["gold"] - means["flash"], abs=1e-4)
    methods = (files / "methods.txt").read_text()
    for words in ("2 virtual people", "calibration on 5 keys of 4.0 s", "reference A1", "126 bits"):
        assert words in methods
    assert "Pz2" not in methods and "This EEG is simulated" in page.read_text()
    capsys.readouterr()
    gold = map(str, rehearsed.glob("results/*/*gold-copy.xdf"))
    assert main(["evaluate", *gold, "--as-recorded", "--json", "--jobs", "1"]) == 0
    summary = json.loads(capsys.readouterr().out)
    assert summary["itr_bits_per_min"] == pytest.approx(means["gold"])
    assert main(["evaluate", results, "--json", "--jobs", "1"]) == 0
    summary = json.loads(capsys.readouterr().out)
    assert summary["itr_bits_per_min"] == pytest.approx((means["gold"] + means["flash"]) / 2)
    comfort = [x for x in table(files / "rating-comfort.csv") if x["mean"] and "–" not in x["of"]]
    assert all(1 <= float(x["low"]) <= float(x["high"]) <= 7 for x in comfort) and comfort


def test_one_export_is_a_valid_bids_data_set_and_can_be_repeated(rehearsed):
    root = rehearsed / "bids"
    for _ in range(2):
        assert main(["export", str(rehearsed / "results"), "--bids", str(root)]) == 0
    assert len(list(root.rglob("*.vhdr"))) == 12
    assert [x["conditions"] for x in table(root / "participants.tsv")] == [
        "flash gold",
        "gold flash",
    ]
    start = root / "sub-virtual02/ses-01"
    sidecar = start / "eeg/sub-virtual02_ses-01_task-copy_acq-gold_run-01_eeg.json"
    facts = json.loads(sidecar.read_text())
    assert (facts["EEGReference"], facts["PowerLineFrequency"]) == ("A1", 50)
    (answers,) = table(start / "beh/sub-virtual02_ses-01_task-ratings_acq-flash_run-02_beh.tsv")
    assert int(answers["comfort"]) == journal_of(rehearsed, "virtual02")[-1]["ratings"]["comfort"]
    if not (validator := shutil.which("bids-validator-deno", path=Path(sys.executable).parent)):
        pytest.skip("the BIDS validator is installed only on Linux")
    checked = subprocess.run([validator, root, "--ignoreWarnings"], capture_output=True, text=True)
    assert checked.returncode == 0 and "BIDS compatible" in checked.stdout, checked.stdout


def test_a_rehearsal_repeats_exactly_and_never_deletes_a_real_person(rehearsed, tmp_path):
    shutil.copytree(rehearsed / "results", tmp_path / "results")
    path = Path(shutil.copy(rehearsed / "study.yaml", tmp_path))
    (tmp_path / "results/virtual03").mkdir()
    assert main(["study", str(path), "--rehearse", "3"]) == 2
    assert main(["study", str(path), "--rehearse", "1"]) == 0
    assert sorted(x.name for x in (tmp_path / "results").iterdir()) == ["virtual01", "virtual03"]
    first, second = (
        read_recording(next(folder.glob("results/virtual01/*flash-copy.xdf")))
        for folder in (rehearsed, tmp_path)
    )
    assert first.markers == second.markers and (first.samples == second.samples).all()

import csv
import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.scoring import itr_bits_per_min
from fvep_speller.offline.analysis.evaluate import Evaluation, Trial
from fvep_speller.offline.analysis.tables import as_csv
from fvep_speller.storage.profiles import save_profile
from fvep_speller.storage.recorder import write_recording
from fvep_speller.ui.cli.main import main
from tests.support.people import configured, copying, profile_of, resting

HOSTILE = "<script>$\\x{{7}}$"


@pytest.fixture
def study(tmp_path, monkeypatch):
    """Two subjects' recordings and a bad file. Key 0 has a hostile name."""
    monkeypatch.chdir(tmp_path)
    rows = [list("1234"), list("5678"), ["9", HOSTILE, "B", "E"]]
    Path("s.yaml").write_text(json.dumps({"subject": "a&b", "layout": rows}))
    save_profile(profile_of(), Path("a&b.profile"))
    for name, subject, recording in (("a", "a&b", copying()), ("=b", "=1+1", resting(15))):
        renamed = [
            Marker(t, re.sub("/0$", lambda _: f"/{HOSTILE}", x)) for t, x in recording.markers
        ]
        recording = replace(recording, markers=renamed, profile=profile_of())
        write_recording(recording, Path(f"{name}.xdf"), configured(subject=subject))
    Path("bad.xdf").write_bytes(b"XDF:")
    return ["a.xdf", "bad.xdf", "=b.xdf", "--config=s.yaml"]


@pytest.mark.slow
def test_a_report_has_every_part_and_escapes_all_text(study):
    assert main(["report", *study, "--jobs=1"]) == 1
    page = Path("report.html").read_text("utf-8")
    assert page.count("<img") >= 11 and "<script" not in page and "&lt;script&gt;$\\x{{7}}$" in page
    assert not re.search(r'(src|href)="(?!data:)', page)
    for words in ("Cohort", "a&amp;b", "Left out: bad.xdf", "is simulated", "lee2008", "with ICA"):
        assert words in page
    latency_ms, size_uv = re.search(r"Onset P2</td><td[^>]*>(\d+).*?>([\d.]+)", page).groups()
    assert (int(latency_ms), float(size_uv)) == (
        pytest.approx(128, abs=5),
        pytest.approx(6.5, abs=1),
    )
    assert main(["report", *study, "--output=a.xdf"]) == 2


@pytest.mark.slow
def test_one_bad_file_does_not_lose_the_others_in_parallel(study):
    command = [sys.executable, "-m", "fvep_speller", "evaluate", *study, "--csv=t.csv", "--jobs=2"]
    done = subprocess.run([*command, "--window=2"], capture_output=True, text=True)
    assert done.returncode == 1 and "Left out bad.xdf" in done.stderr and "0/3" in done.stderr
    rows = list(csv.DictReader(Path("t.csv").read_text("utf-8-sig").splitlines()))
    assert [row["correct"] for row in rows] == ["1", "1", "1", "1", ""] and "best_at_2_s" in rows[0]
    assert [rows[-1][name] for name in ("recording", "subject", "cue")] == [
        "'=b.xdf",
        "'=1+1",
        "none",
    ]


@pytest.mark.parametrize("text", ["=1", "+1", "-1", "@a", "\t=1", " =1", "a;=1", "\uff1d1"])
def test_no_cell_can_become_a_formula(text):
    table = as_csv([Evaluation(2, [Trial(text, text, 1.0, {}, {})])]).decode("utf-8-sig")
    cells = re.split("[,;\t\r\n]", table.replace('"', ""))
    assert "'" in table and not any(cell.strip()[:1] in tuple("=+-@\uff1d") for cell in cells)


def test_the_rate_reproduces_table_3_of_lee_2008():
    rows = [
        (1, 4.36, 49.26),
        (1, 5.09, 42.2),
        (0.846, 6.23, 23.08),
        (0.917, 5.83, 29.69),
        (0.846, 6.07, 24.04),
    ]
    for accuracy, seconds, printed in rows:
        assert itr_bits_per_min(12, accuracy, seconds) == pytest.approx(printed, abs=0.4)


@pytest.mark.slow
def test_the_example_plugs_in_a_decoder():
    example = Path(__file__).parents[3] / "examples" / "own_decoder.py"
    done = subprocess.run([sys.executable, example], capture_output=True, text=True)
    assert int(re.search(r"mine: (\d+)%", done.stdout)[1]) > 60, done.stderr
    assert "sequential: 100%" in done.stdout


def test_several_recordings_of_one_person_are_shown_by_day(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("s.yaml").write_text("decoder: sequential")
    for day, delay_s in (("2001-02-03", 0), ("2001-02-05", 0.05)):
        recording = replace(copying(keys="02"), profile=profile_of())
        path = Path(f"{day}.xdf")
        write_recording(
            replace(recording, stamps_s=recording.stamps_s + delay_s), path, configured()
        )
        path.write_bytes(re.sub(rb"(?<=<datetime>).{10}", day.encode(), path.read_bytes(), count=1))
    monkeypatch.setattr("fvep_speller.offline.report.page._responses", lambda case, data: [])
    write_recording(replace(recording, markers=[]), Path("blank.xdf"), configured())
    files = ["2001-02-05.xdf", "blank.xdf", "2001-02-03.xdf"]
    assert main(["report", *files, "--config=s.yaml", "--jobs=1"]) == 0
    rows = re.findall(r">2001-02-0.</td>.*", Path("report.html").read_text("utf-8"))
    first, second = (re.findall(r">([^<]+)</td>", row) for row in rows)
    assert (first[:2], first[3], second[0]) == (["2001-02-03", "2"], "0", "2001-02-05")
    assert [int(first[4]), int(second[4])] == pytest.approx([0, 50], abs=5)

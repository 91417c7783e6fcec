import json
import subprocess
import sys

import pytest

from fvep_speller.adapters.output.loudspeaker import SILENT
from fvep_speller.ui.cli.main import main
from tests.support.commands import Subject


@pytest.fixture
def call(capsys, monkeypatch, tmp_path):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.yaml").write_text("subject: s01\n")
    return lambda line: (main([*line.split(), "--config", "s.yaml"]), *capsys.readouterr())


@pytest.mark.slow
def test_simulate_calibrate_and_evaluate_need_no_display(call, tmp_path):
    assert call("simulate --channels 4 --output c.xdf")[0] == 0
    assert call("simulate --channels 4 --output t.xdf --task copy --type 59 --seconds 8")[0] == 0
    assert call("simulate --channels 4 --output r.xdf --task rest --seconds 30")[0] == 0
    assert "run `fvep-speller calibrate` first" in call("evaluate t.xdf")[2]
    status, out, err = call("calibrate --from c.xdf")
    assert (status, out) == (0, "") and "Good response" in err
    files = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = json.loads(call("evaluate t*.xdf r.xdf --json --window 3.50 --epochs 5")[1])
    assert [trial | {"seconds": 0} for trial in result["trials"]] == [
        {"cue": k, "selected": k, "seconds": 0, "by_window": {"3.50": k}, "by_epochs": {"5": k}}
        for k in "59"
    ]
    seconds = sum(trial["seconds"] for trial in result["trials"]) / 2 + 1
    assert result["itr_bits_per_min"] == pytest.approx(3.585 * 60 / seconds, rel=1e-3)
    assert (result["rest_minutes"], result["false_selections"]) == (pytest.approx(0.5), 0)
    assert "Accuracy 100.0% in 2 trials" in call("evaluate t.xdf")[1]
    assert files == {path: path.read_bytes() for path in tmp_path.iterdir()}


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("evaluate missing.xdf", 1, "Cannot read missing.xdf"),
        ("export ./ --bids b", 1, "holds no study"),
        ("--copy 12x", 2, "no key for 'x'"),
        ("--yes", 1, "no display"),
    ],
)
@pytest.mark.slow
def test_a_failure_is_one_line(call, line, status, words):
    found, out, err = call(line)
    err = err.replace(f"{SILENT}\n", "")  # the check of the loudspeaker may finish first
    assert (found, out, err.count("\n")) == (status, "", 1) and words in err


def test_no_stream_ends_with_advice(tmp_path, screen):
    with Subject(tmp_path, eeg={"wait_s": 1}).run("--yes") as speller:
        assert speller.status() == 1 and "start the amplifier's LSL program" in speller.stderr


def test_help_imports_nothing_slow():
    code = "import sys, fvep_speller.ui.cli.main; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0

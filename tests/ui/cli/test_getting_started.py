import io
import os
import re
from pathlib import Path

import pytest

from fvep_speller.config.load import load_config
from fvep_speller.ui.cli.main import main
from tests.support.commands import Subject
from tests.support.outlets import Outlet

DATA = Path(os.environ.get("FVEP_DATA", Path(__file__).parents[4] / "shared" / "data"))


@pytest.mark.live
def test_init_asks_again_after_a_wrong_answer_and_overwrites_nothing(tmp_path, monkeypatch):
    answers = "1=Cz\n2=O1, 3=oz\n../x\nZoë: #1\nZoë #1\n47,5\n\n"
    monkeypatch.setattr("sys.stdin", io.StringIO(answers))
    path = tmp_path / "new folder" / "s.yaml"
    with Outlet("My: amp", "EEG", labels=("",) * 4):
        assert main(["init", str(path)]) == 0
    config = load_config(path)
    assert (config.subject, config.eeg.stream) == ("Zoë #1", "My: amp")
    assert config.eeg.labels == {"2": "O1", "3": "oz"}
    assert (config.display.width_cm, config.display.distance_cm) == (47.5, 60)
    assert main(["init", str(path)]) == 2


def test_doctor_checks_screen_and_stream(tmp_path, screen):
    subject = Subject(tmp_path)
    with (
        Outlet(subject.stream, labels=("O1", "Oz")),
        subject.run("doctor", "--seconds=5") as doctor,
    ):
        assert doctor.status() == 0
        for words in (
            "monitor's window opens",
            "untimed",
            "dropped",
            "BT.1702",
            "runs at 250.0",
            "good: Oz",
            ": O1",
        ):
            assert words in doctor.stdout


def test_doctor_times_a_photodiode_that_watches_the_real_window(tmp_path, screen):
    subject = Subject(tmp_path, display={"fullscreen": True})
    with subject.run("doctor", "--photodiode") as unasked:
        assert unasked.status() == 2 and "epilepsy" in unasked.stderr
    # The sensor's stamps are 100 ms late, as if the screen were that slow.
    sensor = Outlet(
        subject.stream,
        labels=("n", "light"),
        stamp=lambda t: t + 0.1,
        read=lambda: screen.pixels[445, 660, 0],
    )
    with sensor, subject.run("doctor", "--photodiode", "--yes", "--seconds=14") as doctor:
        assert doctor.status() == 0
        assert int(re.search(r"channel light: median (\d+)", doctor.stdout)[1]) == pytest.approx(
            100, abs=30
        )


@pytest.mark.parametrize(("name", "median_ms"), [("steady", 265), ("bluetooth", 89)])
def test_doctor_finds_the_known_delay_of_a_real_light_sensor(name, median_ms, capsys):
    if not (path := DATA / "light-sensor" / f"{name}.xdf").exists():
        pytest.skip("needs the light-sensor recordings; set FVEP_DATA")
    assert main(["doctor", "--from", str(path), "--photodiode"]) == 0
    found = re.search(r"channel 1: median (\d+) ms .* in 100", capsys.readouterr().out)
    assert int(found[1]) == pytest.approx(median_ms, abs=5)

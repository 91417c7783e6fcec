import shutil
import stat
from datetime import date, timedelta
from types import SimpleNamespace

import numpy as np
import pytest

from fvep_speller.offline.analysis.privacy import PrivacyOptions
from fvep_speller.runtime.watchdog.output import LogFile
from fvep_speller.session.states import Command
from fvep_speller.storage.sources import load_recording
from fvep_speller.ui.cli.main import main
from tests.support.people import configured

NAME = "quillabeth"


@pytest.mark.slow
def test_a_study_draws_on_nothing_of_the_persons_and_their_typing_can_be_left_out(
    harness, tmp_path, capsys
):
    (folder := tmp_path / "recordings").mkdir()
    (folder / "subject-lines.txt").write_text(f"q {NAME}\n{NAME}\n" * 20)
    run = harness({"copy": ("q", "u")}, layout="letters", words=[NAME], phrases=[f"call {NAME}"])
    run.run(60, lambda: run.output.lines)
    run.run(8)
    run.type("q")
    run.run(1)
    run.close()
    (config := tmp_path / "s.yaml").write_text("{layout: letters, decoder: sequential}")
    path = next(folder.glob("*.xdf"))
    whole = load_recording(path, configured())
    shared = PrivacyOptions(without_free_typing=True).applied_to(whole)
    free_s = next(time_s for time_s, text in whole.markers if text == "free")
    assert NAME in str(whole.markers).lower() and NAME not in str(shared.markers).lower()
    assert shared.stamps_s[-1] < free_s and len(shared.spans) == 2

    def share(*arguments):
        assert main([*map(str, arguments), str(path), "--config", str(config)]) == 0
        return capsys.readouterr().err

    assert "--without-free-typing leaves" in share("export", "--bids", tmp_path / "all")
    flags = ("--without-free-typing", "--shift-days=-400")
    assert "are left out" in share("export", *flags, "--bids", tmp_path / "some")
    assert "are left out" in share("report", *flags, "--output", tmp_path / "some" / "a.html")
    written = b"".join(x.read_bytes() for x in (tmp_path / "some").rglob("*.*")).decode("latin-1")
    day = date.fromisoformat(whole.facts["day"])
    assert NAME not in written.lower() and f"{day - timedelta(400)}T" in written
    assert f"{day}" not in written and f"{day:%Y%m%d}" not in written


def test_eeg_between_two_cued_stretches_goes_with_its_markers(harness):
    run = harness({"copy": ("1",)})
    run.run(20, lambda: run.output.lines)
    run.run(8)
    run.type("2")
    run.close()
    (whole,) = run.recordings()
    cued = [x for x in whole.markers if x.time_s < whole.spans[1].begin_s and x.text != "free"]
    later_s = whole.markers[-1].time_s + 0.01 - cued[0].time_s
    again = [x._replace(time_s=x.time_s + later_s) for x in cued]
    stamps_s = np.arange(0, again[-1].time_s, 0.004)
    both = type(whole)(
        **vars(whole)
        | {"markers": whole.markers + again, "stamps_s": stamps_s, "samples": stamps_s[:, None]}
    )
    shared = PrivacyOptions(without_free_typing=True).applied_to(both)
    assert [span.cue for span in shared.spans] == ["1", "1"] and "select/2" not in str(
        shared.markers
    )
    free = whole.spans[1]
    assert not ((shared.stamps_s >= free.begin_s) & (shared.stamps_s <= free.end_s + 0.5)).any()


def test_files_are_for_their_owner_alone(harness, tmp_path):
    run = harness(layout="letters")
    run.type("a<save><enter>b")
    run.close()
    (log := LogFile()).open(tmp_path / "recordings" / "subject.log")
    log.add("a fault")
    log.close(5)
    modes = {x.name[-8:]: stat.S_IMODE(x.stat().st_mode) for x in tmp_path.rglob("*")}
    assert len(modes) >= 7 and not any(mode & 0o077 for mode in modes.values()), modes


def test_without_record_typing_only_cued_eeg_is_recorded(harness):
    run = harness(record_typing=False)
    run.type("4E")
    assert run.output.lines == ["4"] and not run.recordings()
    run.carer(Command.CHECK)
    run.run(15)
    run.carer(Command.CANCEL)
    run.until_running()
    run.type("5")
    run.close()
    assert "select" not in str([x.markers for x in run.recordings()]) and run.recordings("check")


def test_only_the_oldest_free_typing_of_this_person_goes_and_only_if_asked(
    harness, tmp_path, monkeypatch
):
    (folder := tmp_path / "recordings").mkdir()
    names = [f"subject-2020010{day}-120000-typing.xdf" for day in range(1, 5)]
    others = ["subject-20190101-120000-calibration.xdf", "subject-b-20190101-120000-typing.xdf"]
    for name in names + others:
        (folder / name).write_bytes(bytes(4_000_000) + b"\x01\x05cue/a" * (name == names[0]))
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=10**9))
    (run := harness()).run(1)
    assert len(list(folder.glob("*.xdf"))) == 7 and "nearly full" in " ".join(run.notes)
    run.close()
    (run := harness(keep_typing_gb=0.01)).run(1)
    assert [name for name in names + others if not (folder / name).exists()] == [names[1]]


def test_a_long_session_goes_on_in_a_new_file_so_that_its_oldest_part_can_go(harness, monkeypatch):
    monkeypatch.setattr("fvep_speller.storage.session_files.FILES_IN_LIMIT", 1000)
    monkeypatch.setattr("fvep_speller.session.runs.SHORTEST_RUN_S", 9)
    run = harness(keep_typing_gb=0.01)
    run.type("1234E")
    run.close()
    assert run.output.lines == ["1234"] and len(run.recordings()) > 1

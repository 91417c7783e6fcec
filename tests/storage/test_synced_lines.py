"""A finished line is on the disk before its draft is cleared, and a bad disk holds nothing up."""

import errno
import os
import sys
import threading
from pathlib import Path

import pytest

from fvep_speller.core.background import Worker
from fvep_speller.core.heartbeat import HELP
from fvep_speller.offline.simulation.ports import CarriedValues, LoggingMonitor
from fvep_speller.storage.keyboard_files import TextFiles
from fvep_speller.storage.session_files import OVERDUE, OVERDUE_S, RETRY_EVERY_S, SessionFiles
from tests.storage.test_full_disk import room_for
from tests.support.people import configured

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="names open files through /proc")


def on_disk(config):
    files = TextFiles(config.recordings, config.subject)
    return files.finished(), files.restore()


def files_in(folder):
    config = configured().beside(folder)
    return config, SessionFiles(config, LoggingMonitor(), lambda job: job(), CarriedValues())


def test_the_line_and_its_new_folder_are_synced_before_the_draft_is_cleared(harness, monkeypatch):
    run, synced, real = harness(), [], os.fsync

    def fsync(descriptor):
        real(descriptor)
        name = Path(f"/proc/self/fd/{descriptor}").readlink().name
        synced.append(("draft" if "unfinished" in name else name, *on_disk(run.config)))

    monkeypatch.setattr(os, "fsync", fsync)
    monkeypatch.setattr(run.storage, "save_learned", lambda profile: None)
    monkeypatch.setattr(run.storage, "count", lambda usage: None)
    lines, folder = f"{run.config.subject}-lines.txt", run.config.recordings
    for text, new_names in (("1", [folder.name, folder.parent.name]), ("2", [])):
        run.type(text)
        synced.clear()
        run.type("E")
        finished = run.output.lines
        while_it_is_a_draft = [(name, finished, text) for name in (lines, *new_names, "draft")]
        assert synced == [*while_it_is_a_draft, (folder.name, finished, "")]


def test_a_line_that_finds_no_room_stays_in_the_draft_until_it_does(tmp_path):
    config, files = files_in(tmp_path)
    files.finish_line(long := "x" * 200)
    files.keep_line("turn me")
    with room_for(100):
        files.finish_line("turn me")
        files.keep_line("")
        assert on_disk(config) == ([long], "turn me")
        files.keep_line("ple")
        assert files_in(tmp_path)[1].unfinished_line() == "turn me ple"  # after a power cut
    files.flush(RETRY_EVERY_S)
    assert on_disk(config) == ([long, "turn me"], "ple")


@pytest.mark.parametrize(("code", "at_once"), [(errno.EIO, []), (errno.EINVAL, ["tea"])])
def test_a_sync_that_fails_neither_loses_nor_doubles_the_line(tmp_path, monkeypatch, code, at_once):
    def fail(descriptor):
        raise OSError(code, os.strerror(code))

    config, files = files_in(tmp_path)
    files.keep_line("tea")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fail)
        files.finish_line("tea")
        files.keep_line("")
        assert on_disk(config) == (at_once, "" if at_once else "tea")
    files.flush(RETRY_EVERY_S)
    assert on_disk(config) == (["tea"], "")


def test_a_hung_disk_stops_neither_typing_nor_the_alarm_and_is_told_of(harness, monkeypatch):
    run, disk, answers = harness(layout="keypad-help"), Worker(), threading.Event()
    run.type("1")
    with monkeypatch.context() as patch:
        patch.setattr(run.storage, "_defer", disk.put)  # as in a live session
        patch.setattr(os, "fsync", lambda descriptor: answers.wait(60))
        run.type("E2E3<help>")
        run.run(OVERDUE_S)
        assert (run.output.lines, run.session.alarm.cause) == (["1", "2"], HELP)
        assert on_disk(run.config)[1] == "1" and run.display.scene.earlier == ("1", "2")
        assert run.notes.count(OVERDUE) == 1 and run.monitor.view["unsaved"] == OVERDUE
        answers.set()
        assert disk.close(30)
    run.run(1)
    assert on_disk(run.config) == (["1", "2"], "3") and not run.monitor.view["unsaved"]

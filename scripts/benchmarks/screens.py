"""Whole sessions in full screen at 1366 x 768, under Openbox and with a vertical sync."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

import psutil

from benchmarks.figure import Figure
from fvep_speller.storage.reader import read_recording
from tests.support import downloads
from tests.support.commands import Subject
from tests.support.people import profile_of
from tests.support.screen import VirtualScreen
from tests.support.vsync import VerticalSync

RATES_HZ = (59.94, 60, 75, 90, 120, 144)


def ten_minutes() -> Iterator[Figure]:
    """As root the stimulus gets its priority, and as another user it mostly does not."""
    stolen_s = -psutil.cpu_times().steal
    keys, frames, dropped, _ = _session(60, 600)
    yield Figure(
        "processor time that a virtual machine's host took, s", stolen_s + psutil.cpu_times().steal
    )
    yield Figure("ten minutes at 60 Hz, keys typed", keys, at_least=100)
    yield Figure(f"dropped frames, {dropped} of {frames}, %", 100 * dropped / frames, at_most=0.1)


def control() -> Iterator[Figure]:
    """Two minutes of a bare PsychoPy loop, and then of a session, under the same vertical sync."""
    with tempfile.TemporaryDirectory() as name, VirtualScreen(folder := Path(name)) as screen:
        screen.start_window_manager()
        own = {"DISPLAY": screen.name} | VerticalSync(folder, 60).environment
        command = [sys.executable, "-P", Path(__file__).with_name("bare_loop.py"), "60", "120"]
        said = subprocess.check_output(command, env=os.environ | own, text=True)
    frames, dropped = map(int, said.splitlines()[-1].split())
    yield Figure(f"a bare loop, {dropped} of {frames} dropped, %", bare := 100 * dropped / frames)
    _, frames, dropped, _ = _session(60, 120)
    share = 100 * dropped / frames
    yield Figure(f"a session, {dropped} of {frames} dropped, %", share, at_most=bare + 0.1)


def rates() -> Iterator[Figure]:
    for rate_hz in RATES_HZ:
        keys, frames, dropped, measured_hz = _session(rate_hz, 30)
        yield Figure(
            f"{rate_hz:g} Hz, measured error, %", 100 * abs(measured_hz / rate_hz - 1), at_most=0.3
        )
        yield Figure(f"{rate_hz:g} Hz, keys in 30 s", keys, at_least=3)
        yield Figure(f"{rate_hz:g} Hz, dropped frames, %", 100 * dropped / frames)


def _session(rate_hz: float, seconds: float) -> tuple[int, int, int, float]:
    """The keys that were typed, the frames, the dropped ones, and the measured rate."""
    text = " ".join(Path(__file__).with_name("sentences.txt").read_text().splitlines()[1:40])
    with tempfile.TemporaryDirectory() as name, VirtualScreen(folder := Path(name)) as screen:
        settings = {"layout": "letters", "decoder": "sequential", "display": {}}
        subject = Subject(folder, profile_of(), eeg={"wait_s": 60}, **settings)
        own = {"DISPLAY": screen.name, "FVEP_SPELLER_MODELS": str(downloads.fetched())}
        screen.start_window_manager()
        with (
            subject.amplifier(f"--type={text}"),
            patch.dict(os.environ, own | VerticalSync(folder, rate_hz).environment),
            subject.run("--yes") as speller,
        ):
            while not subject.unfinished and speller.process.poll() is None:
                time.sleep(0.2)
            time.sleep(seconds)
            speller.process.terminate()
            speller.status()
            if "word lists serve" in speller.stderr:
                raise RuntimeError("The language model did not run.")
        timing = read_recording(subject.files[-1]).facts["screen"]
        keys = sum(marker.text.startswith("select/") for marker in subject.markers())
    return keys, timing["frames"], timing["dropped"], timing["refresh_hz"] * timing["timed"]

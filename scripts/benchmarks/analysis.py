"""How fast `evaluate` and `report` are, and how they grow with the recording."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import psutil

from benchmarks.figure import Figure
from benchmarks.steps import profile_for
from fvep_speller.analysis.evaluate import evaluate
from fvep_speller.config.load import config_from
from fvep_speller.session.steps import Step
from fvep_speller.simulation.person import Traits
from fvep_speller.simulation.studio import record
from fvep_speller.storage.profiles import save_profile
from fvep_speller.storage.recorder import write_recording


def _steps(minutes: int) -> list[Step]:
    """Each minute has three keys and a rest."""
    return [Step(cue, 1, 14) for i in range(minutes) for cue in (*"028751369"[i % 3 :: 3], "none")]


def evaluating() -> Iterator[Figure]:
    for decoder, channels, times in (("ica", 38, 10), ("sequential", 8, 100)):
        config, traits = config_from({"decoder": decoder}, "benchmark"), Traits(channels=channels)
        recording, profile = record(config, traits, _steps(5)), profile_for(config, traits)
        began_s = time.perf_counter()
        evaluate(recording, config, profile)
        speed = len(recording.samples) / traits.rate_hz / (time.perf_counter() - began_s)
        yield Figure(f"evaluate, {decoder}, {channels} channels, times real time", speed, times)


def reporting() -> Iterator[Figure]:
    """The whole command, from its launch."""
    seconds, _ = _report(10, channels=38)
    yield Figure("report, ten minutes of 38 channels, s", seconds, at_most=120)
    (short_s, short_mb), (long_s, long_mb) = _report(3, channels=8), _report(30, channels=8)
    yield Figure("report, 30 minutes over 3, time", long_s / short_s, at_most=10)
    yield Figure("report, 30 minutes over 3, memory", long_mb / short_mb, at_most=10)


def _report(minutes: int, channels: int) -> tuple[float, float]:
    config, traits = config_from({}, "benchmark"), Traits(channels=channels)
    with tempfile.TemporaryDirectory() as folder:
        write_recording(record(config, traits, _steps(minutes)), Path(folder, "r.xdf"), config)
        save_profile(profile_for(config, traits), Path(folder, config.profile_path))
        Path(folder, "c.yaml").touch()
        command = [sys.executable, "-m", "fvep_speller", "report", "r.xdf", "--config=c.yaml"]
        began_s, peak_mb = time.monotonic(), 0.0
        process = psutil.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            peak_mb = max(peak_mb, process.memory_info().rss / 1e6)
            time.sleep(0.05)
        assert process.returncode == 0
        return time.monotonic() - began_s, peak_mb

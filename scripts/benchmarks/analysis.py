"""How fast `evaluate` and `report` are, and how they grow with the recording."""

import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import psutil

from benchmarks.figure import Figure
from benchmarks.steps import profile_for
from fvep_speller.config.load import config_from
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.offline.analysis.evaluate import evaluate
from fvep_speller.offline.simulation.person import Traits
from fvep_speller.offline.simulation.recordings import record
from fvep_speller.paradigms.base import CueStep
from fvep_speller.storage.bids import export_bids
from fvep_speller.storage.profiles import save_profile
from fvep_speller.storage.recorder import write_recording
from fvep_speller.storage.sources import load_recording


def _steps(minutes: int) -> list[CueStep]:
    """Each minute has three keys and a rest."""
    return [
        CueStep(cue, 1, 14) for i in range(minutes) for cue in (*"028751369"[i % 3 :: 3], "none")
    ]


def evaluating() -> Iterator[Figure]:
    for decoder, channels, times in (("ica", 38, 10), ("sequential", 8, 100)):
        config, traits = config_from({"decoder": decoder}, "benchmark"), Traits(channels=channels)
        recording, profile = record(config, traits, _steps(5)), profile_for(config, traits)
        began_s = time.perf_counter()
        evaluate(recording, config, profile)
        speed = len(recording.samples) / traits.rate_hz / (time.perf_counter() - began_s)
        yield Figure(f"evaluate, {decoder}, {channels} channels, times real time", speed, times)


def reading() -> Iterator[Figure]:
    """Five minutes of 8 channels, and fifty, with an event every second."""
    config = config_from({}, "benchmark")
    stream = Traits(channels=8).stream("benchmark")
    with tempfile.TemporaryDirectory() as folder:
        seconds = defaultdict(list)
        for minutes in (1, 5, 50):  # the first warms up
            stamps_s = np.arange(minutes * 15_000) / 250
            samples = np.random.default_rng(0).normal(0, 10, (len(stamps_s), 8))
            found = [Marker(time_s, "1") for time_s in stamps_s[::250]]
            recording = Recording("r", stream, samples, stamps_s, found)
            table, names = Path(folder, "r.csv"), ",".join(["time", *stream.ch_names, "stim"])
            rows = np.column_stack([stamps_s, samples, stamps_s % 1 == 0])
            np.savetxt(table, rows, "%.3f", ",", header=names, comments="")
            xdf = write_recording(recording, Path(folder, "r.xdf"), config)
            for path in (table, xdf, export_bids(recording, config, Path(folder, "bids"))):
                began_s = time.process_time()
                load_recording(path, config)
                seconds[path.suffix].append(time.process_time() - began_s)
    for suffix, (_, short_s, long_s) in seconds.items():
        yield Figure(f"reading {suffix}, 50 minutes, s", long_s)
        yield Figure(f"reading {suffix}, 50 minutes over 5", long_s / short_s, at_most=13)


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

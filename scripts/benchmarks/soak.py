"""Long sessions: step time must stay flat, and memory too."""

import gc
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil

from benchmarks.figure import Figure
from benchmarks.live import parts_of
from benchmarks.steps import profile_for
from fvep_speller.config.load import config_from
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.core import Engine
from fvep_speller.offline.simulation.person import Traits
from fvep_speller.offline.simulation.recordings import record
from fvep_speller.paradigms.base import CueStep
from fvep_speller.preprocessing.remap import ClockMap
from fvep_speller.storage.recorder import Recorder

MB_PER_HOUR = 20
LIVE_S, WARM_UP_S = 600, 150


def two_hours() -> Iterator[Figure]:
    """Two minutes of typing and rest, sixty times over, through the engine and the recorder."""
    traits = Traits(channels=8)
    for decoder in ("ica", "sequential"):
        config = config_from({"decoder": decoder}, "benchmark")
        part = record(config, traits, [CueStep("5", 1, 28), CueStep("none", 1, 84)])
        length_s = len(part.samples) / traits.rate_hz
        engine, seconds, sizes_mb = (
            Engine(config.condition, part.stream, profile_for(config, traits)),
            [],
            [],
        )
        with tempfile.TemporaryDirectory() as folder:
            recorder = Recorder(Path(folder, "soak.xdf"), part.stream, "float32", config)
            for shift_s in length_s * np.arange(60):
                moved = [Marker(time_s + shift_s, text) for time_s, text in part.markers]
                later = replace(part, stamps_s=part.stamps_s + shift_s, markers=moved)
                began_s = time.process_time()
                for markers, samples, stamps_s in later.chunks(0.5):
                    recorder.add_markers(markers)
                    recorder.add_eeg(samples, stamps_s, ClockMap())
                    recorder.flush()
                    engine.add_markers(markers)
                    engine.feed(samples, stamps_s)
                seconds.append(time.process_time() - began_s)
                gc.collect()
                sizes_mb.append(psutil.Process().memory_info().rss / 1e6)
            recorder.close()
        ratio = np.median(seconds[-15:]) / np.median(seconds[1:16])
        growth = np.polyfit(np.arange(5, 60) * length_s / 3600, sizes_mb[5:], 1)[0]
        yield Figure(
            f"two hours, {decoder}, step time last over first half hour", ratio, at_most=1.2
        )
        yield Figure(f"two hours, {decoder}, growth in MB an hour", growth, at_most=MB_PER_HOUR)


def live() -> Iterator[Figure]:
    """Ten minutes of typing in the demo. The first minutes, in which buffers fill, do not count."""
    command = [sys.executable, "-m", "fvep_speller", "demo", "--yes", "--decoder=sequential"]
    command += ["--channels=8", f"--copy={'0287513694' * 100}"]
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        time.sleep(WARM_UP_S)
        parts = parts_of(process)
        times_s, sizes_mb, cpu_s = np.arange(WARM_UP_S, LIVE_S, 2), [], []
        for _ in times_s:
            sizes_mb.append([part.memory_info().rss / 1e6 for part in parts.values()])
            cpu_s.append(sum(parts["application"].cpu_times()[:2]))
            time.sleep(2)
    finally:
        process.terminate()
        process.wait()
    for name, growth in zip(parts, np.polyfit(times_s / 3600, sizes_mb, 1)[0], strict=True):
        yield Figure(f"ten minutes live, {name}, growth in MB an hour", growth, at_most=MB_PER_HOUR)
    early, late = (half.mean() for half in np.array_split(np.diff(cpu_s), 2))
    yield Figure("ten minutes live, CPU time second over first half", late / early, at_most=1.2)

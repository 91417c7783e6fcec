"""What long use costs: a whole day of the session, a 12-hour file, and a year of daily counts."""

import gc
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import psutil

from benchmarks.figure import Figure
from benchmarks.steps import profile_for
from benchmarks.writing import LETTERS
from fvep_speller.config.load import config_from
from fvep_speller.core.marker_array import MarkerArray
from fvep_speller.offline.simulation.person import Traits
from fvep_speller.offline.simulation.scripted_session import ScriptedSession
from fvep_speller.session.usage import Usage
from fvep_speller.storage.reader import read_recording
from fvep_speller.storage.recorder import write_recording
from fvep_speller.storage.usage_file import UsageFile

TRAITS = Traits(channels=8)
LIMIT_GB = 0.3  # so that pruning begins within the day
FRAMES_A_STEP = 30  # the session's ticks are half a second apart
SENTENCES = Path(__file__).with_name("sentences.txt")


class _TimedSession(ScriptedSession):
    """Keeps the longest CPU time of one step, with its disk work and its virtual person."""

    slowest_s = 0.0

    def step(self) -> bool:
        began_s = time.thread_time()
        goes_on = super().step()
        self.slowest_s = max(self.slowest_s, time.thread_time() - began_s)
        return goes_on


def _session(folder: str) -> _TimedSession:
    settings = LETTERS | {"language_model": "none", "keep_typing_gb": LIMIT_GB}
    config = config_from(settings, "benchmark").beside(Path(folder))
    run = _TimedSession(config, profile_for(config, TRAITS), TRAITS, writes_files=True)
    run.frames_a_step = FRAMES_A_STEP
    return run


def day() -> Iterator[Figure]:
    """24 hours on `letters`. Each has a sentence, and then the person looks at no key."""
    sentences, sizes_mb, slowest_s = SENTENCES.read_text("utf-8").splitlines(), [], []
    with tempfile.TemporaryDirectory() as folder:
        run = _session(folder)
        print("      hour  memory, MB  disk, MB  files  slowest step, ms")
        for hour in range(1, 25):
            run.slowest_s = 0.0
            run.write([*run.keyboard.layout.spell(sentences[-hour]), "enter"], 600)
            run.run(3600 * hour - run.now_s)
            gc.collect()
            files = list(Path(folder).rglob("*.xdf"))
            disk_mb = sum(path.stat().st_size for path in files) / 1e6
            sizes_mb.append(psutil.Process().memory_info().rss / 1e6)
            slowest_s.append(run.slowest_s)
            row = (hour, sizes_mb[-1], disk_mb, len(files), 1000 * run.slowest_s)
            print("{:10} {:11.0f} {:9.0f} {:6} {:17.0f}".format(*row), flush=True)
        run.close()
    yield Figure(
        "a day, growth in MB after the second hour", sizes_mb[-1] - sizes_mb[1], at_most=50
    )
    yield Figure("a day, disk at its end over the limit", disk_mb / 1000 / LIMIT_GB, at_most=1.05)
    yield Figure("a day, slowest step, s", max(slowest_s), at_most=1)


def files() -> Iterator[Figure]:
    """Each command runs alone. Its memory counts beyond what it takes for two minutes of EEG."""
    with tempfile.TemporaryDirectory() as folder:
        run = _session(folder)
        run.write(run.keyboard.layout.spell("hello there"), 60)
        run.run(120 - run.now_s)
        run.close()
        part = read_recording(next(Path(folder).rglob("*.xdf")))
        marked, length_s = MarkerArray.of(part.markers), len(part.samples) / TRAITS.rate_hz
        shifts_s = length_s * np.arange(times := round(12 * 3600 / length_s))[:, None]
        found = MarkerArray(
            (marked.times_s + shifts_s).ravel(), np.tile(marked.numbers, times), marked.texts
        )
        whole = replace(
            part, samples=np.tile(part.samples, (times, 1)), markers=found.for_recording(),
            stamps_s=(part.stamps_s + shifts_s).ravel(),
        )  # fmt: skip
        for name, recording in (("short", part), ("long", whole)):
            write_recording(recording, Path(folder, f"{name}.xdf"), run.session.given.config)
        load = "import sys, fvep_speller; fvep_speller.load_recording(sys.argv[1] + '.xdf')"
        commands = {
            "loading": ["-c", load, "{}"],
            "export": ["-m", "fvep_speller", "export", "{}.xdf", "--bids={}"],
            "report": ["-m", "fvep_speller", "report", "{}.xdf", "--as-recorded"],
        }
        for what, command in commands.items():
            (_, short_mb), (seconds, long_mb) = (
                _cost([word.format(name) for word in command], folder) for name in ("short", "long")
            )
            share = (long_mb - short_mb) * 1e6 / whole.samples.nbytes
            yield Figure(f"12 hours, {what}, s", seconds)
            yield Figure(f"12 hours, {what}, memory over the samples' size", share, at_most=2)
        counts = UsageFile(Path(folder), "a")
        for number in range(365):
            counts.add(date(2027, 1, 1) + timedelta(number), Usage(900, 20, 30, 200, 3000, 1, 880))
        seconds, _ = _cost(["-m", "fvep_speller", "report", "."], folder)
        yield Figure("report by day of a year, s", seconds, at_most=10)


def _cost(arguments: list[str], folder: str) -> tuple[float, float]:
    """Return the seconds and the most megabytes that Python takes with these arguments."""
    began_s, peak_mb = time.monotonic(), 0.0
    process = psutil.Popen([sys.executable, *arguments], cwd=folder, stderr=subprocess.DEVNULL)
    while process.poll() is None:
        peak_mb = max(peak_mb, process.memory_info().rss / 1e6)
        time.sleep(0.01)
    assert process.returncode == 0, arguments
    return time.monotonic() - began_s, peak_mb

"""The whole application, as the demo runs it."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import psutil

from benchmarks.figure import Figure
from fvep_speller.adapters.acquisition.amplifier import Finder
from fvep_speller.adapters.acquisition.marker_stream import MarkerInlet
from fvep_speller.adapters.acquisition.network import set_scope
from fvep_speller.config.load import config_from
from fvep_speller.offline.analysis.evaluate import evaluate
from fvep_speller.offline.simulation.amplifier import LAG_S
from fvep_speller.storage.reader import read_recording


def parts_of(watchdog: psutil.Process) -> dict[str, psutil.Process]:
    """Of "watchdog", "application" and "stimulus", those that run."""
    named = {x.cmdline()[-1].rpartition(".")[2]: x for x in watchdog.children(recursive=True)}
    return {"watchdog": watchdog} | {k: named[k] for k in ("application", "stimulus") if k in named}


def demo() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "fvep_speller", "demo", "--yes", "--once"]
        command += ["--channels=38", f"--recordings={folder}"]
        launched_s, first_s, peaks_mb = time.monotonic(), None, {}
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            try:
                for name, part in parts_of(process).items():
                    peaks_mb[name] = max(peaks_mb.get(name, 0), part.memory_info().rss / 1e6)
            except (psutil.Error, IndexError):
                continue  # a process was just ending
            if first_s is None and Path(folder, "demo-unfinished.txt").exists():
                first_s = time.monotonic() - launched_s
            time.sleep(0.2)
        recording = read_recording(next(Path(folder).glob("*.xdf")))
    typed = sum(marker.text.startswith("select/") for marker in recording.markers)
    yield Figure("demo, keys typed", typed, at_least=11)
    yield Figure("demo, launch to first character, s", first_s or float("inf"), at_most=30)
    yield Figure("application, peak MB", peaks_mb["application"], at_most=500)
    yield Figure("stimulus process, peak MB", peaks_mb["stimulus"])
    yield Figure("watchdog, peak MB", peaks_mb["watchdog"], at_most=40)


def seconds_to_flicker(inlet: MarkerInlet) -> float:
    began_s = time.monotonic()
    while "start" not in [marker.text for marker in inlet.pull()]:
        if time.monotonic() - began_s > 60:
            return float("inf")
        time.sleep(0.02)
    return time.monotonic() - began_s


def start() -> Iterator[Figure]:
    """From the icon's command to the first flicker, with the cap on and no language model."""
    set_scope("machine")
    with tempfile.TemporaryDirectory() as folder:
        (config := Path(folder, "s.yaml")).write_text(
            "{layout: letters, decoder: sequential, monitor: plain, language_model: none,"
            " sound: {voice: system}}"
        )
        command, given = [sys.executable, "-m", "fvep_speller"], f"--config={config}"
        simulate, file = [*command, "simulate", "--channels=8", given], f"{folder}/cued.xdf"
        for step in ([*simulate, "--output", file], [*command, "calibrate", given, "--from", file]):
            subprocess.run(step, capture_output=True, check=True)
        amplifier, times_s = psutil.Popen(simulate, stderr=subprocess.DEVNULL), []
        try:
            Finder().wait_for(None, 30)
            for _ in range(3):
                inlet = MarkerInlet()
                icon = psutil.Popen([*command, "start", "--yes", given], stderr=subprocess.DEVNULL)
                try:
                    times_s.append(seconds_to_flicker(inlet))
                    held = [part.memory_full_info() for part in (icon, *icon.children(True))]
                    names = {k: x.memory_info().rss / 1e6 for k, x in parts_of(icon).items()}
                finally:
                    icon.terminate()
                    icon.wait()
        finally:
            amplifier.terminate()
            amplifier.wait()
    yield Figure("icon to first flicker, median of three, s", np.median(times_s), at_most=8)
    yield Figure("all processes, resident MB", sum(x.rss for x in held) / 1e6, at_most=600)
    yield Figure("the same, counting shared pages once", sum(x.pss for x in held) / 1e6)
    yield from (Figure(f"{name}, resident MB", size) for name, size in names.items())


def recovery() -> Iterator[Figure]:
    """From a fault in mid-flicker to the next flicker, with `sequential` on `letters`."""
    set_scope("machine")
    with tempfile.TemporaryDirectory() as folder:
        (config := Path(folder, "s.yaml")).write_text(
            "{layout: letters, decoder: sequential, calibration: none, eeg: {wait_s: 30},"
            " display: {fullscreen: false}}"
        )
        command, quiet = [sys.executable, "-m", "fvep_speller"], {"stderr": subprocess.DEVNULL}
        amplifier = psutil.Popen([*command, "simulate", "--response=0", "--channels=8"], **quiet)
        speller, inlet = (
            psutil.Popen([*command, f"--config={config}", "--yes"], **quiet),
            MarkerInlet(),
        )

        try:
            yield Figure("launch to flicker, s", seconds_to_flicker(inlet))
            for name in ("stimulus", "application"):
                for fault, verb in (("killed", "kill"), ("hung", "suspend")):
                    time.sleep(2)
                    getattr(parts_of(speller)[name], verb)()
                    yield Figure(
                        f"{name} {fault}, s to flicker", seconds_to_flicker(inlet), at_most=15
                    )
        finally:
            for process in (speller, amplifier):
                process.terminate()
                process.wait()


def latency() -> Iterator[Figure]:
    """The virtual amplifier sends a sample no sooner than LAG_S after it was taken."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "fvep_speller", "demo", "--yes", "--once", "--channels=8"]
        command += ["--decoder=sequential", f"--copy={'0287513694' * 3}", f"--recordings={folder}"]
        subprocess.run(command, capture_output=True, check=True)
        recording = read_recording(next(Path(folder).glob("*.xdf")))
    config = config_from(recording.settings or {}, "recording")
    decided_s = [s.time_s for s in evaluate(recording, config, recording.profile).selections]
    marked_s = [m.time_s for m in recording.markers if m.text.startswith("select/")]
    delays_ms = 1000 * (np.subtract(marked_s, decided_s) - LAG_S)
    yield Figure("deciding sample to select marker, median ms", np.median(delays_ms), at_most=100)
    yield Figure("deciding sample to select marker, slowest ms", delays_ms.max())

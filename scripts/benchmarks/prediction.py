"""What word prediction saves and costs. It needs `fvep-speller download`."""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
import psutil

import fvep_speller
from benchmarks.figure import Figure
from benchmarks.steps import profile_for
from benchmarks.writing import LETTERS, SENTENCES
from fvep_speller.adapters.models.loading import language_model
from fvep_speller.core import markers
from fvep_speller.offline.simulation.person import Traits
from fvep_speller.storage.reader import read_recording

MESSAGES = Path(__file__).with_name("messages.txt").read_text("utf-8").splitlines()[1:]
CROWD = Path(os.environ.get("FVEP_DATA", "../shared/data"), "text", "sent_dev_aac.txt")
MODEL = os.environ.get("FVEP_MODEL")  # another than the default


def savings() -> Iterator[Figure]:
    """A new user takes the longest offer that fits. Enter, case and marks do not count."""
    sets = {"model-written": MESSAGES}
    if CROWD.exists():
        sets["crowd-written"] = CROWD.read_text("utf-8").splitlines()
    for name, lines in sets.items():
        plain = (" ".join(re.sub("[.,?!]", "", line).lower().split()) for line in lines)
        texts = [text for text in plain if re.fullmatch("[a-z' ]{8,}", text)][:300]
        for model in ("none", MODEL):
            yield from _savings(f"{name}, {'lists' if model == 'none' else 'model'}", texts, model)


def _savings(name: str, texts: list[str], model: str | None) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        config = fvep_speller.load_config(recordings=folder, language_model=model, **LETTERS)
        language_model(config)  # it says if there is none
        keyboard, bits, waits_ms = fvep_speller.Keyboard(config), [], []
    for text in texts:
        while (line := keyboard.line.lower()).rstrip() != text:
            began_s, offers = time.perf_counter(), keyboard.offers
            waits_ms.append(1000 * (time.perf_counter() - began_s))
            rest = f"{text[line.rfind(' ') + 1 :]} "
            fitting = [key for key, offer in offers.items() if rest.startswith(f"{offer.lower()} ")]
            letter = text[len(line)].replace(" ", "space")
            key = max(fitting, key=lambda key: len(offers[key]), default=letter)
            bits.append(-np.log2(keyboard.prior[key]))
            keyboard.press(key)
        keyboard.press("enter")
    characters = sum(map(len, texts))
    yield Figure(f"{name}: selections saved, %", 100 * (1 - len(bits) / characters))
    yield Figure(f"{name}: bits a character", sum(bits) / characters)
    yield Figure(f"{name}: offers, median ms", np.median(waits_ms))
    yield Figure(f"{name}: offers, 95th percentile ms", np.percentile(waits_ms, 95), at_most=150)


def talking() -> Iterator[Figure]:
    """Live, with and without the model and the voice. A script stands in for the sound player."""
    for name, settings in (
        ("lists", "language_model: none, sound: {voice: system}"),
        ("model and voice", "sound: {speech: [word, line]}"),
    ):
        with tempfile.TemporaryDirectory() as folder:
            peak_mb = _talk(Path(folder), settings)
            recording = read_recording(next(Path(folder).glob("recordings/*.xdf")))
        told = [m for m in recording.markers if m.text.startswith((markers.SELECT, markers.WORDS))]
        waits_ms = [
            1000 * (after.time_s - before.time_s)
            for before, after in pairwise(told)
            if before.text.startswith(markers.SELECT)
        ]
        screen = recording.facts["screen"]
        yield Figure(f"{name}: selections", len(waits_ms))
        yield Figure(f"{name}: key to offers on the screen, median ms", np.median(waits_ms))
        yield Figure(f"{name}: the same, 95th percentile ms", np.percentile(waits_ms, 95))
        yield Figure(f"{name}: dropped frames, of {screen['frames']}", screen["dropped"])
        yield Figure(f"{name}: application and voice, peak MB", peak_mb, at_most=1200)


def _talk(folder: Path, settings: str, lines: int = 5) -> float:
    """Returns the peak of memory."""
    (file := folder / "s.yaml").write_text(
        f"{{layout: letters, decoder: sequential, eeg: {{wait_s: 30}}, {settings},"
        " display: {fullscreen: false}}"
    )
    config = fvep_speller.load_config(file)
    fvep_speller.save_profile(profile_for(config, Traits(channels=8)), config.profile_path)
    (player := folder / "paplay").write_text("#!/bin/sh\nsleep 0.07\n")
    player.chmod(0o755)
    command, text = [sys.executable, "-m", "fvep_speller"], "<enter>".join([*SENTENCES[:lines], ""])
    options = {"stderr": subprocess.DEVNULL, "stdout": subprocess.DEVNULL}
    options["env"] = os.environ | {"PATH": f"{folder}{os.pathsep}{os.environ['PATH']}"}
    person = ["simulate", f"--config={file}", "--channels=8", f"--type={text}"]
    amplifier = psutil.Popen([*command, *person], **options)
    speller = psutil.Popen([*command, f"--config={file}", "--yes"], **options)
    finished, peak_mb = config.recordings / "subject-lines.txt", 0.0
    until_s = time.monotonic() + 120 * lines
    try:
        while time.monotonic() < until_s and speller.poll() is None:
            if finished.exists() and finished.read_text().count("\n") >= lines:
                break
            peak_mb = max(peak_mb, _memory_mb(speller))
            time.sleep(0.5)
    finally:
        for process in (speller, amplifier):
            process.terminate()
            process.wait()
    return peak_mb


def _memory_mb(watchdog: psutil.Process) -> float:
    """Of the application and its children, the stimulus apart."""
    try:
        parts = [x for x in watchdog.children(True) if "stimulus" not in " ".join(x.cmdline())]
        return sum(part.memory_info().rss for part in parts) / 1e6
    except psutil.Error:
        return 0.0  # one was just ending

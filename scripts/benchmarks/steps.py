"""The cost of one step of a decoder, with the conditioning of its samples."""

import time
import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from sklearn.decomposition import FastICA

from benchmarks.figure import Figure
from fvep_speller.config.load import config_from
from fvep_speller.config.model import Config
from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.decoding.engine.core import Engine
from fvep_speller.decoding.engine.events import Scored
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.offline.simulation.person import Traits
from fvep_speller.offline.simulation.recordings import calibration_recording, record
from fvep_speller.paradigms.base import CueStep


def profile_for(config: Config, traits: Traits) -> Profile:
    cued = calibration_recording(config, replace(traits, seed=traits.seed + 100))
    return calibrate([cued], config.condition, compare=False)


def step_times_ms(
    engine: Engine, recording: Recording, step_s: float, every: bool = False
) -> list[float]:
    """Of each chunk, one step long, in which the decoder weighed evidence, or of `every` one."""
    times_ms = []
    for markers, samples, stamps_s in recording.chunks(step_s):
        began_s = time.perf_counter()
        engine.add_markers(markers)
        events = engine.feed(samples, stamps_s)
        if every or any(isinstance(event, Scored) for event in events):
            times_ms.append(1000 * (time.perf_counter() - began_s))
    return times_ms


def ica() -> Iterator[Figure]:
    config, traits = config_from({}, "benchmark"), Traits(channels=38)
    recording = record(config, traits, [CueStep("none", 1, 120)])
    engine = Engine(config.condition, recording.stream, profile_for(config, traits))
    step_ms = float(np.mean(step_times_ms(engine, recording, 1.0)[20:]))
    cold_ms = []
    for seed in range(5):
        window = recording.samples[5000 * seed :][:5000].astype(float)
        began_s = time.perf_counter()
        with warnings.catch_warnings(action="ignore"):
            FastICA(random_state=seed).fit(window)
        cold_ms.append(1000 * (time.perf_counter() - began_s))
    yield Figure("ica step, 38 channels at 250 Hz, ms", step_ms)
    yield Figure("cold scikit-learn fit, ms", float(np.mean(cold_ms)))
    yield Figure("ica step, times faster", float(np.mean(cold_ms)) / step_ms, at_least=8)


def sequential() -> Iterator[Figure]:
    """Half typing, with the learning that follows each selection, and half rest."""
    for channels, rate_hz, keys, limit_ms in ((8, 250, 12, 3), (8, 250, 50, 5), (64, 1000, 40, 25)):
        names = [f"k{i}" for i in range(keys)]
        layout = [names[i : i + keys // 4] for i in range(0, keys, keys // 4)]
        config = config_from({"decoder": "sequential", "layout": layout}, "benchmark")
        traits = Traits(channels=channels, rate_hz=rate_hz)
        recording = record(config, traits, [CueStep("k5", 1, 15), CueStep("none", 1, 15)] * 4)
        engine = Engine(config.condition, recording.stream, profile_for(config, traits))
        times_ms = step_times_ms(engine, recording, 0.1, every=True)[30:]
        name = f"sequential step, {channels} channels at {rate_hz} Hz, {keys} keys"
        yield Figure(f"{name}, mean ms", float(np.mean(times_ms)), at_most=limit_ms)
        yield Figure(f"{name}, slowest ms, learning included", max(times_ms))
        if keys == 50:
            engine = Engine(config.condition, recording.stream, profile_for(config, traits))
            weighing_ms = np.percentile(step_times_ms(engine, recording, 0.1)[30:], 99)
            yield Figure(
                f"{name}, weighing all delays, 99th percentile ms", weighing_ms, at_most=20
            )

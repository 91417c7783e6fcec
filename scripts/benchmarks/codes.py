"""Real sessions with coded flicker, from FVEP_DATA."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmarks.real import DATA
from fvep_speller.arrays import Floats
from fvep_speller.conditioning.channels import StreamDescription
from fvep_speller.engine.recording import Recording
from fvep_speller.markers import NO_KEY, Marker, split, tag

LABS = ("donders", "mindaffect-1", "openvep-1")
GOLD_CH_NAMES = ("Fpz", "T7", "O1", "POz", "Oz", "Iz", "O2", "T8")
GOLD_LESSONS, GOLD_HZ, GAP_S, SETTLING_S = 20, 60, 1.5, 5.0


@dataclass(frozen=True)
class Session:
    keys: list[str]
    cued: Recording
    test: Recording

    @classmethod
    def cut(cls, whole: Recording, keys: list[str], runs: int) -> "Session":
        cut_s = [at for at, text in whole.markers if text.startswith("cue/")][runs]
        return cls(keys, _part(whole, -np.inf, cut_s), _part(whole, cut_s, np.inf))

    @property
    def on_no_key(self) -> Recording:
        """The test, with nothing said of the flicker that the person looked at."""
        kept, hidden = [], None
        for marker in self.test.markers:
            kind, key = split(marker.text)
            if kind == "cue":
                hidden = key
                kept.append(Marker(marker.time_s, tag(kind, NO_KEY)))
            elif key != hidden:
                kept.append(marker)
        return replace(self.test, markers=kept)


def sessions() -> Iterator[Session]:
    yield from map(_gold, sorted(DATA.glob("cvep/*.npz")))
    yield from (_lab(DATA / f"labs/{name}.npz") for name in LABS)


def _lab(file: Path) -> Session:
    saved = np.load(file)
    markers = list(map(Marker, saved["marker_times"].tolist(), saved["markers"].tolist()))
    stream = _stream(tuple(saved["labels"].tolist()), float(saved["rate"]))
    whole = Recording(file.stem, stream, saved["eeg"].astype(float), saved["stamps"], markers)
    return Session.cut(whole, saved["keys"].tolist(), int(saved["calibration_trials"]))


def _gold(file: Path) -> Session:
    """Thielen et al. 2021 give trials alone. Each gets its own mirror image before it."""
    saved = np.load(file)
    rate_hz, keys = float(saved["fs"]), [chr(ord("a") + i) for i in range(len(saved["V"]))]
    trials_uv: Floats = 1e6 * saved["X"].swapaxes(1, 2).astype(float)
    trial_s, gap = trials_uv.shape[1] / rate_hz, round(GAP_S * rate_hz)
    cycle = saved["V"][:, :: round(rate_hz / GOLD_HZ)].T > 0
    states = np.resize(cycle, (round(trial_s * GOLD_HZ), len(keys)))
    flicker = [
        (frame / GOLD_HZ, tag("onset" if states[frame, key] else "offset", keys[key]))
        for frame, key in np.argwhere(np.diff(states, axis=0, prepend=False))
    ]
    ending = [(trial_s - 1e-3, tag("offset", keys[key])) for key in np.flatnonzero(states[-1])]
    markers = []
    for i, gazed in enumerate(saved["y"]):
        events = [(-1, tag("cue", keys[gazed])), (0, "start"), *flicker, *ending]
        begin_s = GAP_S + i * (GAP_S + trial_s)
        markers += [Marker(begin_s + at, text) for at, text in [*events, (trial_s, "stop")]]
    samples = np.vstack(np.pad(trials_uv, ((0, 0), (gap, 0), (0, 0)), "reflect"))
    stamps_s = np.arange(len(samples)) / rate_hz
    whole = Recording(file.stem, _stream(GOLD_CH_NAMES, rate_hz), samples, stamps_s, markers)
    return Session.cut(whole, keys, GOLD_LESSONS)


def _stream(ch_names: tuple[str, ...], rate_hz: float) -> StreamDescription:
    return StreamDescription(
        "EEG", rate_hz, ch_names, ("EEG",) * len(ch_names), ("uV",) * len(ch_names)
    )


def _part(whole: Recording, begin_s: float, end_s: float) -> Recording:
    kept = (begin_s - SETTLING_S <= whole.stamps_s) & (whole.stamps_s < end_s)
    markers = [marker for marker in whole.markers if begin_s <= marker.time_s < end_s]
    return replace(
        whole, samples=whole.samples[kept], stamps_s=whole.stamps_s[kept], markers=markers
    )

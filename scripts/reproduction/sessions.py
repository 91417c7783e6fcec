"""Real sessions with coded flicker, as recordings that the speller can be given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import compress
from typing import Any

import mne
import numpy as np

import fvep_speller as speller
from fvep_speller.adapters.models.recorded_eeg import CH_NAMES as THIELEN_CH_NAMES
from fvep_speller.config.model import Config
from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.core.markers import NO_KEY, Marker, split, tag
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.training import TrainingSet, training_set
from fvep_speller.preprocessing.channels import StreamDescription
from reproduction import data

# The decoders' constants were chosen on the first three. Keep the others out of any such choice.
SEEN, UNSEEN = (1, 2, 3), (4, 5)
POSTERIOR = "P3 P7 P9 PO7 PO3 O1 Iz Oz POz Pz P4 P8 P10 PO8 PO4 O2".split()  # noqa: SIM905
RATE_HZ, BITS_HZ, GAP_S, SETTLING_S = 240, 60, 1.5, 5.0
CUED_SHORTEST_S = 0.4  # the gaze is on its key from the start


@dataclass(frozen=True, eq=False)
class Session:
    keys: list[str]
    whole: Recording
    training_trials: int  # the first so many calibrate, and the others test
    paradigm: str = "cvep"
    lab: str = ""  # as in LABS

    @cached_property
    def training(self) -> Recording:
        return _part(self.whole, -np.inf, self._cut_s)

    @cached_property
    def test(self) -> Recording:
        return _part(self.whole, self._cut_s, np.inf)

    @cached_property
    def on_no_key(self) -> Recording:
        """The test without the gazed code's markers: the person looks at flicker that is no key."""
        kept, hidden = [], None
        for marker in self.test.markers:
            kind, key = split(marker.text)
            if kind == "cue":
                hidden = key
                kept.append(Marker(marker.time_s, tag(kind, NO_KEY)))
            elif key != hidden:
                kept.append(marker)
        return replace(self.test, markers=kept)

    @cached_property
    def trials(self) -> TrainingSet:
        """All of them, preprocessed."""
        return training_set([self.whole], self.config().condition)

    def rotated(self, first: int) -> tuple[Recording, Recording]:
        """Another split into training and test: the training begins at that trial, and wraps."""
        cues_s = [at for at, text in self.whole.markers if text.startswith("cue/")]
        trials = np.searchsorted(cues_s, [at for at, _ in self.whole.markers], "right") - 1
        trains = (trials - first) % len(cues_s) < self.training_trials
        training, test = (list(compress(self.whole.markers, x)) for x in (trains, ~trains))
        return replace(self.whole, markers=training), replace(self.whole, markers=test)

    def config(self, name: str = "sequential", calibration: str = "cued", **more: Any) -> Config:
        return speller.load_config(
            paradigm=self.paradigm,
            layout=[self.keys[i : i + 8] for i in range(0, len(self.keys), 8)],
            decoder={"name": name, "shortest_s": CUED_SHORTEST_S} | more,
            calibration=calibration,
        )

    @property
    def _cut_s(self) -> float:
        cues_s = [at for at, text in self.whole.markers if text.startswith("cue/")]
        return cues_s[self.training_trials]


def shortened(recording: Recording, trials: int) -> Recording:
    """The first so many trials of a test."""
    ends_s = [span.end_s + 0.3 for span in recording.spans]
    return _part(recording, -np.inf, ends_s[:trials][-1])


def trials_of(name: str) -> tuple[Floats, Ints, Ints]:
    """(trials, samples, channels) in microvolts, each one's key, and (bits, keys) of one cycle."""
    with data.wheel() as wheel, np.load(wheel.open(f"pyntbci/data/{name}.npz")) as saved:
        cycle = saved["V"][:, :: RATE_HZ // BITS_HZ].T.astype(int)
        return 1e6 * saved["X"].swapaxes(1, 2).astype(float), saved["y"].astype(int), cycle


@cache
def thielen(person: int) -> Session:
    """Thielen, Marsman, Farquhar and Desain 2021: 100 trials of 10.5 s among 20 Gold codes."""
    session = from_trials(f"person {person}", *trials_of(f"thielen2021_sub-0{person}"), 20)
    return replace(session, lab="Thielen")


@cache
def donders() -> Session:
    """Jordy Thielen's tutorial data: 32 trials of 4.2 s among 32 shifts of one code."""
    eeg_uv, gazed, cycle = trials_of("tutorial")
    cap = mne.channels.make_standard_montage("biosemi64").ch_names
    picks = [cap.index(name) for name in POSTERIOR]
    session = from_trials("Donders", eeg_uv[..., picks], gazed, cycle, 10, POSTERIOR)
    return replace(session, lab="Donders")


@cache
def converted(name: str, lab: str = "") -> Session:
    """From labs/NAME.npz, which holds one session as it was recorded.

    That is `eeg` (samples, channels) in microvolts with its `stamps`, `rate` and channel `labels`;
    the speller's `markers` with their `marker_times`; and the `keys`, the `paradigm` and the number
    of `calibration_trials`, which is 10 of 32 for Dareplane, 10 of 20 for MindAffect, 8 of 15 for
    its flashes, and 64 of 128 for OpenVEP.
    """
    with np.load(data.files("labs", f"{name}.npz")[0]) as saved:
        markers = list(map(Marker, saved["marker_times"].tolist(), saved["markers"].tolist()))
        stream = _stream(saved["labels"].tolist(), float(saved["rate"]))
        whole = Recording(name, stream, saved["eeg"].astype(float), saved["stamps"], markers)
        trials, paradigm = int(saved["calibration_trials"]), str(saved["paradigm"])
        return Session(saved["keys"].tolist(), whole, trials, paradigm, lab)


# The sessions on which constants may be chosen, by lab.
LABS: dict[str, Callable[[], list[Session]]] = {
    "Thielen": lambda: list(map(thielen, SEEN)),
    "Donders": lambda: [donders()],
    "Dareplane": lambda: [converted("dareplane", "Dareplane")],
    "MindAffect": lambda: [converted("mindaffect-1", "MindAffect")],
    "OpenVEP": lambda: [converted("openvep-1", "OpenVEP")],
}


def from_trials(
    name: str,
    eeg_uv: Floats,
    gazed: Sequence[int | None] | Ints,
    cycle: Ints,
    training_trials: int,
    ch_names: Sequence[str] = THIELEN_CH_NAMES,
) -> Session:
    """These sets hold trials alone. For the filters to settle, each follows its mirror image."""
    keys, trial_s = [f"k{i}" for i in range(cycle.shape[1])], eeg_uv.shape[1] / RATE_HZ
    states = np.resize(cycle > 0, (round(trial_s * BITS_HZ), len(keys)))
    flicker = [
        (bit / BITS_HZ, tag("onset" if states[bit, key] else "offset", keys[key]))
        for bit, key in np.argwhere(np.diff(states, axis=0, prepend=False))
    ]
    ending = [(trial_s - 1e-3, tag("offset", keys[key])) for key in np.flatnonzero(states[-1])]
    markers = []
    for i, key in enumerate(gazed):
        cue = tag("cue", NO_KEY if key is None else keys[key])
        events = [(-1, cue), (0, "start"), *flicker, *ending, (trial_s, "stop")]
        markers += [Marker(GAP_S + i * (GAP_S + trial_s) + at, text) for at, text in events]
    samples = np.vstack(np.pad(eeg_uv, ((0, 0), (round(GAP_S * RATE_HZ), 0), (0, 0)), "reflect"))
    stamps_s = np.arange(len(samples)) / RATE_HZ
    whole = Recording(name, _stream(ch_names, RATE_HZ), samples, stamps_s, markers)
    return Session(keys, whole, training_trials)


def _stream(ch_names: Sequence[str], rate_hz: float) -> StreamDescription:
    count = len(ch_names)
    return StreamDescription("EEG", rate_hz, tuple(ch_names), ("EEG",) * count, ("uV",) * count)


def _part(whole: Recording, begin_s: float, end_s: float) -> Recording:
    kept = (begin_s - SETTLING_S <= whole.stamps_s) & (whole.stamps_s < end_s)
    markers = [marker for marker in whole.markers if begin_s <= marker.time_s < end_s]
    return replace(
        whole, samples=whole.samples[kept], stamps_s=whole.stamps_s[kept], markers=markers
    )

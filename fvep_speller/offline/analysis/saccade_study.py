"""Funase's analysis: the occipital spike before a saccade, by averaging and in single trials.

It works on the samples as recorded, since the spike is too brief for the decoders' 50 Hz.
"""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from fvep_speller.config.model import Config
from fvep_speller.core import electrodes, markers
from fvep_speller.core.arrays import Floats
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.preprocessing.clock import evened
from fvep_speller.preprocessing.dsp.filters import StreamFilter, zero_phase
from fvep_speller.preprocessing.dsp.ica import ficar

BEFORE_S, SEARCH_S, LEAD_S = 1.0, 0.3, 0.03  # the baseline; where references lie; a hit
REACTION_S = (0.08, 0.6)
HIGH_PASS_HZ, LOW_PASS_HZ = 4.0, 120.0  # the paper's
REFERENCE_EVERY_S = 0.003
ONSET_SHARE = 0.25  # of the eyes' top speed
EYE_PAIRS = (("F7", "F8"), ("AF7", "AF8"), ("FT7", "FT8"), ("Fp1", "Fp2"))


@dataclass(frozen=True)
class SaccadeCondition:
    side: str
    moved: bool
    channel: str
    times_ms: Floats  # from the eyes' first movement, or from when that is usual
    average: Floats  # in standard deviations of its own baseline
    trials: int
    average_peak: tuple[float, float]  # ms, and size in standard deviations
    extracted: Floats  # (trials that FICAR found it in, ms and size)


def study_saccades(recording: Recording, config: Config) -> list[SaccadeCondition]:
    """Empty without a frontal pair to time the eyes by, or without channels at the back."""
    picks, rate_hz = config.picks_of(recording.stream), recording.stream.rate_hz
    columns = {x: c for x, c in zip(picks.ch_names, picks.columns, strict=True) if c is not None}
    pair = next((pair for pair in EYE_PAIRS if set(pair) <= set(columns)), None)
    back = [x for x in columns if electrodes.angle_between(x, "Oz") < 1.2]
    if pair is None or len(back) < 3:
        return []
    samples = np.nan_to_num(recording.samples.astype(float))
    eyes = zero_phase(
        samples[:, columns[pair[1]]] - samples[:, columns[pair[0]]], rate_hz, None, 40
    )
    # Causal, so that the eyes' own voltage cannot be smeared to before they move.
    band = signal.butter(
        2, (HIGH_PASS_HZ, min(LOW_PASS_HZ, 0.45 * rate_hz)), "bandpass", fs=rate_hz, output="sos"
    )
    eeg = StreamFilter(band)(samples[:, [columns[x] for x in back]])
    trials, before = _trials(recording), round(BEFORE_S * rate_hz)
    trials = [t for t in trials if before <= t[0] < len(eyes) - REACTION_S[1] * rate_hz - 2]
    delays = {at: _reaction(eyes[at:], side, rate_hz) for at, side, moved in trials if moved}
    usual = round(np.mean(list(delays.values()))) if delays else round(0.2 * rate_hz)
    found = []
    for side, site, moved in (
        (s, x, m)
        for m in (True, False)
        for s, x in zip(markers.COMMANDS, ("O1", "O2"), strict=True)
    ):
        ends = [at + delays.get(at, usual) for at, *kind in trials if kind == [side, moved]]
        if ends:
            channel = min(back, key=lambda x: electrodes.angle_between(x, site))
            epochs = np.array([eeg[end - before : end + 1] for end in ends])
            found.append(_condition(epochs, back.index(channel), rate_hz, side, moved, channel))
    return found


def _trials(recording: Recording) -> list[tuple[int, str, bool]]:
    """Each one's first sample, its side, and whether the eyes were to move."""
    times_s = evened(recording.stamps_s, recording.stream.rate_hz)
    found, cue, target = [], "", ""
    for time_s, text in recording.markers:
        kind, name = markers.split(text)
        if kind in (markers.CUE, markers.FREE):
            cue = target = name
        elif kind == markers.TARGET:
            target = name
        elif text == markers.START and target in markers.COMMANDS:
            found.append((int(np.searchsorted(times_s, time_s)), target, cue == target))
    return found


def _reaction(eyes: Floats, side: str, rate_hz: float) -> int:
    first, last = (round(s * rate_hz) for s in REACTION_S)
    speed = np.diff(eyes[: last + 1]) * (1 if side == markers.COMMANDS[1] else -1)
    fastest = first + int(np.argmax(speed[first:]))
    return int(np.flatnonzero(np.r_[True, speed[:fastest] < ONSET_SHARE * speed[fastest]])[-1])


def _condition(
    epochs: Floats, column: int, rate_hz: float, side: str, moved: bool, channel: str
) -> SaccadeCondition:
    times_ms = (np.arange(epochs.shape[1]) - epochs.shape[1] + 1) * 1000 / rate_hz
    average = _standard(epochs[:, :, column].mean(axis=0))
    near = np.flatnonzero(times_ms >= -1000 * LEAD_S)
    peak = near[np.argmax(abs(average[near]))]
    # As in the paper, each reference is an impulse, and they differ in its time.
    places = np.flatnonzero(times_ms >= -1000 * SEARCH_S)[::-1][
        :: max(round(REFERENCE_EVERY_S * rate_hz), 1)
    ]
    references, extracted = np.eye(len(times_ms))[:, places], []
    for epoch in epochs:
        sizes = abs(_standard(epoch @ ficar(epoch, references, iterations=8)))[places.min() :]
        row = int(np.argmax(sizes.max(axis=1)))
        if (at := row + places.min()) >= near[0]:
            extracted.append((times_ms[at], sizes[row].max()))
    average_peak = (float(times_ms[peak]), float(abs(average[peak])))
    return SaccadeCondition(
        side,
        moved,
        channel,
        times_ms,
        average,
        len(epochs),
        average_peak,
        np.array(extracted).reshape(-1, 2),
    )


def _standard(values: Floats) -> Floats:
    return np.asarray((values - values.mean(axis=0)) / np.maximum(values.std(axis=0), 1e-12))

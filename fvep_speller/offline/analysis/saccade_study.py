"""Find the occipital spike that precedes a saccade, as in Funase et al., for the HTML report.

The spike is sought in the ensemble average, and in single trials with FICAR, an ICA that starts
from a reference signal. The analysis uses the samples as recorded, since the spike is too brief for
the decoders' 50 Hz low-pass filter.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import signal

from fvep_speller.config.model import Config
from fvep_speller.core import electrodes, markers
from fvep_speller.core.arrays import Floats
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.preprocessing.clock import dejitter
from fvep_speller.preprocessing.dsp.filters import StreamFilter, zero_phase
from fvep_speller.preprocessing.dsp.ica import ficar

# These three count back from the onset of the saccade.
BEFORE_S = 1.0  # the epoch, which is also the baseline
SEARCH_S = 0.3  # where FICAR's reference impulses lie
LEAD_S = 0.03  # where a spike counts as found
REACTION_S = (0.08, 0.6)  # when the eyes may move, after the start of a trial
HIGH_PASS_HZ, LOW_PASS_HZ = 4.0, 120.0  # the paper's
REFERENCE_EVERY_S = 0.003  # the spacing of FICAR's reference impulses
ONSET_SHARE = 0.25  # a saccade begins at this share of the eyes' top speed
# Left and right electrodes whose difference serves as the horizontal EOG, best first.
EYE_PAIRS = (("F7", "F8"), ("AF7", "AF8"), ("FT7", "FT8"), ("Fp1", "Fp2"))
# The electrode at which each direction's spike is sought: {"left": "O1", "right": "O2"}.
SITES = dict(zip(markers.COMMANDS, ("O1", "O2"), strict=True))


@dataclass(frozen=True)
class SaccadeCondition:
    """The results for one side, in trials with a saccade (`moved`) or in control trials."""

    side: str
    moved: bool
    channel: str
    times_ms: Floats  # (samples,) from the saccade's onset; in controls, from its mean onset
    average: Floats  # (samples,) in standard deviations of its own baseline
    trials: int
    average_peak: tuple[float, float]  # ms, and size in standard deviations
    extracted: Floats  # (trials in which FICAR found the spike, 2): ms and size


def study_saccades(recording: Recording, config: Config) -> list[SaccadeCondition]:
    """Return the results for each side, first with saccades and then for the controls.

    The list is empty without a frontal pair to time the eyes by, or without three posterior
    channels.
    """
    picks, rate_hz = config.picks_of(recording.stream), recording.stream.rate_hz
    columns = {x: c for x, c in zip(picks.ch_names, picks.columns, strict=True) if c is not None}
    pair = next((pair for pair in EYE_PAIRS if set(pair) <= set(columns)), None)
    posterior = [x for x in columns if electrodes.angle_between(x, "Oz") < 1.2]  # radians: 69°
    if pair is None or len(posterior) < 3:
        return []
    samples = np.nan_to_num(recording.samples.astype(float))
    left, right = (samples[:, columns[name]] for name in pair)
    eyes = zero_phase(right - left, rate_hz, None, 40)  # horizontal EOG, low-passed at 40 Hz
    # Causal, so that the eyes' own voltage cannot be smeared to before they move.
    band_hz = (HIGH_PASS_HZ, min(LOW_PASS_HZ, 0.45 * rate_hz))
    band = signal.butter(2, band_hz, "bandpass", fs=rate_hz, output="sos")
    eeg = StreamFilter(band)(samples[:, [columns[x] for x in posterior]])
    trials, before = _trials(recording), round(BEFORE_S * rate_hz)
    # Keep the trials with room for an epoch before their start, t[0], and a reaction after it.
    trials = [t for t in trials if before <= t[0] < len(eyes) - REACTION_S[1] * rate_hz - 2]
    # Samples from a trial's start to its saccade. Controls take the mean, or 0.2 s without any.
    delays = {at: _saccade_onset(eyes[at:], side, rate_hz) for at, side, moved in trials if moved}
    usual = round(np.mean(list(delays.values()))) if delays else round(0.2 * rate_hz)
    found = []
    for moved, (side, site) in product((True, False), SITES.items()):
        ends = [at + delays.get(at, usual) for at, *kind in trials if kind == [side, moved]]
        if ends:
            channel = min(posterior, key=lambda x: electrodes.angle_between(x, site))
            epochs = np.array([eeg[end - before : end + 1] for end in ends])
            found.append(
                _condition(epochs, posterior.index(channel), rate_hz, side, moved, channel)
            )
    return found


def _trials(recording: Recording) -> list[tuple[int, str, bool]]:
    """Return each trial's first sample, its side, and whether the eyes were to move.

    The sample is a row of `recording.samples`. A `cue` marker says where to look, and a `target`
    marker on which side the light or tone is. In a control trial they differ.
    """
    times_s = dejitter(recording.stamps_s, recording.stream.rate_hz)
    found, cue, target = [], "", ""
    for time_s, text in recording.markers:
        kind, name = markers.split(text)
        if kind in (markers.CUE, markers.FREE):
            cue = target = name  # until a `target` marker says otherwise; `free` clears both
        elif kind == markers.TARGET:
            target = name
        elif text == markers.START and target in markers.COMMANDS:  # "left" or "right"
            found.append((int(np.searchsorted(times_s, time_s)), target, cue == target))
    return found


def _saccade_onset(eyes: Floats, side: str, rate_hz: float) -> int:
    """Return the samples until the saccade's onset, in an EOG that starts with the trial."""
    first, last = (round(s * rate_hz) for s in REACTION_S)
    # Signed so that a movement towards `side` is positive. COMMANDS[1] is "right".
    speed = np.diff(eyes[: last + 1]) * (1 if side == markers.COMMANDS[1] else -1)
    fastest = first + int(np.argmax(speed[first:]))
    # The onset is the sample after the last slow one before the top speed. The leading True adds
    # that 1 to the index, and gives 0 if no sample is slow.
    return int(np.flatnonzero(np.r_[True, speed[:fastest] < ONSET_SHARE * speed[fastest]])[-1])


def _condition(
    epochs: Floats, column: int, rate_hz: float, side: str, moved: bool, channel: str
) -> SaccadeCondition:
    """Analyse epochs, (trials, samples, channels), that end at the saccade's onset.

    The average is taken at `column`, the channel called `channel`. FICAR uses all channels.
    """
    times_ms = (np.arange(epochs.shape[1]) - epochs.shape[1] + 1) * 1000 / rate_hz  # ends at 0
    average = _z_score(epochs[:, :, column].mean(axis=0))
    near = np.flatnonzero(times_ms >= -1000 * LEAD_S)
    peak = near[np.argmax(abs(average[near]))]
    # As in the paper, each reference is an impulse, and they differ in its time.
    step = max(round(REFERENCE_EVERY_S * rate_hz), 1)
    places = np.flatnonzero(times_ms >= -1000 * SEARCH_S)[::-step]  # back from the onset
    references, extracted = np.eye(len(times_ms))[:, places], []
    for epoch in epochs:
        # (samples, references): each reference's component as |z|, from the earliest impulse on.
        sizes = abs(_z_score(epoch @ ficar(epoch, references, iterations=8)))[places.min() :]
        # The spike is the largest value of any component. It counts if within `LEAD_S` of the end.
        row = int(np.argmax(sizes.max(axis=1)))
        if (at := row + places.min()) >= near[0]:
            extracted.append((times_ms[at], sizes[row].max()))
    average_peak = (float(times_ms[peak]), float(abs(average[peak])))
    trials, peaks = len(epochs), np.array(extracted).reshape(-1, 2)
    return SaccadeCondition(side, moved, channel, times_ms, average, trials, average_peak, peaks)


def _z_score(values: Floats) -> Floats:
    return np.asarray((values - values.mean(axis=0)) / np.maximum(values.std(axis=0), 1e-12))

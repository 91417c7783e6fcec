"""Turns trials with nothing before or after them into the `Signal` that decoders read.

The filters and the resampler are the live front end's. Those are causal and need time to settle, so
each trial is first continued to either side. No trial has any effect on another.
"""

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.preprocessing.dsp.filters import GridResampler, StreamFilter, carriers
from fvep_speller.preprocessing.front_end import REJECT_UV, design_filter
from fvep_speller.preprocessing.quality import MAINS_HZ
from fvep_speller.preprocessing.signal import RATE_HZ, Signal, to_samples

# Added before a trial, for the high-pass to settle on a drift, and after it, for the filters' lag.
LEAD_S, TAIL_S = 2.0, 0.06
FITTED_S = 0.5  # at either end of a trial, from which its drift and hum are measured
USUAL_UV = 10.0  # the RMS to which the training trials are scaled


def filtered(samples: Floats, rate_hz: float) -> Floats:
    """Filter (samples, trials, channels), and resample it to 250 Hz in its own unit."""
    columns = samples.reshape(len(samples), -1)
    columns = columns - columns[0]
    lead = _continued(columns, round(LEAD_S * rate_hz), rate_hz)
    tail = _continued(columns[::-1], round(TAIL_S * rate_hz), rate_hz)[::-1]
    sections, delay_s = design_filter(rate_hz)
    passed = StreamFilter(sections)(np.concatenate([lead, columns, tail]))
    early = round(TAIL_S * rate_hz)  # samples of the lead that the resampler is given
    passed = passed[len(lead) - early :]
    times_s = (np.arange(len(passed)) - early) / rate_hz - delay_s
    begin, values, _ = GridResampler(RATE_HZ)(times_s, passed, np.ones((len(passed), 1), bool))
    return values[-begin:][: to_samples(len(samples) / rate_hz)].reshape(-1, *samples.shape[1:])


def usual_size(eeg: Floats) -> float:
    """Return the RMS of the median trial and channel of (samples, trials, channels)."""
    return float(np.median(eeg.std(axis=0)))


def signals_of(eeg: Floats, microvolts_per_unit: float) -> list[Signal]:
    """Return each trial of filtered (samples, trials, channels), beginning at sample 0."""
    trials_uv = np.ascontiguousarray(eeg.transpose(1, 0, 2)) * microvolts_per_unit
    return [Signal(0, uv, abs(uv) < REJECT_UV, np.zeros(len(uv))) for uv in trials_uv]


def _continued(columns: Floats, count: int, rate_hz: float) -> Floats:
    """Return `count` samples to come before (samples, columns).

    Offset, drift and mains hum go on as they are, and the rest is mirrored.
    """
    start = columns[: round(FITTED_S * rate_hz)]
    length = count + len(start)
    hum = carriers([hz for hz in MAINS_HZ if hz < rate_hz / 2], length, rate_hz)
    steady = np.vstack([np.ones(length), np.arange(length) / rate_hz, hum.real, hum.imag]).T
    fitted = steady @ (np.linalg.pinv(steady[count:]) @ start)
    mirrored = np.pad(np.arange(len(start)), (count, 0), "reflect")[:count]
    return np.asarray(fitted[:count] + (start - fitted[count:])[mirrored])

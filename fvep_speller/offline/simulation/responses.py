"""The five people of Lee 2008, Table 2, as waveforms at Oz."""

import numpy as np
from scipy.interpolate import CubicHermiteSpline

LENGTH_S = 0.33
# Latencies in ms, then amplitudes in uV, of onset N2, onset P2, offset N1 and offset P1.
TABLE_2: dict[str, tuple[tuple[float, ...], tuple[float, ...]]] = {
    "I": ((95.5, 127.8, 75.2, 108.3), (-1.13, 7.20, -1.35, 1.68)),
    "II": ((82.3, 125.2, 72.2, 109.3), (-2.08, 4.69, -1.12, 1.34)),
    "III": ((74.1, 121.3, 81.8, 118.7), (-3.24, 7.19, -1.47, 3.74)),
    "IV": ((78.2, 118.9, 78.6, 112.1), (-2.20, 1.67, -0.41, 1.84)),
    "V": ((92.6, 123.4, 72.9, 120.4), (-1.34, 6.66, -1.89, 2.21)),
}


def response(person: str, is_onset: bool) -> CubicHermiteSpline:
    """Microvolts against seconds; NaN outside the response.

    The table gives a valley and a peak. The late trough after them is this model's own.
    """
    latencies_ms, sizes_uv = TABLE_2[person]
    pair = slice(0, 2) if is_onset else slice(2, 4)
    (valley_ms, peak_ms), (valley_uv, peak_uv) = latencies_ms[pair], sizes_uv[pair]
    times_ms = np.array([0, valley_ms - 35, valley_ms, peak_ms, peak_ms + 60, LENGTH_S * 1000])
    values_uv = [0, 0, valley_uv, peak_uv, -0.25 * peak_uv, 0]
    return CubicHermiteSpline(times_ms / 1000, values_uv, np.zeros(6), extrapolate=False)

"""Which key of `ssvep` flickers how fast."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations

from fvep_speller.keyboard.layout import Layout

LIMITS_HZ = (5.0, 45.0)
LEAST_APART_HZ = 0.1
# Above the alpha rhythm, and within an octave so that no key is another's harmonic.
USUAL_HZ = (13.0, 24.0)
# Joint frequency and phase modulation (Nakanishi et al. 2018): 40 keys from 8 to 15.8 Hz.
JOINT_HZ, JOINT_APART_HZ, JOINT_STEP_RAD = (8.0, 15.8), 0.2, 0.35 * math.pi


def phases_for(frequencies_hz: Sequence[float]) -> tuple[float, ...]:
    """In radians: each frequency is a fixed step ahead of the next lower one."""
    ranks = map(sorted(frequencies_hz).index, frequencies_hz)
    return tuple(round(rank * JOINT_STEP_RAD % math.tau, 4) for rank in ranks)


def frequencies_for(
    layout: Layout, given: Mapping[str, float], code: str = ""
) -> tuple[float, ...]:
    """By a key's number on its page; later pages use the first one's. Raises ValueError."""
    count = max(len(page.keys) for page in layout.pages)
    if not given:
        low_hz, high_hz = JOINT_HZ if code == "jfpm" else USUAL_HZ
        apart_hz = min(1.5, (high_hz - low_hz) / (count - 1))
        apart_hz = max(apart_hz, JOINT_APART_HZ) if code == "jfpm" else apart_hz
        # In strides, so that keys next to each other are far apart in frequency.
        order = sorted(range(count), key=lambda i: (i % 3, i))
        return tuple(round(low_hz + apart_hz * order.index(i), 3) for i in range(count))
    names = [name.lower() for name in layout.home.names]
    given = {name.lower(): hz for name, hz in given.items()}
    if unknown := [name for name in given if name not in names]:
        raise ValueError(f"the layout's first page has no key {', '.join(unknown)}")
    if missing := [name for name in names if name not in given]:
        raise ValueError(f"give one for {', '.join(missing[:12])} too, or leave them all out")
    if count > len(names):
        raise ValueError("a later page has more keys than the first; leave the frequencies out")
    for name, hz in given.items():
        if not LIMITS_HZ[0] <= hz <= LIMITS_HZ[1]:
            raise ValueError(f"{name} should be {LIMITS_HZ[0]:g} to {LIMITS_HZ[1]:g} Hz")
    for first, second in combinations(names, 2):
        if abs(given[first] - given[second]) < LEAST_APART_HZ - 1e-9:
            raise ValueError(
                f"{first} and {second} cannot be told apart; keep {LEAST_APART_HZ} Hz between them"
            )
    return tuple(given[name] for name in names)

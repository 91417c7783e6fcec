"""Steady-state VEP: each target's light is a sinusoid with a frequency or phase of its own."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any, Self

import numpy as np

from fvep_speller.core.targets import ASLEEP, TargetPage, Targets
from fvep_speller.paradigms.base import Paradigm, Sines
from fvep_speller.paradigms.codes import Code, Sine

LIMITS_HZ = (5.0, 45.0)  # the range of frequencies that a config may give
LEAST_APART_HZ = 0.1  # the least difference between two of those, unless they are the same
LEAST_APART_RAD = 0.5  # the least difference between the phases of keys that share a frequency
# The default range: above the alpha rhythm, and within an octave so no key is another's harmonic.
USUAL_HZ = (13.0, 24.0)
# Joint frequency and phase modulation (Nakanishi et al. 2018): 40 keys from 8 to 15.8 Hz.
JOINT_HZ, JOINT_APART_HZ, JOINT_STEP_RAD = (8.0, 15.8), 0.2, 0.35 * math.pi


class SteadyStateVep(Paradigm):
    """The `ssvep` paradigm. With `code: jfpm` (joint frequency and phase), phases differ too."""

    name, default_decoder, has_edges = "ssvep", "fbcca", False
    own_codes, own_settings = ("jfpm",), ("frequencies", "phases")

    def completed(self, targets: Targets, sines: Sines, decoder: str, settings: Any) -> Self:
        """Return it with each target's frequency and phase: the config's, or else defaults."""
        if sines.frequencies_hz:
            hz = _frequencies(targets, sines.frequencies_hz)
        else:
            hz = _spread(targets.most, self.code)
        phases_rad = phases_for(hz) if self.code == "jfpm" else (0.0,) * len(hz)
        if sines.phases_rad:
            given = _by_number(targets, sines.phases_rad)
            phases_rad = tuple(given.get(i, 0.0) for i in range(len(hz)))
        if sines.frequencies_hz:
            _check_apart(targets, hz, phases_rad)
        return replace(self, frequencies_hz=hz, phases_rad=phases_rad)

    def start(self, names: Sequence[str], refresh_hz: float, rng: np.random.Generator) -> Code:
        """Return a sinusoid for each target (key), at its frequency and phase."""
        frequencies_hz = dict(zip(names, self.frequencies_hz, strict=False))
        return Sine(frequencies_hz, refresh_hz, self.phases_rad[: len(names)])

    @property
    def title(self) -> str:
        return "sinusoids with phases" if self.code == "jfpm" else "sinusoids"

    def described(self, count: int, refresh_hz: float) -> str:
        hz = sorted(self.frequencies_hz[:count])
        return f"{self.title} (at {', '.join(f'{x:.4g}' for x in hz)} Hz)"

    @property
    def needs_fixed_count(self) -> bool:
        return True

    def recalibration_note(self, decoder: str) -> str:
        """Return a note if changing to or from `trca` would change the default frequencies."""
        count = len(self.frequencies_hz)
        is_default = tuple(self.frequencies_hz) == _spread(count, self.code)
        if is_default and (decoder == "trca") != (self.code == "jfpm"):
            return " It has other frequencies, so calibrate again once it is set."
        return ""

    def to_cue(self, page: TargetPage, count: int, rng: np.random.Generator) -> list[str]:
        """With `jfpm`, spread the cues evenly over the frequencies, to interpolate between them."""
        if self.code != "jfpm" or len(page.names) <= count:
            return super().to_cue(page, count, rng)
        rising = np.array(page.names)[np.argsort(self.frequencies_hz[: len(page.names)])]
        places = np.linspace(0, len(rising) - 1, count).round().astype(int)
        return [str(name) for name in rng.permutation(rising[places])]


def phases_for(frequencies_hz: Sequence[float]) -> tuple[float, ...]:
    """Return `jfpm` phases in radians: each frequency is a fixed step ahead of the next lower."""
    ranks = map(sorted(frequencies_hz).index, frequencies_hz)
    return tuple(round(rank * JOINT_STEP_RAD % math.tau, 4) for rank in ranks)


def _spread(count: int, code: str) -> tuple[float, ...]:
    """Return the default frequencies, by target number."""
    low_hz, high_hz = JOINT_HZ if code == "jfpm" else USUAL_HZ
    apart_hz = min(1.5, (high_hz - low_hz) / (count - 1))
    apart_hz = max(apart_hz, JOINT_APART_HZ) if code == "jfpm" else apart_hz
    # In strides of three, so that neighbouring targets are far apart in frequency.
    order = sorted(range(count), key=lambda i: (i % 3, i))
    return tuple(round(low_hz + apart_hz * order.index(i), 3) for i in range(count))


def _by_number(targets: Targets, given: Mapping[str, float]) -> dict[int, float]:
    """Return the config's values by target number; later pages use the first page's."""
    names = [name.lower() for name in targets.home.names]
    if unknown := [name.lower() for name in given if name.lower() not in names]:
        raise ValueError(f"the layout's first page has no key {', '.join(unknown)}")
    return {names.index(name.lower()): value for name, value in given.items()}


def _frequencies(targets: Targets, given: Mapping[str, float]) -> tuple[float, ...]:
    """Return the config's frequencies by target number."""
    names, known = [name.lower() for name in targets.home.names], _by_number(targets, given)
    if missing := [name for i, name in enumerate(names) if i not in known]:
        raise ValueError(f"give one for {', '.join(missing[:12])} too, or leave them all out")
    if targets.most > len(names):
        raise ValueError("a later page has more keys than the first; leave the frequencies out")
    for i, hz in known.items():
        if not LIMITS_HZ[0] <= hz <= LIMITS_HZ[1]:
            raise ValueError(f"{names[i]} should be {LIMITS_HZ[0]:g} to {LIMITS_HZ[1]:g} Hz")
    return tuple(known[i] for i in range(len(names)))


def _check_apart(targets: Targets, hz: Sequence[float], phases_rad: Sequence[float]) -> None:
    """Raise ValueError unless every two keys differ enough in frequency, or else in phase."""
    names = [name.lower() for name in targets.home.names]
    sleeping = max((len(page.names) for page in targets.pages if page.name == ASLEEP), default=0)
    awake = (page.targets for page in targets.pages if page.name != ASLEEP)
    calling = {i for page in awake for i, target in enumerate(page) if target.role == "help"}
    for i, j in combinations(range(len(names)), 2):
        if abs(hz[i] - hz[j]) >= LEAST_APART_HZ - 1e-9:
            continue
        apart_rad = abs(math.remainder(phases_rad[i] - phases_rad[j], math.tau))
        if hz[i] != hz[j] or apart_rad < LEAST_APART_RAD - 1e-9:
            raise ValueError(
                f"{names[i]} and {names[j]} cannot be told apart; keep {LEAST_APART_HZ} Hz between "
                f"them, or give them one frequency and `phases` {LEAST_APART_RAD} or more apart"
            )
        if calling & {i, j}:
            raise ValueError(
                f"give {names[i]} and {names[j]} different frequencies: HELP flickers as one of "
                "them does, and a changed delay would turn it into the other"
            )
        if j < sleeping:
            raise ValueError(
                f"give {names[i]} and {names[j]} different frequencies: during sleep, the keys "
                "that wake and call flicker as these do, and are read by frequency alone"
            )

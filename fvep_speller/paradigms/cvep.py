"""Which keys are ON in each frame."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

import numpy as np

from fvep_speller.adapters.stimulus.geometry import with_border
from fvep_speller.adapters.stimulus.pacing import nominal_hz
from fvep_speller.core import markers
from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.keyboard.layout import Layout

if TYPE_CHECKING:  # the stimulus process starts faster without it
    from fvep_speller.config.model import Config

STATE_FRAMES_AT_60_HZ = (7, 21)  # Lee 2006
# Six changes then take a second, so not even the one that ends the flicker can be a seventh in it.
GENTLE_STATE_S = (0.2, 0.35)
# Cabrera Castillos et al. 2023: flashes of 50 ms, two to four a second. Gentle ones keep to three.
# Their length varies about that, or calibration could not tell the onset's response from the
# offset's, and a flash that a dropped frame lengthens would look like another delay.
BURST_S, BURST_APART_S, GENTLE_APART_S = (0.033, 0.067), (0.25, 0.5), (0.36, 0.55)
FLASH_HZ = 2.0  # Lee 2006
BITS_PER_S = 60
LEAST_SHIFT = 4  # Bin 2009


class Code(Protocol):
    def next_frame(self, dropped: int) -> Bools | Floats:
        """Each key ON or OFF, or its level from 0 to 1, after a frame `dropped` frames late."""


class RandomFlicker:
    """Lee's independent random ON and OFF durations. All keys begin OFF."""

    def __init__(
        self, keys: int, refresh_hz: float, rng: np.random.Generator, gentle: bool = False
    ) -> None:
        self._rng = rng
        self._shortest, self._longest = (round(n * refresh_hz / 60) for n in STATE_FRAMES_AT_60_HZ)
        if gentle:
            self._shortest, self._longest = (
                math.ceil(s * refresh_hz - 1e-6) for s in GENTLE_STATE_S
            )
        self._on: Bools = np.zeros(keys, bool)
        self._changed = np.zeros(keys, bool)
        self._left = rng.integers(1, self._longest + 1, keys)

    def next_frame(self, dropped: int) -> Bools:
        # A key that changed in the late frame began its state late too, so it has lost nothing.
        self._left -= 1 + dropped * ~self._changed
        self._changed = self._left <= 0
        self._on = self._on ^ self._changed
        count = int(self._changed.sum())
        self._left[self._changed] = self._rng.integers(self._shortest, self._longest + 1, count)
        return self._on


class Bursts:
    """Short flashes at random times, independent from key to key."""

    def __init__(
        self, keys: int, refresh_hz: float, rng: np.random.Generator, gentle: bool = False
    ) -> None:
        self._rng = rng
        self._shortest, self._longest = (max(round(s * refresh_hz), 1) for s in BURST_S)
        apart_s = GENTLE_APART_S if gentle else BURST_APART_S
        self._soonest, self._latest = (math.ceil(s * refresh_hz - 1e-6) for s in apart_s)
        self._lit = np.full(keys, self._longest)  # the frames of each key's last flash
        self._ages = self._lit.copy()  # and those since it began
        self._due = self._lit + rng.integers(1, self._latest + 1, keys)

    def next_frame(self, dropped: int) -> Bools:
        # As in `RandomFlicker`, a flash that began in the late frame has lost nothing.
        self._ages += 1 + dropped * (self._ages > 0)
        begun = self._ages >= self._due
        self._ages[begun] = 0
        self._due[begun] = self._rng.integers(self._soonest, self._latest + 1, int(begun.sum()))
        self._lit[begun] = self._rng.integers(self._shortest, self._longest + 1, int(begun.sum()))
        return np.asarray(self._ages < self._lit)


class SingleFlash:
    """The calibration flash: ON for the first half of each period."""

    def __init__(self, refresh_hz: float) -> None:
        self._period = round(nominal_hz(refresh_hz) / FLASH_HZ)
        self._frame = -1

    def next_frame(self, dropped: int) -> Bools:
        self._frame += 1 + dropped
        return np.array([self._frame % self._period < self._period / 2])


def file_codes(rows: Sequence[str], keys: int) -> Bools:
    """The first rows of a code file, as (keys, bits)."""
    return np.asarray(np.array([list(row) for row in rows[:keys]]) == "1")


class Cycle:
    """Fixed (keys, bits) codes, repeated. A frame shows the bit that is due at its middle."""

    def __init__(self, bits: Bools, frames_a_bit: float) -> None:
        self._bits, self._frames_a_bit = bits.T, frames_a_bit
        self._frame = -1

    def next_frame(self, dropped: int) -> Bools:
        self._frame += 1 + dropped
        bit = int((self._frame + 0.5) / self._frames_a_bit)
        return np.asarray(self._bits[bit % len(self._bits)])


class Sine:
    """Levels from the time at which each frame will be seen. The first flip is time zero."""

    def __init__(
        self, frequencies_hz: Sequence[float], refresh_hz: float, phases_rad: Sequence[float] = ()
    ) -> None:
        self._phases_rad = np.array(phases_rad or 0.0)
        self._hz, self._period_s = np.array(frequencies_hz), 1 / refresh_hz
        self._first_s: float | None = None
        self._next_s = 0.0

    def flipped(self, flip_s: float) -> None:
        """Follow the real flips, since the measured refresh rate is never exact."""
        self._first_s = flip_s if self._first_s is None else self._first_s
        self._next_s = flip_s - self._first_s + self._period_s

    def next_frame(self, dropped: int) -> Floats:
        return np.asarray(
            0.5 + 0.5 * np.sin(2 * np.pi * self._hz * self._next_s + self._phases_rad)
        )


def gold_codes(keys: int) -> Bools:
    """Each bit is followed by its opposite, so no state lasts more than two: all flicker alike."""
    degree, step = (6, 5) if keys <= 63 else (7, 3)  # every `step`th bit gives the preferred pair
    first = _m_sequence(degree)
    second = first[np.arange(len(first)) * step % len(first)]
    codes = np.array([first ^ np.roll(second, shift) for shift in range(keys)])
    return np.stack([codes, ~codes], axis=-1).reshape(keys, -1)


def shifted_m_sequences(keys: int) -> Bools:
    """One sequence, long enough for LEAST_SHIFT bits a key. For 16 keys it is Bin's, of 63 bits."""
    sequence = _m_sequence(max((LEAST_SHIFT * keys - 1).bit_length(), 6))
    shift = max(len(sequence) // keys, LEAST_SHIFT)
    return np.array([np.roll(sequence, key * shift) for key in range(keys)])


def _m_sequence(degree: int) -> Bools:
    from scipy.signal import max_len_seq  # slow to import, and random flicker does without

    return np.asarray(max_len_seq(degree)[0], bool)


@dataclass(frozen=True)
class Flicker:
    """All that decides the codes."""

    paradigm: str = "fvep"
    code: str = "gold"
    gentle: bool = False
    border: bool = False
    switch: str = ""
    frequencies_hz: Sequence[float] = ()  # by a key's number; for `level`, of its light
    phases_rad: Sequence[float] = ()
    rows: Sequence[str] = ()  # of a code file, by a key's number

    @classmethod
    def of(cls, config: "Config") -> "Flicker":
        from fvep_speller.decoding.switch.level import FREQUENCY_HZ

        frequencies_hz = (FREQUENCY_HZ,) if config.switch == "level" else config.frequencies_hz
        return cls(
            config.paradigm,
            config.code,
            config.gentle,
            config.border,
            config.switch,
            frequencies_hz,
            config.phases_rad,
            config.code_file or (),
        )

    def as_shown(self, layout: Layout) -> Layout:
        return (
            Layout(tuple(with_border(page)[0] for page in layout.pages)) if self.border else layout
        )

    def objection(self, refresh_hz: float) -> str:
        """Why a screen of this rate cannot show it, if it cannot."""
        if (highest_hz := max(self.frequencies_hz, default=0)) < 0.495 * refresh_hz:
            return ""
        return (
            f"A screen of {refresh_hz:.4g} Hz cannot show {highest_hz:g} Hz: keep `frequencies` "
            f"below {0.495 * refresh_hz:.1f} Hz, or use a faster screen."
        )

    def warning(self, refresh_hz: float) -> str:
        """Why a code file's flicker may not be what was meant, on a screen of this rate."""
        if self.rows and len(self.rows) > 2 * len(self.rows[0]):
            return (
                f"The code file has {len(self.rows)} rows of only {len(self.rows[0])} bits. If "
                "each key's code is a column, transpose the file."
            )
        if self.code != "file" or (rate_hz := nominal_hz(refresh_hz)) % BITS_PER_S == 0:
            return ""
        change = "some are left out" if rate_hz < BITS_PER_S else "they differ in length"
        return (
            f"The code file's bits run at {BITS_PER_S} a second, so on a screen of {rate_hz:g} Hz "
            f"{change}. To show them exactly, set the screen to 60 or 120 Hz."
        )

    def opening(self, keys: Sequence[str]) -> list[str]:
        """The markers of the first frame."""
        table = dict(zip([self.switch] if self.switch else keys, self.frequencies_hz, strict=False))
        phases = dict(zip(keys, self.phases_rad, strict=False)) if any(self.phases_rad) else {}
        tables = {markers.FREQUENCIES: table, markers.PHASES: phases}
        return [*(markers.with_table(kind, x) for kind, x in tables.items() if x), markers.START]

    def start(self, keys: Sequence[str], refresh_hz: float, rng: np.random.Generator) -> Code:
        if self.paradigm in ("ssvep", "switch"):
            return Sine(self.frequencies_hz[: len(keys)], refresh_hz, self.phases_rad[: len(keys)])
        refresh_hz = nominal_hz(refresh_hz)
        if self.paradigm == "fvep":
            return RandomFlicker(len(keys), refresh_hz, rng, self.gentle)
        if self.code == "burst":
            return Bursts(len(keys), refresh_hz, rng, self.gentle)
        if self.code == "file":  # a lab's codes keep their pace, though bits then vary in length
            return Cycle(file_codes(self.rows, len(keys)), refresh_hz / BITS_PER_S)
        codes = gold_codes if self.code == "gold" else shifted_m_sequences
        return Cycle(codes(len(keys)), max(round(refresh_hz / BITS_PER_S), 1))


def edge_markers(keys: Sequence[str], before: Bools | Floats, after: Bools | Floats) -> list[str]:
    """A sinusoid has no edges."""
    if before.dtype != bool or after.dtype != bool:
        return []
    return [
        markers.tag(markers.ONSET if after[i] else markers.OFFSET, keys[i])
        for i in np.flatnonzero(before != after)
    ]


def played(
    code: Code, keys: Sequence[str], refresh_hz: float
) -> Iterator[tuple[Bools | Floats, list[str]]]:
    """Each frame's levels and markers on a screen that drops none."""
    shown: Bools | Floats = np.zeros(len(keys), bool)
    for frame in itertools.count():
        before, shown = shown, code.next_frame(0)
        if isinstance(code, Sine):
            code.flipped(frame / refresh_hz)
        yield shown, edge_markers(keys, before, shown)

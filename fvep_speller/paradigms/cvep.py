"""Code-modulated VEP: Gold codes, shifts of an m-sequence, bursts, or a lab's own code file.

A *target* is a key's patch of light.
"""

import math
import zlib
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any, Self

import numpy as np

from fvep_speller.core.arrays import Bools
from fvep_speller.core.targets import Targets
from fvep_speller.paradigms.base import Paradigm, Sines
from fvep_speller.paradigms.codes import Code, Cycle, nominal_hz

BITS_PER_S = 60
LEAST_SHIFT = 4  # bits between two targets' shifts of an m-sequence (Bin 2009)
DELAY_SPAN_BITS = 22  # the 368 ms of delays that the decoders search
# Bursts (Cabrera Castillos et al. 2023) are flashes of 50 ms, two to four a second. Gentle ones
# keep to three. Their length varies, or calibration could not tell the onset's response from the
# offset's, and a flash that a dropped frame lengthens would look like another delay.
BURST_S, BURST_APART_S, GENTLE_APART_S = (0.033, 0.067), (0.25, 0.5), (0.36, 0.55)


class CodeVep(Paradigm):
    """The `cvep` paradigm. Its `code` is "gold", "m-sequence", "burst" or "file"."""

    name, default_decoder = "cvep", "sequential"
    own_codes, own_settings = ("burst",), ("code_file",)

    def completed(self, targets: Targets, sines: Sines, decoder: str, settings: Any) -> Self:
        """Return it with `has_shifted_codes` set: whether a delay could mimic another target."""
        is_shifted = has_close_shifts(self.rows[: targets.most]) or self.code == "m-sequence"
        return replace(self, has_shifted_codes=is_shifted)

    def start(self, names: Sequence[str], refresh_hz: float, rng: np.random.Generator) -> Code:
        """Return random bursts, or else a repeating cycle of bits for each target."""
        refresh_hz = nominal_hz(refresh_hz)
        if self.code == "burst":
            return Bursts(len(names), refresh_hz, rng, self.gentle)
        if self.code == "file":  # a lab's codes keep their pace, though bits then vary in length
            return Cycle(file_codes(self.rows, len(names)), refresh_hz / BITS_PER_S)
        codes = gold_codes if self.code == "gold" else shifted_m_sequences
        return Cycle(codes(len(names)), max(round(refresh_hz / BITS_PER_S), 1))

    @property
    def title(self) -> str:
        if self.code == "file":
            return f"the codes of a file (checksum {zlib.crc32(' '.join(self.rows).encode()):08x})"
        bursts = "gentle bursts" if self.gentle else "bursts"
        return {"burst": bursts, "m-sequence": "shifts of an m-sequence"}.get(
            self.code, "Gold codes"
        )

    def described(self, count: int, refresh_hz: float) -> str:
        if isinstance(code := self.start([""] * count, refresh_hz, np.random.default_rng()), Cycle):
            bits_per_s = nominal_hz(refresh_hz) / code.frames_a_bit
            return f"{self.title} ({code.length} bits, repeated at {bits_per_s:g} bits/s)"
        spans_s = (BURST_S, GENTLE_APART_S if self.gentle else BURST_APART_S)
        length, apart = (
            f"{1000 * low_s:.0f} to {1000 * high_s:.0f} ms" for low_s, high_s in spans_s
        )
        return f"{self.title} (flashes of {length}, at random intervals of {apart})"

    @property
    def codes_repeat(self) -> bool:
        return self.code != "burst"

    @property
    def can_be_gentle(self) -> bool:
        return self.code == "burst"

    @property
    def can_have_border(self) -> bool:
        return self.code == "m-sequence"

    @property
    def needs_fixed_count(self) -> bool:
        return self.code == "m-sequence"

    @property
    def slower_setting(self) -> str:
        return super().slower_setting or ("slower codes" if self.rows else "`code: burst`")

    def warning(self, refresh_hz: float) -> str:
        """Warn of a code file that looks transposed, or whose bits do not fit the frames."""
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


class Bursts(Code):
    """Short flashes at random times, independent from target to target."""

    def __init__(
        self, count: int, refresh_hz: float, rng: np.random.Generator, gentle: bool = False
    ) -> None:
        self._rng = rng
        self._shortest, self._longest = (max(round(s * refresh_hz), 1) for s in BURST_S)
        apart_s = GENTLE_APART_S if gentle else BURST_APART_S
        self._soonest, self._latest = (math.ceil(s * refresh_hz - 1e-6) for s in apart_s)
        self._lit = np.full(
            count, self._longest
        )  # the length in frames of each target's last flash
        self._ages = self._lit.copy()  # frames since that flash began
        self._due = self._lit + rng.integers(1, self._latest + 1, count)

    def next_frame(self, dropped: int) -> Bools:
        # A flash that began in the late frame began late too, so it has lost no frame.
        self._ages += np.where(self._ages > 0, 1 + dropped, 1)
        begun = self._ages >= self._due
        self._ages[begun] = 0
        self._due[begun] = self._rng.integers(self._soonest, self._latest + 1, int(begun.sum()))
        self._lit[begun] = self._rng.integers(self._shortest, self._longest + 1, int(begun.sum()))
        return np.asarray(self._ages < self._lit)


def file_codes(rows: Sequence[str], count: int) -> Bools:
    """Return the first rows of a code file, as (count, bits)."""
    return np.asarray(np.array([list(row) for row in rows[:count]]) == "1")


def has_close_shifts(codes: Sequence[str]) -> bool:
    """Return whether one code is another's circular shift, by no more than a possible delay."""
    return any(
        b in a + a[:DELAY_SPAN_BITS] or a in b + b[:DELAY_SPAN_BITS]  # to the left, or the right
        for a, b in combinations(codes, 2)
    )


def gold_codes(count: int) -> Bools:
    """Return modulated Gold codes, as (count, bits).

    Each bit is followed by its opposite, so no state lasts over two bits and all look alike.
    """
    degree, step = (6, 5) if count <= 63 else (7, 3)  # every `step`th bit gives the preferred pair
    first = _m_sequence(degree)
    second = first[np.arange(len(first)) * step % len(first)]
    codes = np.array([first ^ np.roll(second, shift) for shift in range(count)])
    return np.stack([codes, ~codes], axis=-1).reshape(count, -1)


def shifted_m_sequences(count: int) -> Bools:
    """Return evenly spaced circular shifts of one m-sequence, as (count, bits).

    It is long enough for LEAST_SHIFT bits between targets: for 16 it is Bin 2009's, of 63 bits.
    """
    sequence = _m_sequence(max((LEAST_SHIFT * count - 1).bit_length(), 6))
    shift = max(len(sequence) // count, LEAST_SHIFT)
    return np.array([np.roll(sequence, i * shift) for i in range(count)])


def _m_sequence(degree: int) -> Bools:
    from scipy.signal import max_len_seq  # slow to import, and random flicker does without

    return np.asarray(max_len_seq(degree)[0], bool)

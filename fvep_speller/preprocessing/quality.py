"""Rates the contact of each electrode from its signal, in blocks of half a second."""

from collections import deque
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from fvep_speller.core.arrays import Bools, Floats

BLOCK_S = 0.5
MEMORY_BLOCKS = 6  # a channel's noise level is the median over this many blocks
RECOVERY_BLOCKS = 4  # the high-pass filter rings for about this long after a rail
NOISY_UV = 150.0  # a filtered standard deviation above this is noisy
NOISY_RATIO = 8.0  # so is this many times the median electrode's, if above NOISY_UV / 3
HUM_UV = 50.0  # mains amplitude before filtering
RAIL_UV = 1000.0  # a constant value this far from zero is the end of the amplifier's range
MAINS_HZ = (50.0, 60.0)


class ContactState(StrEnum):
    """The quality of one electrode's signal."""

    GOOD = "good"
    HUM = "hum"  # filtered out, so still usable, but a sign of poor contact
    NOISY = "noisy"
    FLAT = "flat"  # also a trigger or a counter: anything that does not wander as EEG does
    RAILED = "railed"
    MISSING = "missing"

    @property
    def usable(self) -> bool:
        return self in (ContactState.GOOD, ContactState.HUM)


@dataclass(frozen=True)
class Contact:
    """An electrode's state, filtered standard deviation and mains amplitude."""

    state: ContactState
    noise_uv: float = 0.0
    hum_uv: float = 0.0


def flat(raw: Floats) -> Bools:
    """Return a mask (channels,) of those in (samples, channels) that cannot be EEG.

    Such a channel is constant, steps between levels as a trigger does, or counts upwards.
    """
    steps = np.diff(raw, axis=0)
    # Over 70% of the steps equal the one before: the channel is constant or a ramp.
    even = np.mean(np.diff(steps, axis=0) == 0, axis=0) > 0.7
    return np.asarray(even | (steps >= 0).all(axis=0))


class ContactCheck:
    """Keeps each channel's `Contact` up to date, and the mask `usable` (channels,)."""

    def __init__(self, channels: int, rate_hz: float) -> None:
        self.block = round(BLOCK_S * rate_hz)  # samples
        self.contacts = (Contact(ContactState.GOOD),) * channels
        self.usable: Bools = np.ones(channels, bool)
        time_s = np.arange(self.block) / rate_hz
        taper = np.hanning(self.block)
        # (2, samples): times a block, it gives the complex amplitude at each mains frequency.
        self._mains = np.exp(2j * np.pi * np.outer(MAINS_HZ, time_s)) * 2 * taper / taper.sum()
        self._sizes: deque[Floats] = deque(maxlen=MEMORY_BLOCKS)  # each block's SD by channel, µV
        self._faults = [ContactState.GOOD] * channels  # each channel's last fault
        self._recovering = np.zeros(channels, int)  # blocks for which that is still reported

    def update(self, raw_uv: Floats, filtered_uv: Floats, present: Bools) -> None:
        """Rate the channels on one more block. Each argument is (samples, channels)."""
        arrived = present.any(axis=1)
        if arrived.mean() < 0.5:
            if not arrived.any():
                self.contacts = (Contact(ContactState.MISSING),) * len(self.contacts)
            return  # lost packets say nothing about the electrodes
        missing = present[arrived].mean(axis=0) < 0.5
        still = flat(raw_uv[arrived])
        self._sizes.append(filtered_uv[arrived].std(axis=0))
        size_uv = np.median(self._sizes, axis=0)
        alive = ~(missing | still)
        typical_uv = np.median(size_uv[alive]) if alive.any() else 0.0
        noisy = size_uv > min(NOISY_UV, max(NOISY_RATIO * typical_uv, NOISY_UV / 3))
        noisy |= self._sizes[-1] > 1.5 * NOISY_UV  # above any blink, so one block is enough
        hum_uv = abs(self._mains @ (raw_uv - raw_uv.mean(axis=0))).max(axis=0)
        self._recovering = np.where(alive, np.maximum(self._recovering - 1, 0), RECOVERY_BLOCKS)
        contacts = []
        for i in range(len(size_uv)):
            if not alive[i]:
                stuck = ContactState.RAILED if abs(raw_uv[-1, i]) > RAIL_UV else ContactState.FLAT
                self._faults[i] = ContactState.MISSING if missing[i] else stuck
            if self._recovering[i]:
                state = self._faults[i]
            elif noisy[i]:
                state = ContactState.NOISY
            else:
                state = ContactState.HUM if hum_uv[i] > HUM_UV else ContactState.GOOD
            contacts.append(Contact(state, float(size_uv[i]), float(hum_uv[i])))
        self.contacts = tuple(contacts)
        self.usable = np.array([contact.state.usable for contact in contacts])

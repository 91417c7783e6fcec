"""Find a recording's trigger channels, and turn their levels into event codes.

This handles pulses and held codes, resting levels other than 0, lines that are always high, and
bits that do not all switch in the same sample.

A trigger channel is one in `eeg.triggers`, or else one called `Status`, `STI 014`, `stim`,
`Trigger`, `TRG`, `Marker`, `Event`, `TTL` or the like. Each step to another level is an event,
unless it leads to the resting level or to -1. So a code that is held and sent again cannot be seen.
Bits that change up to three samples apart make one code, at the first of them.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.preprocessing.channels import StreamDescription, column_names, find_column

_NAME = re.compile(
    r"(eeg|event|stim|hardware|digital|dig)?"
    r"(sti|stim|stimulus|stimulation|status|trig|trigger|trg|mrk|marker|event|ttl|din)"
    r"s?(channel|code|id|value|valueint|hardware|in|input)?\d*"
)
_KINDS = ("stim", "trig", "trigger", "triggers", "trg", "marker", "markers", "event", "events")
_COMBINED = ("sti014", "sti101")  # Neuromag's channels that combine its single trigger lines
LONGEST_EDGE = 3  # samples in which the bits of one code may change
NO_VALUE = -1  # what some programs send between codes, or before the first
MOST_CHANGES_HZ = 65.0  # more than one pulse per frame means noise or a sensor, not codes


class TriggerCode(NamedTuple):
    """An event on a trigger channel: the index of its first sample, and its code as text."""

    sample: int
    text: str


def is_trigger(label: str, kind: str = "") -> bool:
    """Return whether a channel's label or type marks it as a trigger channel."""
    return bool(_NAME.fullmatch(_normalize(label))) or kind.lower() in _KINDS


def trigger_columns(stream: StreamDescription, named: Sequence[str]) -> list[int]:
    """Return the columns that the config has `named`, or else those that look like triggers."""
    names = column_names(stream)
    if named:
        return [find_column(name, names, "eeg.triggers") for name in named]
    found = [i for i, each in enumerate(zip(names, stream.kinds, strict=True)) if is_trigger(*each)]
    return [i for i in found if _normalize(names[i]) in _COMBINED][:1] or found


def as_triggers(stream: StreamDescription, columns: Sequence[int]) -> StreamDescription:
    """Return the stream with those columns typed `stim`, so that they are not taken for EEG."""
    kinds = tuple("stim" if i in columns else x for i, x in enumerate(stream.kinds))
    return replace(stream, kinds=kinds)


def find_all_codes(
    stream: StreamDescription, samples: Floats, columns: Sequence[int], notes: list[str]
) -> list[TriggerCode]:
    """Return the sorted events on the trigger `columns` of `samples`, (samples, channels).

    Single lines called `STI 001`, `STI 002` and so on are combined as the bits of one code.
    """
    names, values = [column_names(stream)[i] for i in columns], samples[:, list(columns)]
    if len(names) > 1 and all(re.fullmatch(r"sti0\d\d", _normalize(name)) for name in names):
        is_high = values > np.nanmin(values, axis=0)
        names, values = ["STI"], is_high @ 2.0 ** np.array([[int(x[-2:]) - 1] for x in names])
    found = set()
    for name, channel in zip(names, values.T, strict=True):
        found.update(find_codes(channel, stream.rate_hz, name, notes))
    return sorted(found)


def find_codes(values: Floats, rate_hz: float, name: str, notes: list[str]) -> list[TriggerCode]:
    """Return an event for each step of one channel, up or down, to a level that is not its rest.

    `values` has shape (samples,). Warnings about the channel called `name` are added to `notes`.
    """
    levels = _levels(values, name)
    starts: Ints = np.flatnonzero(np.r_[True, np.diff(levels) != 0])
    if len(starts) > 2 * MOST_CHANGES_HZ * len(levels) / rate_hz + 4:
        notes.append(
            f"The channel {name} changes too often to hold codes, so it gives no events. "
            "eeg.triggers names the channels that do."
        )
        return []
    held = levels[starts]
    for longest in range(1, LONGEST_EDGE):
        starts, held = _drop_transitions(starts, held, len(levels), longest)
    lengths = np.diff(starts, append=len(levels))
    resting = _resting(held, lengths)
    is_event = (held != resting) & (held != NO_VALUE)
    # The level at the start of the recording is no event, unless it is a pulse.
    is_event[0] &= len(held) > 1 and held[0] != 0 and held[1] == resting and lengths[0] < rate_hz
    fixed = _fixed_bits(held, resting)
    codes = held[is_event] - fixed
    if len(codes) and (resting or fixed):
        taken = "is taken off its codes" if fixed else "is no event"
        notes.append(f"The channel {name} rests at {resting or fixed:.10g}, which {taken}.")
    return [
        TriggerCode(int(at), number_text(x)) for at, x in zip(starts[is_event], codes, strict=True)
    ]


def number_text(value: float) -> str:
    """Format a code, without a decimal point if it is whole."""
    return f"{value:.10g}" if value == round(value) else f"{value:.6g}"


def _levels(values: Floats, name: str) -> Floats:
    """Return a channel's values as clean levels, rounded if all are nearly whole numbers.

    A missing value is 0. But if most values are present, it was lost, and repeats the one before.
    """
    is_known = abs(values) < 2**53
    if is_known.mean() > 0.5:
        values = values[np.maximum.accumulate(np.where(is_known, np.arange(len(values)), 0))]
    levels = np.where(abs(values) < 2**53, values, 0).astype(float)
    if 0 < abs(levels).max() < 0.07:  # whole numbers that were taken for microvolts
        levels *= 1e6
    if abs(levels - np.round(levels)).max() < 0.2:
        levels = np.round(levels)
    return (
        levels % 2**16 if _normalize(name) == "status" and NO_VALUE not in levels else levels
    )  # BioSemi's own bits are above


def _drop_transitions(starts: Ints, held: Floats, count: int, longest: int) -> tuple[Ints, Floats]:
    """Drop transitional levels, in which only some bits of the next code have switched yet.

    `starts` and `held` give the first sample and the value of each level, in a channel of `count`
    samples; both are returned. A transitional level lasts at most `longest` samples.
    """
    lengths, kept = np.diff(starts, append=count), np.ones(len(starts), bool)
    steady, starts = np.flatnonzero(lengths > longest), starts.copy()
    between = starts[steady[1:]] - starts[steady[:-1] + 1]  # samples between steady levels
    is_short = (np.diff(steady) > 1) & (between <= LONGEST_EDGE)
    for before, after in zip(steady[:-1][is_short], steady[1:][is_short], strict=True):
        old, new = int(held[before]), int(held[after])
        if all(x == int(x) and not (int(x) ^ old) & ~(old ^ new) for x in held[before + 1 : after]):
            kept[before + 1 : after], starts[after] = False, starts[before + 1]
    return starts[kept], held[kept]


def _resting(held: Floats, lengths: Ints) -> float:
    """Return the level that the channel keeps returning to; 0 if each code lasts until the next."""
    levels, index, visits = np.unique(held, return_inverse=True, return_counts=True)
    shares = np.bincount(index, lengths) / lengths.sum()
    if len(levels) == 2 and held[0] == 0:
        return 0.0
    for i in (int(np.argmax(shares)), index[0]):
        is_usual = shares[i] > 0.75 or (i == index[0] and (len(levels) > 2 or shares[i] > 0.5))
        if is_usual and visits[i] >= 0.45 * len(held):
            return float(levels[i])
    return 0.0


def _fixed_bits(held: Floats, resting: float) -> int:
    """Return the bits that are high all the time, and so are no part of a code."""
    if not len(held) or (held != np.round(held)).any():
        return 0
    always = int(np.bitwise_and.reduce(held.astype(np.int64)))
    is_base = always == resting and abs(always) >= 16
    # Held codes have no resting level, so only the highest bits can be told from a code's.
    return always if is_base or (not resting and always == held[0] and always >= 2**15) else 0


def _normalize(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())

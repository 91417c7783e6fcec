"""Typing speed in the units of the field."""

import math

from fvep_speller.core.errors import UsageError


def itr_bits_per_min(keys: int, accuracy: float, seconds_per_selection: float) -> float:
    """Wolpaw's information transfer rate (Lee 2008, equations 1 and 2); 0 at or below chance."""
    if keys < 2 or not 0 <= accuracy <= 1 or seconds_per_selection <= 0:
        raise UsageError(
            "A rate needs 2 or more keys, an accuracy from 0 to 1, and a time above 0."
        )
    if accuracy <= 1 / keys:
        return 0.0
    bits = math.log2(keys) + accuracy * math.log2(accuracy)
    if accuracy < 1:
        bits += (1 - accuracy) * math.log2((1 - accuracy) / (keys - 1))
    return bits * 60 / seconds_per_selection

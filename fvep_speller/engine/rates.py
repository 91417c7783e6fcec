"""Typing speed in the units of the field."""

import math


def itr_bits_per_min(keys: int, accuracy: float, seconds_per_selection: float) -> float:
    """Wolpaw's information transfer rate (Lee 2008, equations 1 and 2); 0 at or below chance."""
    if accuracy <= 1 / keys:
        return 0.0
    bits = math.log2(keys) + accuracy * math.log2(accuracy)
    if accuracy < 1:
        bits += (1 - accuracy) * math.log2((1 - accuracy) / (keys - 1))
    return bits * 60 / seconds_per_selection

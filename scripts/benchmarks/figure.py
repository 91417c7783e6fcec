"""A measured number and its target."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    at_least: float = -math.inf
    at_most: float = math.inf

    @property
    def met(self) -> bool:
        return self.at_least <= self.value <= self.at_most

    def __str__(self) -> str:
        bounds = (("at least", self.at_least), ("at most", self.at_most))
        target = "".join(f" ({words} {x:g})" for words, x in bounds if math.isfinite(x))
        return f"{'ok   ' if self.met else 'SHORT'} {self.name}: {self.value:.3g}{target}"

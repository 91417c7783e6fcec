"""FastICA of successive windows, each fit starting from the last."""

from dataclasses import dataclass

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.preprocessing.dsp.ica import refine_rotation
from fvep_speller.preprocessing.dsp.spatial import whitener


@dataclass(frozen=True)
class Components:
    unmixing: Floats  # (components, working channels)
    maps: Floats  # (working channels, components)


class RunningIca:
    def __init__(self, first_iterations: int, later_iterations: int) -> None:
        self._iterations = (first_iterations, later_iterations)
        self._last: tuple[Bools, Floats] | None = None

    def fit(self, samples: Floats, covariance: Floats, working: Bools, keep: bool) -> Components:
        """Start from the last kept fit, if it was of the same channels."""
        white = whitener(covariance, floor=1e-5)
        start = self._last[1] if self._last and (self._last[0] == working).all() else None
        rotation = refine_rotation(samples @ white, start, self._iterations[start is not None])
        if not np.isfinite(rotation).all():
            rotation = np.eye(len(white))
        if keep:
            self._last = (working, rotation)
        return Components(rotation @ white, np.linalg.solve(white, rotation.T))

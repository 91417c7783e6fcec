"""Calibration: cued steps, their data, and the fitting that runs beside the session."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import Any

import numpy as np

from fvep_speller.conditioning.remap import Chunk
from fvep_speller.config.model import Config
from fvep_speller.engine.calibration import calibrate, is_clear
from fvep_speller.engine.profile import Profile
from fvep_speller.engine.recording import Recording
from fvep_speller.errors import SpellerError
from fvep_speller.markers import Marker
from fvep_speller.session.run import Run
from fvep_speller.session.steps import calibration_steps
from fvep_speller.session.tasks.cued import CuedSteps

FEWEST_KEYS = 6  # before it may end early
CHECK_EVERY_S = 5.0
LONGEST_FIT_S = 180.0


class Calibration(CuedSteps):
    """Its data is held in memory, so that it does not depend on room on the disk."""

    doing = "Calibrating"

    def __init__(
        self,
        config: Config,
        rng: np.random.Generator,
        compute: Callable[[Callable[[], Any]], Future[Any]],
    ) -> None:
        super().__init__(calibration_steps(config, rng))
        self._compute = compute
        self._data: dict[Run, tuple[list[Chunk], list[Marker]]] = {}
        self._check: Future[bool] | None = None
        self._check_at_s = self._fit_by_s = float("-inf")
        self._fit: Future[Profile] | None = None

    @property
    def label(self) -> str:
        return "Working out the result" if self.finished else super().label

    def collect(self, run: Run, chunks: list[Chunk], shown: list[Marker]) -> None:
        kept_chunks, kept_markers = self._data.setdefault(run, ([], []))
        kept_chunks += [] if self.finished else chunks
        kept_markers += shown

    def profile(self, config: Config, now_s: float) -> Profile | None:
        """Once there is one. Raises if the data cannot give one."""
        if self.finished:
            if self._fit is None:
                self._fit = self._compute(partial(calibrate, self._recordings(), config))
                self._fit_by_s = now_s + LONGEST_FIT_S
            if now_s > self._fit_by_s and not self._fit.done():
                raise SpellerError(
                    "Working out the calibration took too long: close other programs."
                )
            return self._fit.result() if self._fit.done() else None
        if self._check and self._check.done():
            check, self._check = self._check, None
            if not check.exception() and check.result():
                self._leave_out_later_keys()
        elif not self._check and self._may_shorten and now_s >= self._check_at_s:
            self._check_at_s = now_s + CHECK_EVERY_S
            self._check = self._compute(partial(is_clear, self._recordings(), config))
        return None

    @property
    def _may_shorten(self) -> bool:
        """Enough keys are done to judge the response, and there are more to leave out."""
        done = sum(step.is_key for step in self._steps[: self._index])
        return done >= FEWEST_KEYS and any(step.is_key for step in self._steps[self._index + 1 :])

    def _leave_out_later_keys(self) -> None:
        later = self._steps[self._index + 1 :]
        self._steps[self._index + 1 :] = [step for step in later if not step.is_key]

    def _recordings(self) -> list[Recording]:
        return [
            Recording.of_chunks("the calibration", run.source.stream, chunks, shown)
            for run, (chunks, shown) in self._data.items()
            if chunks
        ]

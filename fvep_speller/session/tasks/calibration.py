"""Calibration: cued steps that end early once the response is clear."""

from concurrent.futures import Future
from functools import partial

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.decoding.engine.calibration import calibrate, is_clear
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.paradigms.base import calibration_steps
from fvep_speller.session.tasks.collecting import Collecting, Compute

FEWEST_KEYS = 5  # before it is judged; the one under way is then the last


class Calibration(Collecting):
    doing = "Calibrating"

    def __init__(self, config: Config, rng: np.random.Generator, compute: Compute) -> None:
        super().__init__(calibration_steps(config, rng), compute)
        self._trial: Future[bool] | None = None
        self._tried_at = 0  # the step

    def profile(self, config: Config, now_s: float) -> Profile | None:
        """Once there is one. Raises if the data cannot give one."""
        if self.finished:
            profile: Profile | None = self._result_of(partial(calibrate, config=config), now_s)
            return profile
        if self._trial and self._trial.done():
            trial, self._trial = self._trial, None
            if not trial.exception() and trial.result():
                self._leave_out_later_keys()
        elif not self._trial and self._may_shorten and self._index > self._tried_at:
            self._trial, self._tried_at = self._start(partial(is_clear, config=config)), self._index
        return None

    @property
    def _may_shorten(self) -> bool:
        """Enough keys are done to judge the response, and there are more to leave out."""
        done = sum(step.is_key for step in self._steps[: self._index])
        return done >= FEWEST_KEYS and any(step.is_key for step in self._steps[self._index + 1 :])

    def _leave_out_later_keys(self) -> None:
        later = self._steps[self._index + 1 :]
        self._steps[self._index + 1 :] = [step for step in later if not step.is_key]

"""A live calibration: its guide, its data, and the fitting that runs beside the session."""

import time
from collections.abc import Callable
from concurrent.futures import Future

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.engine.calibration import calibrate, is_clear
from fvep_speller.engine.profile import Profile
from fvep_speller.engine.recording import Recording
from fvep_speller.session.background import in_background
from fvep_speller.session.guide import Guide
from fvep_speller.session.steps import calibration_steps

CHECK_EVERY_S = 5.0


class Calibrating:
    def __init__(self, config: Config) -> None:
        self.guide = Guide(calibration_steps(config, np.random.default_rng()))
        self.earlier: list[Recording] = []  # from takes that have ended
        self._check: Future[bool] | None = None
        self._check_at_s = 0.0
        self._fit: Future[Profile] | None = None

    def advance(self, config: Config, current: Callable[[], list[Recording]]) -> Profile | None:
        """The profile, once there is one. Raises if the data cannot give one."""
        if self.guide.finished:
            if self._fit is None:
                whole = self.earlier + current()
                self._fit = in_background(lambda: calibrate(whole, config))
            return self._fit.result() if self._fit.done() else None
        if self._check and self._check.done():
            if self._check.result():
                self.guide.shorten()
            self._check = None
        elif not self._check and self.guide.may_shorten and time.monotonic() >= self._check_at_s:
            so_far, self._check_at_s = self.earlier + current(), time.monotonic() + CHECK_EVERY_S
            self._check = in_background(lambda: is_clear(so_far, config))
        return None

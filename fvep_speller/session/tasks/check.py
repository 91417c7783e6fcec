"""The check: a few cued keys that need no carer, and end as soon as the response is clear."""

from concurrent.futures import Future
from dataclasses import replace
from functools import partial

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.messages import Scene
from fvep_speller.decoding.engine.check import CheckResult, check
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.paradigms.base import check_steps
from fvep_speller.session.tasks.collecting import Collecting, Compute

FEWEST_KEYS = 3


class Check(Collecting):
    doing, name = "Checking", "check"

    def __init__(self, config: Config, rng: np.random.Generator, compute: Compute) -> None:
        super().__init__(check_steps(config, rng), compute)
        pages = config.keyboard.pages
        self._turn = (markers.tag(markers.PAGE, pages[0].name),) * (len(pages) > 1)
        self._trial: Future[CheckResult] | None = None
        self._tried_at = FEWEST_KEYS - 1  # the step

    def scene(self, now_s: float) -> Scene:
        scene = super().scene(now_s)
        return replace(scene, markers=scene.markers and self._turn + scene.markers)

    def result(
        self, config: Config, own: Profile, cued: Profile, now_s: float
    ) -> CheckResult | None:
        """Once there is one. Raises if the data cannot give one."""
        work = partial(check, config=config, own=own, cued=cued)
        if self.finished:
            checked: CheckResult | None = self._result_of(work, now_s)
            return checked
        if self._trial and self._trial.done():
            trial, self._trial = self._trial, None
            if not trial.exception() and trial.result().is_clear:
                return trial.result()
        elif not self._trial and self._index > self._tried_at:
            self._trial, self._tried_at = self._start(work), self._index
        return None

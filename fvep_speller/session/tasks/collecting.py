"""Cued steps whose EEG is worked on beside the session."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from typing import Any

from fvep_speller.core import markers
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Scene
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.paradigms.base import CueStep
from fvep_speller.preprocessing.remap import Chunk
from fvep_speller.session.run import Run
from fvep_speller.session.tasks.cued import CuedSteps

Compute = Callable[[Callable[[], Any]], Future[Any]]
LONGEST_FIT_S = 180.0


class Collecting(CuedSteps):
    """Its data is held in memory, so that it does not depend on room on the disk."""

    name = "calibration"  # of its recording

    def __init__(self, steps: list[CueStep], compute: Compute) -> None:
        super().__init__(steps)
        self._compute = compute
        self._data: dict[Run, tuple[list[Chunk], list[Marker]]] = {}
        self._fit: Future[Any] | None = None
        self._fit_by_s = float("-inf")

    @property
    def label(self) -> str:
        return "Working out the result" if self.finished else super().label

    def scene(self, now_s: float) -> Scene:
        scene = super().scene(now_s)
        named = (markers.tag(markers.TASK, self.name),) * bool(scene.markers)
        return replace(scene, markers=(*named, *scene.markers))

    def collect(self, run: Run, chunks: list[Chunk], shown: list[Marker]) -> None:
        kept_chunks, kept_markers = self._data.setdefault(run, ([], []))
        kept_chunks += [] if self.finished else chunks
        kept_markers += shown

    def _start(self, work: Callable[[list[Recording]], Any]) -> Future[Any]:
        recordings = [
            Recording.of_chunks(f"the {self.name}", run.source.stream, chunks, shown)
            for run, (chunks, shown) in self._data.items()
            if chunks
        ]
        return self._compute(lambda: work(recordings))

    def _result_of(self, work: Callable[[list[Recording]], Any], now_s: float) -> Any:
        """On all of the data. None until it is there."""
        if self._fit is None:
            self._fit, self._fit_by_s = self._start(work), now_s + LONGEST_FIT_S
        if now_s > self._fit_by_s and not self._fit.done():
            raise SpellerError(f"Working out the {self.name} took too long: close other programs.")
        return self._fit.result() if self._fit.done() else None

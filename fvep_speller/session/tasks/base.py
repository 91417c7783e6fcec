"""What every task gives the session: what to show, what a selection means, when it is over."""

from typing import Any

from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Gauge, Scene
from fvep_speller.decoding.base import Evidence
from fvep_speller.decoding.engine.events import Selected

LEAST_FILL = 0.25  # or every glance would show


class Task:
    # Each stretch of flicker gives one selection at most, so that one look types one key.
    is_paced = True

    @property
    def label(self) -> str:
        """For the monitor."""
        raise NotImplementedError

    @property
    def outcome(self) -> str | None:
        """In words, once it is over."""
        return None

    def scene(self, now_s: float) -> Scene:
        raise NotImplementedError

    def gauge(self, evidence: Evidence | None) -> Gauge:
        return Gauge()

    def observe(self, shown: list[Marker]) -> None:
        """Take note of what the screen has shown."""

    def select(self, selection: Selected, now_s: float) -> tuple[str, ...]:
        """Returns the markers that say what it meant."""
        return ()

    def interrupt(self) -> None:
        """The flicker was stopped from outside; the step under way will begin again."""

    def progress(self) -> Any:
        """A value from which `resume` goes on in another process."""

    def resume(self, progress: Any) -> None:
        """Undoes `progress`."""


def feedback(evidence: Evidence | None) -> Gauge:
    if evidence is None:
        return Gauge()
    key, share = evidence.filling or (0, 0.0)
    filling = (key, round(share, 1)) if share >= LEAST_FILL else None
    return Gauge(level=round(evidence.feedback or 0, 2), framed=evidence.framed, filling=filling)

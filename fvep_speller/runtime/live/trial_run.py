"""Runs the screen and the amplifier for a few seconds, for the checks before a session."""

import time

import numpy as np

from fvep_speller.adapters.acquisition.amplifier import Amplifier
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Scene
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.preprocessing.remap import Chunk
from fvep_speller.runtime.live.display import LiveDisplay

STILL = Scene("still", True, "Checking the screen's timing")
PATCH = Scene("patch", True, "Hold the photodiode on the square")


def trial_run(
    display: LiveDisplay | None, amplifier: Amplifier | None, scene: Scene, seconds: float
) -> Recording | None:
    """Show `scene` for `seconds` once the display is ready, and record the EEG and markers.

    Either device may be None. Return None if no EEG arrived.
    """
    chunks: list[Chunk] = []
    markers: list[Marker] = []
    ends_s = np.inf
    while time.monotonic() < ends_s:
        if display:
            _check(display, scene, is_showing=ends_s < np.inf)
            markers += display.markers()
        if ends_s == np.inf and (display is None or display.ready):
            ends_s = time.monotonic() + seconds
            if display:
                display.send(scene)
        chunks += amplifier.pull() if amplifier else []
        time.sleep(0.005)
    if amplifier and chunks:
        return Recording.of_chunks("the stream", amplifier.stream, chunks, markers)
    return None


def _check(display: LiveDisplay, scene: Scene, is_showing: bool) -> None:
    """Raise if the window has failed or the user has stopped the check."""
    for report in display.reports():
        if report.kind in ("lost", "stalled"):
            raise display.failure or SpellerError(
                "The keyboard's window stopped during the check: close other programs, and check "
                "the graphics driver."
            )
        if report.kind == "ready" and is_showing:
            display.send(scene)  # the rate was measured again
        if report.kind == "closed" or report.text in ("escape", "q"):
            raise SpellerError("The check was stopped at the keyboard's window.")

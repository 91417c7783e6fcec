"""Runs the screen and the amplifier for a few seconds, to see how they behave."""

import time

import numpy as np

from fvep_speller.acquisition.amplifier import Amplifier, Chunk
from fvep_speller.engine.recording import Recording
from fvep_speller.errors import SpellerError
from fvep_speller.markers import Marker
from fvep_speller.session.screen import Screen
from fvep_speller.session.take import as_recording
from fvep_speller.session.view import Command
from fvep_speller.stimulus.messages import Scene

STILL = Scene("still", True, "Checking the screen's timing")
PATCH = Scene("patch", True, "Hold the photodiode on the square")


def trial_run(
    screen: Screen | None, amplifier: Amplifier | None, scene: Scene, seconds: float
) -> Recording | None:
    """What the amplifier sent meanwhile, if anything."""
    chunks: list[Chunk] = []
    markers: list[Marker] = []
    ends_s = np.inf
    while time.monotonic() < ends_s:
        if screen:
            if {Command.STOP, Command.PAUSE} & set(screen.commands()):
                raise SpellerError("The check was stopped at the keyboard's window.")
            markers += screen.markers()
            screen.show(scene)
        if screen is None or screen.ready:
            ends_s = min(ends_s, time.monotonic() + seconds)
        chunks += amplifier.pull() if amplifier else []
        time.sleep(0.005)
    return (
        as_recording("the stream", amplifier.stream, chunks, markers)
        if amplifier and chunks
        else None
    )

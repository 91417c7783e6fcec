"""The stimulus's own work per frame."""

import time
from collections.abc import Iterator

import numpy as np

from benchmarks.figure import Figure
from fvep_speller.adapters.acquisition.marker_stream import (
    MarkerInlet,
    open_marker_outlet,
    push_markers,
)
from fvep_speller.adapters.acquisition.network import set_scope
from fvep_speller.config.layout import build_layout
from fvep_speller.config.sections import DisplaySection
from fvep_speller.core.messages import Gauge, Scene
from fvep_speller.keyboard.selection import SelectionScheme
from fvep_speller.paradigms.codes import edge_markers
from fvep_speller.paradigms.fvep import FlashVep
from fvep_speller.paradigms.table import PARADIGMS


def work() -> Iterator[Figure]:
    """Input, code, drawing and markers: all but the swap."""
    from fvep_speller.adapters.stimulus.window import StimulusWindow  # opens the display

    set_scope("machine")
    outlet, inlet = open_marker_outlet("benchmark"), MarkerInlet("benchmark")
    layout = build_layout([[f"{row}{column}" for column in range(8)] for row in "abcde"])
    window = StimulusWindow(DisplaySection(fullscreen=False).as_given(), pointer=False)
    window.arrange(SelectionScheme.shown(layout), FlashVep(), lambda: None)
    window.stage(Scene("keys", True, "Look at a0", line="typed so far", cue="a0"), "footer")
    for paradigm in ("fvep", "cvep"):
        code = PARADIGMS[paradigm]().start(layout.home.names, 60, np.random.default_rng(0))
        shown, times_ms = np.zeros(40, bool), []
        for i in range(400):
            began_s = time.perf_counter()
            window.inputs()
            before, shown = shown, code.next_frame(0)
            window.draw(shown.astype(float), Gauge(filling=(i // 40, 0.8)))
            push_markers(outlet, edge_markers(layout.home.names, before, shown), 1.0)
            times_ms.append(1000 * (time.perf_counter() - began_s))
            window.flip(lambda: None)
            inlet.pull()
        yield Figure(f"frame, 40 keys, {paradigm}, median ms", np.median(times_ms), at_most=2)
    window.close()

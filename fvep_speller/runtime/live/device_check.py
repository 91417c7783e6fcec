"""Tries the amplifier and the screen before a session.

`Probe` finds the amplifier and watches its electrodes, for the wizard and for the window that waits
for the cap. `trial_run` runs both devices for a few seconds, for `doctor`.
"""

import time
from concurrent.futures import Future

import numpy as np

from fvep_speller.adapters.acquisition.amplifier import Amplifier, Finder
from fvep_speller.adapters.acquisition.bridge import Bridge
from fvep_speller.config.model import Config
from fvep_speller.core.background import in_background
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Scene
from fvep_speller.decoding.engine.core import Engine
from fvep_speller.decoding.engine.events import SignalFault
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.preprocessing.quality import Contact
from fvep_speller.preprocessing.remap import Chunk
from fvep_speller.runtime.live.display import LiveDisplay

SILENCE_S = 2.0  # without samples for this long, the search begins again
SETTLING_S = 1.5  # before an electrode's state means anything: the first second sets the scale
STEADY_S = 3.0  # of usable EEG after a fault, so that the hands are off the cap
RETRY_S, NEW_FINDER_S = 0.3, 10.0  # between attempts to connect, and between new finders
SWITCH_ON = "Looking for the amplifier. Switch it on, and start its own program if it has one."


class Probe:
    """Searches for the amplifier without a time limit, and measures its signal quality."""

    def __init__(self, config: Config, bridge: Bridge) -> None:
        self.config, self._bridge = config, bridge
        self.amplifier: Amplifier | None = None
        self._engine: Engine | None = None
        self._search: Future[Amplifier | None] | None = None
        self._finder, self._finder_s = Finder(), time.monotonic()
        self._heard_s = self._began_s = 0.0
        self._fault_s = -np.inf  # when the electrodes were last found unusable
        self._pause_s = 0.0  # before the next search
        self._trouble = ""

    @property
    def trouble(self) -> str:
        """Why the person could not type now; empty if they could."""
        if not self.amplifier:
            return self._bridge.trouble or self._trouble or SWITCH_ON
        return self._trouble or ("The electrodes are being measured." if self._is_settling else "")

    @property
    def is_steady(self) -> bool:
        """Whether the EEG is usable, and any fault of it has been over for `STEADY_S`."""
        return not self.trouble and time.monotonic() - self._fault_s >= STEADY_S

    @property
    def _is_settling(self) -> bool:
        return self.fits and (time.monotonic() - self._began_s < SETTLING_S or not self.contacts)

    @property
    def fits(self) -> bool:
        """Whether the amplifier has the channels that decoding needs."""
        return self._engine is not None

    @property
    def ch_names(self) -> tuple[str, ...]:
        return self._engine.front_end.picks.ch_names if self._engine else ()

    @property
    def contacts(self) -> tuple[Contact, ...]:
        return self._engine.front_end.contacts if self._engine else ()

    def use(self, config: Config) -> None:
        """Measure the same amplifier anew under `config`, which may rename its channels."""
        self.config, self._engine, self._trouble = config, None, ""
        self._heard_s = self._began_s = time.monotonic()
        try:
            if self.amplifier:
                self._engine = Engine(config.condition, self.amplifier.stream, None, decodes=False)
        except SpellerError as error:
            self._trouble = str(error)

    def step(self) -> None:
        """Go on searching, or read new samples, without waiting. Call it several times a second."""
        if not self.amplifier:
            self._search_step()
            return
        for chunk in self.amplifier.pull():
            self._heard_s = time.monotonic()
            for event in self._engine.feed(chunk.samples, chunk.stamps_s) if self._engine else ():
                if isinstance(event, SignalFault):
                    self._trouble = event.cause or ""
        if self._trouble and not self._is_settling:
            self._fault_s = time.monotonic()
        if self.amplifier.lost or time.monotonic() - self._heard_s > SILENCE_S:
            self.amplifier = None
            self.use(self.config)

    def _search_step(self) -> None:
        if self._search is None:
            self._search = in_background(self._connect)
        elif self._search.done():
            search, self._search = self._search, None
            try:
                self.amplifier = search.result()
                self.use(self.config)
            except SpellerError as error:
                self._trouble = str(error)

    def _connect(self) -> Amplifier | None:
        time.sleep(self._pause_s)
        self._pause_s = RETRY_S
        if time.monotonic() - self._finder_s > NEW_FINDER_S:  # the network may have come up since
            self._finder, self._finder_s = Finder(), time.monotonic()
        return self._finder.connect(self.config.eeg.wanted)


# Runs the frame loop with every key dark.
STILL = Scene("still", True, "Checking the screen's timing")
PATCH = Scene("patch", True, "Hold the photodiode on the square")  # flashes one square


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

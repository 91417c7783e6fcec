"""Finds the amplifier and watches its electrodes before a session.

The setup wizard uses it, and so does the window that waits for the cap to be put on.
"""

import time
from concurrent.futures import Future

from fvep_speller.adapters.acquisition.amplifier import Amplifier, Finder
from fvep_speller.adapters.acquisition.bridge import Bridge
from fvep_speller.config.model import Config
from fvep_speller.core.background import in_background
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.core import Engine
from fvep_speller.decoding.engine.events import SignalFault
from fvep_speller.preprocessing.quality import Contact

SILENCE_S = 2.0  # without samples for this long, the search begins again
SETTLING_S = 3.0  # before an electrode's state means anything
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
        self._trouble = ""

    @property
    def trouble(self) -> str:
        """Why the person could not type now; empty if they could."""
        if not self.amplifier:
            return self._bridge.trouble or self._trouble or SWITCH_ON
        is_settling = self._engine and time.monotonic() - self._began_s < SETTLING_S
        return self._trouble or ("The electrodes are being measured." if is_settling else "")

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
        time.sleep(RETRY_S)
        if time.monotonic() - self._finder_s > NEW_FINDER_S:  # the network may have come up since
            self._finder, self._finder_s = Finder(), time.monotonic()
        return self._finder.connect(self.config.eeg.wanted)

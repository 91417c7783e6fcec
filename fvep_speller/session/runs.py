"""From the amplifier to selections, through one run after another."""

import math
from collections.abc import Sequence

from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.decoding.engine.profile import setup_of
from fvep_speller.preprocessing.remap import Chunk
from fvep_speller.session.alarm import Outage, OutageCause
from fvep_speller.session.ports import Connection, Ports
from fvep_speller.session.profiles import ProfileStore
from fvep_speller.session.run import Run

SILENCE_S = 1.0
CONNECTING_S = 5.0  # that an application which takes over may need to find the amplifier
LEARNING_S = 0.5  # after a selection, by when a decoder has learned from it
RETRY_S = (1.0, 30.0)  # after a decoder's first fault, and at most after many
FORGIVEN_S = 300.0  # without a fault, after which the next counts as the first


class Decoding:
    """A new run begins whenever the amplifier, the decoder or the profile changes."""

    def __init__(self, config: Config, profiles: ProfileStore, ports: Ports) -> None:
        self.config, self.profiles, self._ports = config, profiles, ports
        self.run: Run | None = None
        self._cued = ""
        self._source: Connection | None = None
        self._misfit = ""  # why the amplifier cannot be used
        self._told, self._silent_s = "", 0.0
        self._learned_by_s = self._retry_s = math.inf
        self._faults, self._fault_s = 0, -math.inf
        self._unrecorded_s, self._is_stepping = (-math.inf, -math.inf), False

    @property
    def trouble(self) -> Outage | None:
        amplifier, run = self._ports.amplifier, self.run
        if self._silent_s >= (SILENCE_S if amplifier.source else CONNECTING_S):
            return Outage(
                OutageCause.SIGNAL,
                f"The amplifier '{amplifier.name}' has stopped sending. The text is kept, and "
                f"typing goes on by itself when it is back. {amplifier.obstacle}".strip(),
            )
        if self._retry_s < math.inf:
            return Outage(
                OutageCause.PROGRAM, "The decoder had a fault, and is being started again."
            )
        if cause := self._misfit or (run and run.trouble):
            return Outage(OutageCause.SIGNAL, cause)
        return None if run and run.ready else Outage(OutageCause.SIGNAL, "")

    @property
    def setup(self) -> dict[str, str]:
        """Of the screen and the amplifier that are in use."""
        source, display = self._ports.amplifier.source, self.config.display.model_dump()
        return setup_of(source.stream, display, self._ports.display.timing) if source else {}

    def tell_of(self, trouble: Outage | None) -> None:
        """Each fault of the signal is noted once, and so is its end."""
        if trouble is None and self._told:
            self._told = ""
            self._ports.monitor.note("The signal is back.")
        elif (
            trouble and trouble.lack is OutageCause.SIGNAL and trouble.text not in ("", self._told)
        ):
            self._told = trouble.text
            self._ports.monitor.note(trouble.text)

    def keep_private(self, is_private: bool, now_s: float) -> None:
        """Nothing is recorded while that holds, since the EEG would give the text away."""
        from_s, until_s = self._unrecorded_s
        if is_private != (until_s == math.inf):
            # An application that takes over is in the middle of the line.
            begins_s = now_s if self._is_stepping else -math.inf
            self._unrecorded_s = (begins_s, math.inf) if is_private else (from_s, now_s)
        self._is_stepping = True

    def begin(self, decodes: bool, strict: bool = False, name: str = "calibration") -> None:
        """If it is `strict`, an amplifier that does not fit the profile is an error.

        Unless it `decodes`, its recording has that `name`.
        """
        self.end()
        self._cued, self._source = "" if decodes else name, self._ports.amplifier.source
        self._misfit, self._retry_s = "", math.inf
        if self._source:
            profile = self.profiles.in_force if decodes else None
            try:
                self.run = Run(self.config, self._source, profile, self._ports, self._cued)
            except SpellerError as error:
                if strict:
                    raise
                self._misfit = str(error)

    def end(self, last: Sequence[Marker] = ()) -> None:
        """With the `last` markers that the screen sent."""
        if self.run:
            self.run.record([], list(last), self._unrecorded_s)
            run, self.run = self.run, None
            run.note(screen=self._ports.display.timing)
            try:
                self._keep_learned(run)
            finally:
                run.close()

    def step(
        self, now_s: float, seconds: float
    ) -> tuple[list[Chunk], list[Marker], list[Selected]]:
        chunks = self._ports.amplifier.pull()
        if not chunks and self._silent_s < SILENCE_S <= self._silent_s + seconds:
            self._ports.monitor.set(contacts=(), evidence=None)
            self._ports.monitor.set_status("Stream", "no samples")
        changed = self._ports.amplifier.source is not self._source
        self._silent_s = 0.0 if chunks or changed else self._silent_s + seconds
        # After the samples, so that no marker is older news than they are.
        markers, run = self._ports.display.markers(), self.run
        try:
            if changed or now_s >= self._retry_s or (run and run.clock_jumped and not run.broken):
                self.begin(not self._cued, name=self._cued)
            selections = self.run.feed(chunks, markers, self._unrecorded_s) if self.run else []
        except Exception:
            self._back_off(now_s)
            raise
        if selections:
            self._learned_by_s = min(now_s + LEARNING_S, self._learned_by_s)
        elif self.run and now_s >= self._learned_by_s:
            self._keep_learned(self.run)
        self.profiles.save(now_s)
        return chunks, markers, selections

    def _keep_learned(self, run: Run) -> None:
        self._learned_by_s = math.inf
        if not run.broken and (learned := run.engine.learned()):
            self.profiles.learned(learned)
            if today := run.engine.today:
                run.note(today=vars(today))

    def _back_off(self, now_s: float) -> None:
        self._faults = self._faults + 1 if now_s - self._fault_s < FORGIVEN_S else 1
        self._fault_s = now_s
        self._retry_s = now_s + min(RETRY_S[0] * 2 ** min(self._faults - 1, 10), RETRY_S[1])
        if self._faults > 1 and self.profiles.calibrated:  # what it has learned may be the cause
            self.profiles.forget_learning()

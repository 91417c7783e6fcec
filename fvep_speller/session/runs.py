"""Runs: the stretches of a session that each have one engine and one recording.

Both begin on the same sample, so that the file replays exactly. A new run begins whenever the
amplifier, the condition or the profile changes, and after a fault of the decoder.

The engine turns samples and markers into selections. The condition is its paradigm, targets and
decoder. A profile is the person's calibration: the fitted models. An outage is anything that keeps
the person from typing. The monitor is the operator's window.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from fvep_speller.core.errors import SpellerError
from fvep_speller.core.heartbeat import OutageCause
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.base import Evidence
from fvep_speller.decoding.engine.core import Engine, as_waker
from fvep_speller.decoding.engine.events import Scored, Selected, SignalFault
from fvep_speller.decoding.engine.profile import Profile, setup_of
from fvep_speller.decoding.engine.selector import MARKER_WAIT
from fvep_speller.preprocessing.remap import Chunk
from fvep_speller.preprocessing.signal import RATE_HZ
from fvep_speller.session.alarm import Outage
from fvep_speller.session.ports import Connection, Ports
from fvep_speller.session.profiles import ProfileStore
from fvep_speller.session.settings import SessionSettings

SHORTEST_RUN_S = 60.0  # a run lasts at least this long, even if its file is full
LONGEST_RUN_S = 3600.0  # free typing then goes on in a new file
IDLE_SHARE = 0.1  # of the way to a selection, below which no key is being looked at
SILENCE_S = 1.0  # without samples, after which the amplifier counts as stopped
CONNECTING_S = 5.0  # the same after a restart of this process, which must first find the amplifier
LEARNING_S = 0.5  # the wait after a selection before collecting what the decoder learned from it
TIMING_S = 10.0  # between two notes of the screen's timing, so that a crash does not lose it
RETRY_S = (1.0, 30.0)  # the wait for a new run after a decoder's first fault, and the longest
FORGIVEN_S = 300.0  # without a fault, after which the next counts as the first


class Run:
    """One engine and one recording, fed the same samples and markers.

    `cued_task` is "calibration", in which the signal is watched but not decoded; "check", in which
    it is decoded only so that HELP works; or empty.
    """

    def __init__(
        self,
        settings: SessionSettings,
        source: Connection,
        profile: Profile | None,
        ports: Ports,
        cued_task: str,
    ) -> None:
        self.source = source
        self.ready = False  # the engine has begun to put out a signal
        self.broken = False  # the engine has raised; the recording goes on without it
        self.signal_fault: str | None = None  # why the EEG is unusable, if it is
        self.evidence: Evidence | None = None  # the decoder's latest scores
        self.scored: Scored | None = None  # the same, with their time and page
        self.learns = not cued_task
        condition = as_waker(settings.condition) if cued_task == "check" else settings.condition
        decodes = cued_task != "calibration"
        self.engine = Engine(condition, source.stream, profile if decodes else None, decodes)
        self._monitor = ports.monitor
        task = cued_task or {"free": "typing"}.get(settings.protocol.task, settings.protocol.task)
        self._file = ports.storage.record(task, source, settings, None if cued_task else profile)
        self._file.note(**source.origin.facts, task=task, retracts=True)
        self._file.note(screen_at_start=ports.display.timing)
        self._fed, self._newest_s = 0, -math.inf  # samples recorded, and the last one's timestamp
        ports.monitor.set(evidence=None)

    @property
    def clock_jumped(self) -> bool:
        """Whether the stamps have jumped, which takes the engine off the markers' clock."""
        return self.engine.front_end.clock.jumps > 0

    @property
    def is_full(self) -> bool:
        """Whether the recording should go on in a new file. Not in the middle of a look."""
        seconds = self._fed / self.source.stream.rate_hz
        filling = self.evidence and self.evidence.filling
        is_due = seconds > (SHORTEST_RUN_S if self._file.is_full else LONGEST_RUN_S)
        return is_due and (not filling or filling[1] < IDLE_SHARE or seconds > 2 * LONGEST_RUN_S)

    def feed(
        self, chunks: list[Chunk], markers: list[Marker], unrecorded_s: tuple[float, float]
    ) -> list[Selected]:
        """Record and then decode, so that a fault of the decoder loses no data."""
        self.record(chunks, markers, unrecorded_s)
        if self.broken:
            return []
        try:
            return self._decode(chunks, markers)
        except Exception:
            self.broken = True
            raise

    def note(self, **facts: Any) -> None:
        """Add facts to the recording."""
        self._file.note(**facts)

    def close(self) -> None:
        self._file.close()

    def record(
        self, chunks: list[Chunk], markers: list[Marker], unrecorded_s: tuple[float, float]
    ) -> None:
        """Write the EEG and markers, except during private typing.

        `unrecorded_s` is the start and end of that stretch. Its end is infinite while it lasts.
        """
        markers = [m for m in markers if not unrecorded_s[0] <= m.time_s < unrecorded_s[1]]
        if markers:
            self._file.add_markers(markers)
            if markers[0].time_s < self._newest_s - MARKER_WAIT / RATE_HZ:
                # The engine may have gone on without these markers, and so must a replay.
                self._file.note(late={"after_samples": self._fed, "from_s": markers[0].time_s})
        for chunk in [] if unrecorded_s[1] == math.inf else chunks:
            self._file.add_eeg(*chunk)
            self._fed, self._newest_s = self._fed + len(chunk.samples), float(chunk.stamps_s[-1])

    def _decode(self, chunks: list[Chunk], markers: list[Marker]) -> list[Selected]:
        selections = []
        self.engine.add_markers(markers)
        for chunk in chunks:
            feed = partial(self.engine.feed, chunk.samples, chunk.stamps_s)
            events = self._monitor.watch(self.engine, feed)
            self.ready |= bool(self.engine.latest)
            for event in events:
                if isinstance(event, SignalFault):
                    self.signal_fault = event.cause
                elif isinstance(event, Scored):
                    self.evidence, self.scored = event.evidence, event
                elif isinstance(event, Selected):
                    selections.append(event)
        return selections


class RunManager:
    """Pulls the EEG and the markers into the current run, and begins a new run when needed."""

    def __init__(self, settings: SessionSettings, profiles: ProfileStore, ports: Ports) -> None:
        self.settings, self._profiles, self._ports = settings, profiles, ports
        self.run: Run | None = None
        self._cued_task = ""
        self._source: Connection | None = None
        self._misfit = ""  # why the amplifier does not fit the profile or the decoder
        self._told, self._silent_s = "", 0.0
        self._learned_by_s = self._retry_s = math.inf
        self._faults, self._fault_s, self._timing_due_s = 0, -math.inf, -math.inf
        # The start and end of the latest private stretch, and whether the first tick is past.
        self._unrecorded_s, self._is_stepping = (-math.inf, -math.inf), False

    @property
    def evidence(self) -> Evidence | None:
        """The decoder's latest scores."""
        return self.run.evidence if self.run else None

    @property
    def outage(self) -> Outage | None:
        """Why nothing can be decoded now; None if all is well."""
        amplifier, run = self._ports.amplifier, self.run
        if self._silent_s >= (SILENCE_S if amplifier.source else CONNECTING_S):
            return Outage(
                OutageCause.SIGNAL,
                f"The amplifier '{amplifier.name}' has stopped sending. The text is kept, and "
                f"typing goes on by itself when it is back. {amplifier.obstacle}".strip(),
            )
        if self._retry_s < math.inf:
            text = "The decoder had a fault, and is being started again."
            return Outage(OutageCause.PROGRAM, text)
        if cause := self._misfit or (run and run.signal_fault):
            return Outage(OutageCause.SIGNAL, cause)
        return None if run and run.ready else Outage(OutageCause.SIGNAL, "")

    @property
    def setup(self) -> dict[str, str]:
        """A description of the screen and the amplifier in use, as a profile keeps it."""
        source, timing = self._ports.amplifier.source, self._ports.display.timing
        flicker = self.settings.condition.paradigm.title
        return setup_of(source.stream, self.settings.display, timing, flicker) if source else {}

    def note(self, **facts: Any) -> None:
        """Add facts to the current recording, if there is one."""
        if self.run:
            self.run.note(**facts)

    def tell_of(self, outage: Outage | None) -> None:
        """Tell the monitor of each fault of the signal once, and of its end."""
        if outage is None and self._told:
            self._told = ""
            self._ports.monitor.note("The signal is back.")
        elif outage and outage.cause is OutageCause.SIGNAL and outage.text not in ("", self._told):
            self._told = outage.text
            self._ports.monitor.note(outage.text)

    def keep_private(self, is_private: bool, now_s: float) -> None:
        """Record nothing while `is_private` holds, since the EEG would give the text away."""
        from_s, until_s = self._unrecorded_s
        if is_private != (until_s == math.inf):
            # A restarted application is in the middle of the private line from its first tick.
            begins_s = now_s if self._is_stepping else -math.inf
            self._unrecorded_s = (begins_s, math.inf) if is_private else (from_s, now_s)
        self._is_stepping = True

    def begin(self, cued_task: str = "", strict: bool = False) -> None:
        """End the run and begin another; `cued_task` is as for `Run`.

        An amplifier that does not fit the profile raises if `strict`; otherwise it is an outage.
        """
        self._cued_task, self._source = cued_task, self._ports.amplifier.source
        self._misfit, self._retry_s = "", -math.inf  # if this raises, `step` tries again
        self.end()
        if self._source:
            profile = self._profiles.in_force
            try:
                self.run = Run(self.settings, self._source, profile, self._ports, cued_task)
            except SpellerError as error:
                if strict:
                    raise
                self._misfit = str(error)
        self._retry_s = math.inf

    def end(self, last: Sequence[Marker] = ()) -> None:
        """Close the run, after the screen's `last` markers, and keep what it learned."""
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
        """Return the samples and markers that came in the last `seconds`, and the selections."""
        chunks = self._ports.amplifier.pull()
        if not chunks and self._silent_s < SILENCE_S <= self._silent_s + seconds:
            self._ports.monitor.set(contacts=(), evidence=None)
            self._ports.monitor.set_status("Stream", "no samples")
        changed = self._ports.amplifier.source is not self._source
        self._silent_s = 0.0 if chunks or changed else self._silent_s + seconds
        # Pulled after the samples, so that the markers are at least as recent as they are.
        markers, run = self._ports.display.markers(), self.run
        try:
            if changed or now_s >= self._retry_s or (run and run.clock_jumped and not run.broken):
                self.begin(self._cued_task)
            selections = self.run.feed(chunks, markers, self._unrecorded_s) if self.run else []
        except Exception:
            self._back_off(now_s)
            raise
        if selections:
            self._learned_by_s = min(now_s + LEARNING_S, self._learned_by_s)
        elif self.run and now_s >= self._learned_by_s:
            self._keep_learned(self.run)
        if now_s >= self._timing_due_s:
            self._timing_due_s = now_s + TIMING_S
            self.note(screen=self._ports.display.timing)
        self._profiles.save(now_s)
        return chunks, markers, selections

    def _keep_learned(self, run: Run) -> None:
        self._learned_by_s = math.inf
        if run.learns and not run.broken and (learned := run.engine.learned()):
            self._profiles.learned(learned)
            if drift := run.engine.drift:
                run.note(today=vars(drift))

    def _back_off(self, now_s: float) -> None:
        """Plan a new run after a decoder's fault, twice as late for each fault in a row."""
        self._faults = self._faults + 1 if now_s - self._fault_s < FORGIVEN_S else 1
        self._fault_s = now_s
        self._retry_s = now_s + min(RETRY_S[0] * 2 ** min(self._faults - 1, 10), RETRY_S[1])
        if self._faults > 1 and self._profiles.calibrated:  # what it has learned may be the cause
            self._profiles.forget_learning()

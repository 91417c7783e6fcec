"""`Sitting`: one person's way through a study, with a `Session` for each calibration and task.

A *block* is one calibration, task or set of ratings. The *journal* lists the blocks that are done,
so that a sitting can go on after a crash or on another day. A block that was cut off begins again.
"""

import math
from collections.abc import Callable, Generator, Iterator, Mapping
from dataclasses import replace
from typing import Any, cast

from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.session import notices
from fvep_speller.session.core import Request, Session
from fvep_speller.session.interlude import Interlude
from fvep_speller.session.ports import Connection, Ports, RunFile, StoragePort
from fvep_speller.session.settings import Options, SessionSettings
from fvep_speller.session.states import Command, State
from fvep_speller.session.study import Block, BlockKind, ExperimenterNote, SittingPlan

READING_S, SECONDS_A_WORD = 2.0, 0.3  # for which a text shows, if the sitting goes on by itself
Part = Session | Interlude
Journal = Callable[[dict[str, Any]], None]  # adds an entry


class _BlockStorage:
    """The storage as one block's session sees it. It labels recordings, and carries nothing."""

    def __init__(self, storage: StoragePort, labels: dict[str, Any]) -> None:
        self._storage, self._labels = storage, labels
        self.files: list[RunFile] = []

    def __getattr__(self, name: str) -> Any:
        return getattr(self._storage, name)

    def record(
        self, task: str, source: Connection, settings: SessionSettings, profile: Profile | None
    ) -> RunFile:
        labels = self._labels
        kind = task if task == BlockKind.CALIBRATION else labels["block"]
        name = f"ses{labels['session']}-{labels['position']}-{labels['condition']}-{kind}"
        self.files.append(file := self._storage.record(name, source, settings, profile))
        file.note(study=labels)
        return file

    def carry(self, name: str, value: Any) -> None:
        """Keep nothing, since the block would begin again."""

    def carried(self, name: str) -> None:
        return None


class Sitting:
    """Runs the plan's blocks, with instructions and breaks between them.

    `profiles` are those of earlier calibrations in this session, by condition. With
    `options.accepted`, each text goes on by itself after the time to read it.
    """

    def __init__(
        self,
        plan: SittingPlan,
        options: Options,
        profiles: Mapping[str, Profile | None],
        journal: Journal,
        ports: Ports,
    ) -> None:
        self.block = plan.blocks[0]  # that runs, or is next
        self.completed = False
        self.error: SpellerError | None = None
        self._plan, self._options, self._ports = plan, options, ports
        self._profiles, self._journal = dict(profiles), journal
        self._notes: list[ExperimenterNote] = []
        self._parts = self._sequence()
        self._part: Part = next(self._parts)

    @property
    def state(self) -> State:
        return self._part.state

    @property
    def given(self) -> SessionSettings:
        return self.block.settings

    def ask(self, request: Request) -> None:
        """Pass a request on. Any thread may call this."""
        if isinstance(request, str):
            self._ports.monitor.note("A study's decoders are set in its file.")
            return
        if isinstance(request, ExperimenterNote):
            self._notes.append(request)
        self._part.ask(request)

    def tick(self, now_s: float) -> None:
        while self._notes:
            text = self._notes.pop(0).text
            self._journal({"entry": "note", **self.block.labels, "text": text})
            if isinstance(self._part, Interlude):  # a session tells of it itself
                self._ports.monitor.note(f"Noted: {text}", private=True)
        part = self._part
        part.tick(now_s)
        if part.state is State.ENDED and not part.was_stopped:
            self._part = next(self._parts, part)

    def close(self) -> None:
        """Close the window. A block whose result was already showing counts as done."""
        try:
            self._ports.display.close()
        finally:
            self._parts.close()

    def _sequence(self) -> Generator[Part, None, None]:
        plan, before = self._plan, None
        yield self._text("Warning: flashing light", notices.EPILEPSY, notices.WARNING_S)
        if plan.instructions:
            yield self._text("Welcome", plan.instructions)
        for self.block in plan.blocks:
            position = self.block.position
            break_s = plan.break_left_s if before is None else plan.break_s * bool(before)
            if position != before and break_s:
                yield self._text("Break", "", 0.0, break_s)
            before = position
            if self.block.kind is BlockKind.RATINGS:
                yield from self._rate(self.block)
            else:
                yield from self._work(self.block)
        self.completed = True
        yield Interlude(self._ports, self.given, ("Finished", "Thank you."), notices.STUDY_DONE_S)

    def _text(
        self, title: str, body: str, lasts_s: float | None = None, least_s: float = 0.0
    ) -> Interlude:
        lasts_s = READING_S + SECONDS_A_WORD * len(body.split()) if lasts_s is None else lasts_s
        lasts_s = lasts_s if self._options.accepted else math.inf
        return Interlude(self._ports, self.given, (title, body), lasts_s, least_s)

    def _title(self, block: Block) -> str:
        """Return a heading that does not give the condition's name away."""
        return f"Part {block.position} of {self._plan.conditions}" if block.position else "Practice"

    def _rate(self, block: Block) -> Iterator[Part]:
        self._tell_of(block)
        text = (self._title(block), "Please answer the questions.")
        yield (form := Interlude(self._ports, block.settings, text, scales=block.scales))
        scales = [scale._asdict() for scale in block.scales]
        self._done(block, ratings=form.answers.values, scales=scales)

    def _work(self, block: Block) -> Iterator[Part]:
        """Run a calibration or a task after its instructions, until it has been completed."""
        ports, settings = self._ports, block.settings
        self._tell_of(block)
        ports.display.configure(settings)
        ports.storage.use_profile_of(settings)
        yield self._text(self._title(block), block.instructions)
        while True:
            storage = _BlockStorage(ports.storage, self._plan.labels | block.labels)
            try:
                session = self._session(block, replace(ports, storage=cast(StoragePort, storage)))
            except SpellerError as error:
                yield Interlude(ports, settings, ("This part cannot begin", str(error)))
                continue
            try:
                yield session
            finally:
                session.finish()
                if session.completed:
                    self._profiles[block.condition] = session.profile
                    self._done(block, recordings=[file.name for file in storage.files])
            if session.completed:
                return
            yield Interlude(ports, settings, ("This part begins again", str(session.error or "")))

    def _session(self, block: Block, ports: Ports) -> Session:
        is_task = block.kind is BlockKind.TASK
        options = Options.of(block.settings, accepted=False, calibrate_only=not is_task)
        options = replace(
            options,
            origin=self._options.origin,
            source_id=self._options.source_id,
            withheld=frozenset({Command.CALIBRATE}),  # every condition has an equal calibration
        )
        profile = self._profiles.get(block.condition) if is_task else None
        session = Session(block.settings, options, profile, ports)
        session.ask(Command.START)  # the warning was accepted as the sitting began
        return session

    def _tell_of(self, block: Block) -> None:
        self._ports.monitor.show_settings(block.settings)
        self._ports.monitor.note(f"{self._title(block)}: {block.condition}, {block.name}.")

    def _done(self, block: Block, **results: Any) -> None:
        self._journal({"entry": "block", **block.labels, "kind": block.kind.value, **results})

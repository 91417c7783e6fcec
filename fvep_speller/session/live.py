"""The live loop: samples and markers in, scenes and text out."""

import queue
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.engine.core import lacks_model, served
from fvep_speller.engine.profile import Profile
from fvep_speller.errors import SpellerError
from fvep_speller.session import notices
from fvep_speller.session.calibrating import Calibrating
from fvep_speller.session.desk import Desk
from fvep_speller.session.keeper import Keeper
from fvep_speller.session.link import Link
from fvep_speller.session.notices import Notice
from fvep_speller.session.options import Options
from fvep_speller.session.screen import Screen
from fvep_speller.session.take import Take
from fvep_speller.session.view import Board, Command
from fvep_speller.session.work import Work
from fvep_speller.stimulus.messages import Scene
from fvep_speller.stimulus.process import StimulusProcess

TICK_S = 0.005
SAVE_EVERY_S = 60.0  # what a decoder has learned
LAST_LOOK_S = 0.6  # at the last key, before the windows close


class LiveSession:
    """`command` and `switch_decoder` may be called from any thread; all else runs in `run`."""

    def __init__(
        self,
        config: Config,
        options: Options,
        link: Link,
        stimulus: StimulusProcess,
        profile: Profile | None,
        board: Board,
        emit: Callable[[str], None],
    ) -> None:
        self.board = board
        self.completed = False  # what --once or `calibrate` asked for has been done
        self._config, self._options, self._link = config, options, link
        self._keeper = Keeper(config, profile, board.note, strict=options.calibrate_only)
        self._requests: queue.SimpleQueue[Command | str] = queue.SimpleQueue()
        must = options.calibrate_only or lacks_model(config, profile)
        self._calibrating = Calibrating(config) if must else None
        if must and profile:
            board.note(
                f"The profile serves only {served(profile)}, so this calibration will replace it. "
                "To keep both, set another `profile` in the config."
            )
        self._learned_s = time.monotonic()
        self._notice: Notice | None = notices.warning(options.accepted)
        self._ends_s = np.inf
        self._trouble: str | None = None
        self._misfit: str | None = None  # why the amplifier that came back cannot be used
        self._amplifier = link.amplifier
        self._desk = Desk(config, options, board, emit)
        self._work = Work(config, self._desk.typist, options.study)
        self._take: Take | None = self._new_take()
        self._screen = Screen(stimulus, config, options, board)

    def command(self, command: Command) -> None:
        self._requests.put(command)

    def switch_decoder(self, name: str) -> None:
        self._requests.put(name)

    def run(self) -> None:
        try:
            self._screen.open()  # only now, so that its window comes up in front of the monitor
            while time.monotonic() < self._ends_s:
                self._tick()
                time.sleep(TICK_S)
        finally:
            last = self._screen.close()
            if self._take:
                self._take.feed([], last, keep=False)
            self._end_take()
            self._desk.close()

    def _tick(self) -> None:
        own = [self._requests.get() for _ in range(self._requests.qsize())]
        # The person's own space must not count as a carer's, whichever window it lands in.
        deaf = self._desk.pressing_keys
        own = [request for request in own if not (deaf and request is Command.START)]
        for request in [*self._screen.commands(deaf), *own]:
            self._obey(request)
        chunks = self._link.pull()
        if self._link.amplifier is not self._amplifier:
            self._amplifier = self._link.amplifier
            self._next_take()
        # After the samples, so that no marker is older news than they are.
        new_markers = self._screen.markers()
        keep = bool(self._calibrating and not self._calibrating.guide.finished and not self._notice)
        selections = self._take.feed(chunks, new_markers, keep) if self._take else []
        now_s = time.monotonic()
        keys, sent = self._work.take([] if self.completed else selections, now_s)
        ended = [self._desk.select(key, now_s) for key in keys]
        if any(ended) and self._options.once:
            self.completed, self._ends_s = True, now_s + LAST_LOOK_S
        self._advance_calibration()
        if not self.completed and (result := self._work.result):
            self.board.note(result)
            if self._take and self._config.is_training:
                self._take.note(result=result)
            self._finish_study(result)
        if not self._calibrating and not self._notice:
            self._screen.adjust(self._work.gauge(self.board.view.evidence))
        self._screen.show(replace(self._scene(now_s), alarm=self._desk.alarm.on), sent)
        if keys and (summary := self._desk.settle()) and not self.completed:
            self._notice = notices.copied(summary)
            if self._options.study:
                self._finish_study(f"{summary}.")
        if keys and now_s - self._learned_s >= SAVE_EVERY_S:
            self._keep_learned()

    def _finish_study(self, summary: str) -> None:
        self._notice = notices.study_done(summary)
        self.completed, self._ends_s = True, time.monotonic() + notices.STUDY_DONE_S

    def _obey(self, request: Command | str) -> None:
        if request is Command.STOP:
            self._ends_s = 0.0
        elif request is Command.START and self._desk.alarm.on:
            self._desk.alarm.clear()
            self.board.note("The call for help was cleared.")
        elif request is Command.START:
            self._notice = self._notice if self.completed else None
        elif request is Command.PAUSE:
            if self.completed:
                return
            warned = self._notice is not None and self._notice.is_warning
            self._notice = notices.warning(accepted=False) if warned else notices.PAUSED
        elif request is Command.CALIBRATE and not self.completed:
            if self._calibrating is None:
                self._calibrating = Calibrating(self._config)
                self._next_take()
            if self._notice and not self._notice.is_warning:
                self._notice = None
        elif isinstance(request, str) and request != self._config.decoder.name:
            self._switch_to(self._config.with_decoder(request))

    def _switch_to(self, config: Config) -> None:
        name, kept = config.decoder.name, self._config.decoder.name
        if self._calibrating is None and lacks_model(config, self._keeper.profile):
            self.board.note(
                f"{name} needs a calibration, so {kept} goes on. Press Calibrate first."
            )
            return
        self._config = config
        self.board.note(f"The decoder is now {name}.")
        self.board.set(config=config, evidence=None)
        self.board.set_status("Decode", "starting")
        if self._calibrating is None:
            self._next_take()

    def _new_take(self) -> Take:
        profile = None if self._calibrating else self._keeper.profile
        return Take(self._config, self._amplifier, profile, self.board, not self._calibrating)

    def _end_take(self) -> None:
        if self._take:
            if self._calibrating:
                self._calibrating.earlier += self._take.kept()
            self._keep_learned()
            self._take.close(self._screen.timing)
        self._take, self._misfit = None, None

    def _next_take(self) -> None:
        self._end_take()
        try:
            self._take = self._new_take()
        except SpellerError as error:
            self._misfit = str(error)

    def _keep_learned(self) -> None:
        self._learned_s = time.monotonic()
        if self._take and (learned := self._take.learned()):
            self._keeper.learned(learned)

    def _advance_calibration(self) -> None:
        if self._calibrating is None or self.completed:
            return
        try:
            profile = self._calibrating.advance(
                self._config, self._take.kept if self._take else list
            )
        except SpellerError as error:
            if self._options.calibrate_only:
                raise
            self.board.note(str(error))
            self._next_take()
            self._calibrating = Calibrating(self._config)
            self._notice = notices.calibration_failed(str(error))
            return
        if profile is None:
            return
        self.board.note(profile.verdict)
        self._keeper.calibrated(profile)
        if self._options.calibrate_only:
            self._notice = notices.verdict(profile, unattended=True)
            self.completed, self._ends_s = True, time.monotonic() + notices.VERDICT_S
        else:
            self._notice = notices.verdict(profile, self._options.accepted and not self._notice)
            self._calibrating = None
            self._next_take()

    def _scene(self, now_s: float) -> Scene:
        guide = self._calibrating.guide if self._calibrating else None
        task = guide or self._work.task
        trouble = self._link.trouble or self._misfit or (self._take and self._take.trouble) or None
        if trouble != self._trouble:
            self._trouble = trouble
            self.board.note(trouble or "The signal is back.")
            if self._link.trouble:
                self.board.set(contacts=(), evidence=None)
                self.board.set_status("Stream", "no samples")
        if self._notice and self._screen.ready and not self.completed:
            self._notice = self._notice.at(now_s)
        notice = self._notice
        if notice is None and guide and guide.finished:
            notice = notices.FITTING
        elif notice is None and trouble:
            notice = notices.trouble(trouble)
        elif notice is None and not (self._screen.ready and self._take and self._take.ready):
            notice = notices.WAITING
        offered = {Command.STOP, Command.START if self._notice else Command.PAUSE}
        offered -= set() if self._screen.ready else {Command.START}
        self.board.set(
            alarm=self._desk.alarm.on,
            state=notice.state if notice else task.state,
            banner=trouble or (notice.banner if notice else ""),
            offered=frozenset(offered | (set() if guide else {Command.CALIBRATE})),
        )
        if notice is None:
            scene = task.scene(now_s)
            self.board.set(cue=scene.cue, words=scene.words)
            return scene
        task.interrupt()
        line = self._desk.typist.composer.editor.line or None
        line = line if self._work.types and not guide else None
        return Scene(prompt=notice.state, body=notice.body, line=line)

"""`Session`: the state machine that both a live session and `simulate_session` run.

It does no I/O of its own. It is given the time, and reaches the world only through its ports.

Ports are its interfaces to the amplifier, the display, sound, files and the monitor (the operator's
window). The application is the process that runs the session. If that dies, the watchdog process
restarts it and hands back what was carried (kept for it). The stimulus process draws the keyboard.
A run is a stretch of the session with one decoding engine and one recording. An outage is anything
that keeps the task from running.
"""

from collections import deque
from dataclasses import replace
from typing import Any, NamedTuple

from fvep_speller.core import markers
from fvep_speller.core.button import PRESSED
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.heartbeat import HELP, OutageCause
from fvep_speller.core.messages import Report
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.session import effects, notices
from fvep_speller.session.alarm import Alarm, Outage, ProgramFaults
from fvep_speller.session.button import Button, ButtonFault
from fvep_speller.session.confirming import Confirming
from fvep_speller.session.controls import Controls
from fvep_speller.session.keys import KeyHandler
from fvep_speller.session.notices import Notice
from fvep_speller.session.ports import Ports
from fvep_speller.session.presentation import Situation, localised, present
from fvep_speller.session.profiles import ProfileStore
from fvep_speller.session.proof import Proof
from fvep_speller.session.room import RoomKeys
from fvep_speller.session.runs import RunManager
from fvep_speller.session.scanning import NoRuns, Scanning
from fvep_speller.session.screen import Screen
from fvep_speller.session.settings import Options, SessionSettings
from fvep_speller.session.states import (
    AWAITS_CARER,
    TRANSITIONS,
    Command,
    Event,
    Standby,
    State,
)
from fvep_speller.session.study import ExperimenterNote, RatingAnswers
from fvep_speller.session.tasks.base import TaskContext
from fvep_speller.session.tasks.stack import TaskStack
from fvep_speller.session.tuning import NewKeyboard, NewSettings, Tuning, as_tuned

LONGEST_TICK_S = 5.0  # the most time that one tick counts; a longer gap means the computer slept

# A string is a decoder's name.
Request = (
    Command | Event | NewSettings | NewKeyboard | Standby | Report | ButtonFault | ExperimenterNote
    | RatingAnswers | str
)  # fmt: skip


class Checkpoint(NamedTuple):
    """What a restarted application needs to go on, besides the profile and the alarm."""

    state: State
    completed: bool  # as `Session.completed`
    result: Notice | None  # the last task's closing message
    decoder: str  # its name
    tasks: list[Any]  # from `TaskStack.snapshot`


class Session:
    """One session. `ask` may be called from any thread, and all else from the one that ticks."""

    def __init__(
        self, settings: SessionSettings, options: Options, profile: Profile | None, ports: Ports
    ) -> None:
        earlier: Checkpoint | None = ports.storage.carried("session")
        self.state = State.ACCEPTED if options.accepted else State.WARNING
        if scans := settings.button.scans:  # nothing flickers, and nothing is decoded
            self.state, profile = State.WAITING, None
            options = replace(options, withheld=options.withheld | {Command.CALIBRATE})
        self.completed = False  # what --once, `calibrate` or a protocol asked for has been done
        self.was_stopped = False  # from outside
        self.error: SpellerError | None = None  # the error that ended the session, if any
        self.alarm = Alarm(ports)
        self._options, self._ports = options, ports
        self._requests: deque[Request] = deque()
        self._result: Notice | None = None  # of the last task, until the next one runs
        self._outage: Outage | None = None
        self._lacking: OutageCause | None = None  # why there is no proof that they could call
        self._proof = Proof()
        self._checkpoint: Checkpoint | None = None
        self._now_s: float | None = None
        self._shown_s = 0.0  # for how long this state has been on the screen
        self._screen, self._faults = Screen(ports), ProgramFaults(ports.monitor)
        decoder = earlier.decoder if earlier else settings.condition.decoder.name
        tuned = as_tuned(settings, options, ports.storage.preferences(), decoder)
        self._profiles = ProfileStore(tuned.condition, profile, ports.storage, options.is_daily)
        self._runs = (NoRuns if scans else RunManager)(tuned, self._profiles, ports)
        context = TaskContext(options, self._runs, self._profiles, ports)
        self.tasks = TaskStack(context, earlier.tasks if earlier else None)
        self._trigger, self._tuning = (
            context.trigger,
            Tuning(settings, decoder, context, self.tasks),
        )
        self._room = RoomKeys(context, self.tasks.typing)
        changes = (self._tuning.adjust, self._tuning.use_keyboard, self._tuning.change_language)
        controls = Controls(ports, self.alarm, self._trigger, *changes, self._room.operate)
        self._keys = KeyHandler(context, self.tasks, self._screen, controls, scans)
        use = Scanning if scans else Confirming if settings.button.key else Button
        self._button = use(context, self._screen)
        if earlier:
            self._resume(earlier)
        self._carry(0.0, 0.0)

    @property
    def given(self) -> SessionSettings:
        """The settings that it runs on, without the changes made by gaze or in the monitor."""
        return self._tuning.given

    @property
    def profile(self) -> Profile | None:
        """The calibration, or without one what has been learned."""
        profiles = self._profiles
        return profiles.calibrated if profiles.has_calibration else profiles.in_force

    @property
    def profile_in_force(self) -> Profile | None:
        """The profile that decodes, with all that has been learned."""
        return self._profiles.in_force

    def ask(self, request: Request) -> None:
        """Queue a command, an event, new settings or a decoder's name, for the next tick."""
        self._requests.append(request)

    def tick(self, now_s: float) -> None:
        """Do one round. `now_s` is on the markers' clock. If a part raises, the rest run."""
        seconds = 0.0 if self._now_s is None else min(now_s - self._now_s, LONGEST_TICK_S)
        self._now_s = now_s
        parts = (self._listen, self._reconfigure, self._decode, self._judge, self._advance)
        for part in (*parts, self._room.advance, self._show, self._carry):
            try:
                part(now_s, seconds)
            except Exception as error:
                self._faults.add(error, now_s)

    def close(self) -> None:
        """End the flicker, and hand the last of the data to storage."""
        try:
            self._ports.display.close()
        finally:
            self.finish()

    def finish(self) -> None:
        """Hand the last of the data to storage, and leave the window to whatever comes next."""
        now_s, last = self._now_s or 0.0, []
        try:
            self._listen(now_s, 0.0)
            self._carry(now_s, 0.0)
            last = self._ports.display.markers()
        finally:
            self._runs.end(last)
            self._profiles.save(now_s, at_once=True)

    def _resume(self, earlier: Checkpoint) -> None:
        self.state, self.completed, self._result = earlier[:3]
        self._fire(Event.FAULT)
        if not self._options.calibrate_only:
            effects.save_text(self.tasks.keyboard, self._ports)
        # Type any key that was chosen: the stimulus outlived the crash long enough to show it.
        self._requests.append(Report("selected"))

    def _fire(self, event: Event, result: Notice | None = None) -> None:
        """Follow the table of transitions. `result` is the notice of a task that has ended."""
        if self.state not in (State.FINISHED, State.ENDED):
            self._result = result or self._result
        if (state := TRANSITIONS[self.state].get(event, self.state)) is self.state:
            return
        self._ports.monitor.log(f"{self.state.name} -> {state.name} on {event.name}")
        if self.state is State.RUNNING and result is not notices.LAST_KEY:
            self.tasks.top.interrupt()
            if self._screen.flickers and self.tasks.top is self.tasks.assigned:
                self._screen.mark((markers.INTERRUPTED,))
        self.was_stopped |= event is Event.STOP and result is None
        self._screen.void(self._now_s or 0.0)
        self.state, self._shown_s = state, 0.0
        if state is State.RUNNING:
            self._result = None
            self._proof.restart(self._now_s or 0.0)
        self.completed |= state is State.FINISHED

    def _listen(self, now_s: float, seconds: float) -> None:
        """Act on the requests, and on the stimulus's reports."""
        try:
            self._requests += self._ports.display.reports()
        finally:
            while self._requests:
                request = self._requests.popleft()
                if isinstance(request, Report):
                    self._hear(request, now_s)
                elif isinstance(request, Event):
                    self._fire(request)
                elif isinstance(request, str):
                    self._tuning.switch_decoder(request)
                elif isinstance(request, NewSettings):
                    self._tuning.ask(request)
                elif isinstance(request, NewKeyboard):
                    self._tuning.use_keyboard(request.name)
                elif isinstance(request, Standby):
                    self._stand_by(request)
                elif isinstance(request, ButtonFault):
                    self._button.take_fault(request)
                elif isinstance(request, ExperimenterNote):
                    self._screen.mark((markers.tag(markers.NOTE, request.text),))
                    self._ports.monitor.note(f"Noted: {request.text}", private=True)
                elif request is Command.START and self._ports.output.pressing_keys:
                    continue
                elif isinstance(request, Command):
                    self._obey(request, now_s)
        if self.tasks.writer.is_overdue(now_s):
            self._type(now_s)

    def _hear(self, report: Report, now_s: float) -> None:
        """Act on a report from the stimulus, such as a carer's key press or a lost window."""
        if report.kind in ("ready", "stalled", "lost") or report.text == "escape":
            self._screen.forget()
        if report.kind == "selected" and self.tasks.chosen:
            self._type(now_s)
        elif report.kind == PRESSED:
            self._button.press(now_s, report.text)
        elif report.kind == "key" and (command := self._button.command_of(report.text)):
            # The person's own keystrokes must not count as a carer's. `_obey` sees to Esc.
            if report.text == "escape" or not self._ports.output.pressing_keys:
                self._obey(command, now_s)
        elif report.kind == "closed":
            self._obey(Command.STOP, now_s)
        elif report.kind == "stalled":
            self._ports.monitor.note("The application was held up, so the flicker stopped.")
            self._faults.hold(now_s)
            self._fire(Event.FAULT)
        elif report.kind == "lost":
            self.tasks.writer.chosen = None
            self._fire(Event.FAULT)

    def _obey(self, command: Command, now_s: float) -> None:
        """Carry out a carer's command."""
        tasks, sounded = self.tasks, bool(self.alarm.cause)
        is_own_escape = command is Command.PAUSE and self._ports.output.pressing_escape
        if is_own_escape or command in self._options.withheld:
            return
        # A window can be closed by someone who has not seen to the person.
        if command is Command.START or (command is Command.STOP and self.alarm.cause != HELP):
            self.alarm.clear("a carer")
            self._proof.answer(now_s)
            self._button.answer(now_s)
        if command is Command.START and sounded:
            return  # the first press only ends the alarm
        if command is Command.START and self.state is State.RUNNING:
            if tasks.writer.wake():
                self._screen.void(now_s)
        elif command is Command.STANDBY:
            self._stand_by(Standby.after(self.alarm.left_s if self.state is State.STANDBY else 0))
        elif command is Command.TAKE_AMPLIFIER:
            self._ports.amplifier.accept_other_stream()
        elif command is Command.CALIBRATE and not self.completed:
            tasks.calibrate()
            self._fire(Event.NEW_TASK)
        elif command is Command.CHECK:
            self._trigger.is_asked = tasks.may_check
        elif command is Command.CANCEL and tasks.may_cancel:
            tasks.cancel(now_s)
            self._fire(Event.NEW_TASK)
        elif command.name in Event.__members__:
            self._fire(Event[command.name])

    def _stand_by(self, standby: Standby) -> None:
        self._fire(Event.STANDBY)
        if self.state is State.STANDBY:
            self.alarm.clear("a carer")
            self._ports.alarm.suspend(standby.seconds)

    def _type(self, now_s: float) -> None:
        """Type the chosen key, which the screen has now shown."""
        task = self.tasks.writer
        result = self._keys.type_chosen(task, now_s)
        if result.line is not None and self._options.once:
            self._fire(Event.DONE, notices.LAST_KEY)
        self._carry(now_s, 0.0)  # now, or an application that takes over would type it again
        self._keys.carry_out(result, task, now_s)

    def _reconfigure(self, now_s: float, seconds: float) -> None:
        """Stop the flicker while a new keyboard is built, and go on once it is there."""
        if self._tuning.advance(now_s):
            self._screen.forget()
            self._trigger.forget_delay()
            self._fire(Event.NEW_TASK)
        elif self._tuning.outage:
            self._fire(Event.FAULT)

    def _decode(self, now_s: float, seconds: float) -> None:
        """Pass new EEG and markers through the run, and give its selections to the task."""
        tasks, runs, before = self.tasks, self._runs, self._runs.run
        is_private = tasks.keyboard.is_private and not tasks.cued_task
        is_unrecorded = tasks.is_typing and not runs.settings.record_typing
        runs.keep_private(is_private or is_unrecorded, now_s)
        if tasks.is_typing and before and before.is_full and not tasks.chosen:
            runs.begin()
        chunks, shown, selections = runs.step(now_s, seconds)
        task, is_running = tasks.top, self.state is State.RUNNING
        self._screen.observe(shown)
        task.observe(chunks if is_running else [], shown)
        self._proof.observe(now_s, task, runs.evidence, shown)
        if runs.run is not before:  # the new engine has missed the start of this flicker
            self._fire(Event.FAULT)
        for selection in selections if is_running else ():
            if self._screen.admits(selection):
                if not task.cued_task:
                    self._proof.answer(now_s)
                    self._button.answer(now_s)
                self._keys.select_by_look(selection, task, now_s)
        writes = self.state is State.RUNNING and task is tasks.writer
        if pressed := self._button.select(now_s, tasks.writer if writes else None, shown):
            self._keys.select_by_press(pressed, now_s)
            self._proof.answer(now_s)

    def _judge(self, now_s: float, seconds: float) -> None:
        """Decide whether the task can run, and tell the watchdog if the person could call."""
        display = self._ports.display
        outage = self._faults.outage(now_s) or self._tuning.outage or self._runs.outage
        if not display.ready and (display.obstacle or not outage):
            cause = OutageCause.PROGRAM if display.obstacle else OutageCause.SIGNAL
            outage = Outage(cause, display.obstacle)
        self._outage = outage
        self._runs.tell_of(outage)
        if outage and outage.text:  # a window or a radio link may come back with another delay
            self._trigger.forget_delay()
        self._fire(Event.FAULT if outage else Event.READY)
        self._lacking = self._lack_of_proof(now_s)
        self.alarm.report(self._lacking)

    def _lack_of_proof(self, now_s: float) -> OutageCause | None:
        if self.state is State.RUNNING:
            by_eeg = self._proof.lacking(now_s, self.tasks.top, self._runs.settings)
            return self._button.lacking(now_s, by_eeg)
        if self.state in AWAITS_CARER:
            return OutageCause.CARER
        is_held = self.state is State.WAITING or not self._ports.display.ready
        return self._outage.cause if self._outage and is_held else OutageCause.BUSY

    def _advance(self, now_s: float, seconds: float) -> None:
        """Go on from a task that has ended, and from a notice that has been shown long enough."""
        is_over = self.state is State.ENDED or (self.completed and self.tasks.cued_task)
        outcome = None if is_over else self.tasks.advance(now_s)
        if not outcome and self.state is State.RUNNING:
            outcome = self.tasks.check_if_due(now_s)
        if outcome:
            self.error = outcome.error
            if outcome.alarm and self.state is not State.STANDBY:
                self.alarm.sound(outcome.alarm)
            self._fire(outcome.event, outcome.notice)
            if outcome.keyboard:
                self._tuning.use_keyboard(outcome.keyboard)
        if Event.TIME_UP in TRANSITIONS[self.state]:
            if self._ports.display.ready or self.completed:
                self._shown_s += seconds
            notice = notices.notice_in(self.state, self._result, self._outage)
            if notice and self._shown_s >= notice.lasts_s:
                self._fire(Event.TIME_UP)

    def _show(self, now_s: float, seconds: float) -> None:
        notice = notices.notice_in(self.state, self._result, self._outage)
        outage, evidence = self._outage, self._runs.evidence
        if self.state is State.RUNNING and self._lacking is OutageCause.SIGNAL and evidence:
            outage = Outage(OutageCause.SIGNAL, evidence.noise_fault)
        if (scans := self._button.settings.scans) and self._button.fault and not notice:
            outage = Outage(OutageCause.PROGRAM, self._button.fault)
        situation = Situation(
            self.state, notice, outage, self._lacking, scans, self._options.withheld
        )
        scene = present(situation, self.tasks, self.alarm, self._ports, now_s)
        gauge = self.tasks.top.gauge(evidence) if notice is None else None
        scene = self._button.decorate(replace(scene, flicker=scene.flicker and notice is None))
        self._screen.show(localised(scene, self._runs.settings), gauge)
        profile = self._profiles.in_force
        is_everyday = self._options.is_daily and not self._options.calibrate_only
        self._ports.monitor.set(
            eyes=profile.eyes if profile else None,
            may_change_keyboard=is_everyday,
            takes_notes=not is_everyday,
        )

    def _carry(self, now_s: float, seconds: float) -> None:
        """Hand a checkpoint to the watchdog whenever it has changed."""
        progress = (self._tuning.decoder, self.tasks.snapshot())
        checkpoint = Checkpoint(self.state, self.completed, self._result, *progress)
        if checkpoint != self._checkpoint:
            self._checkpoint = checkpoint
            self._ports.storage.carry("session", checkpoint)

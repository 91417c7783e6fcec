"""The one session behind live use and `simulate_session`."""

from collections import deque
from dataclasses import replace
from typing import Any, NamedTuple

from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.messages import Report
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.keyboard.layout import Action
from fvep_speller.session import notices
from fvep_speller.session.alarm import HELP, Alarm, Outage, OutageCause
from fvep_speller.session.effects import deliver, draft_of
from fvep_speller.session.faults import Faults
from fvep_speller.session.notices import Notice
from fvep_speller.session.ports import Ports
from fvep_speller.session.presentation import Situation, as_set, present
from fvep_speller.session.profiles import ProfileStore
from fvep_speller.session.runs import Decoding
from fvep_speller.session.screen import Screen
from fvep_speller.session.settings import Options
from fvep_speller.session.states import AWAITS_CARER, TRANSITIONS, Event, State, after
from fvep_speller.session.tasks.stack import Agenda
from fvep_speller.session.tuning import Tuning, as_tuned
from fvep_speller.session.view import KEYS, Command

LONGEST_TICK_S = 5.0  # a longer one is a computer that slept, and nobody has waited for that


class Checkpoint(NamedTuple):
    """What an application hands on to the next, besides the profile and the alarm."""

    state: State
    completed: bool
    result: Notice | None
    decoder: str
    progress: Any
    waited_s: tuple[int, ...]


class Session:
    """`ask` may be called from any thread, and all else from the one that calls `tick`."""

    def __init__(
        self, config: Config, options: Options, profile: Profile | None, ports: Ports
    ) -> None:
        earlier: Checkpoint | None = ports.storage.carried("session")
        self.state = State.ACCEPTED if options.accepted else State.WARNING
        self.completed = False  # what --once, `calibrate` or a protocol asked for has been done
        self.error: SpellerError | None = None  # that it ended with
        self.alarm = Alarm(config, ports)
        self._config, self._options, self._ports = config, options, ports
        self._requests: deque[Command | Event | Report | Config | str] = deque()
        self._result: Notice | None = None
        self._trouble: Outage | None = None
        self._checkpoint: Checkpoint | None = None
        self._now_s: float | None = None
        self._shown_s = 0.0  # for how long this state has been on the screen
        self._screen, self._faults = Screen(ports), Faults(ports.monitor)
        self._decoding = Decoding(
            as_tuned(config, options, ports, earlier.decoder if earlier else config.decoder.name),
            ProfileStore(config, profile, ports.storage, not (options.study or options.copy)),
            ports,
        )
        self.agenda = Agenda(options, self._decoding, ports)
        self.agenda.begin(earlier and earlier.progress)
        self._tuning = Tuning(config, options, self._decoding, self.agenda, ports)
        if earlier:
            self._resume(earlier)
        self._carry(0.0, 0.0)

    def ask(self, request: Command | Event | Config | str) -> None:
        """A carer's command or new settings, an event of nobody's doing, or a decoder's name."""
        self._requests.append(request)

    def tick(self, now_s: float) -> None:
        """`now_s` is on the markers' clock. If one part raises, the others still run."""
        seconds = 0.0 if self._now_s is None else min(now_s - self._now_s, LONGEST_TICK_S)
        self._now_s = now_s
        for part in (
            self._listen,
            self._decode,
            self._judge,
            self._advance,
            self._show,
            self._carry,
        ):
            try:
                part(now_s, seconds)
            except Exception as error:
                self._faults.add(error, now_s)

    def close(self) -> None:
        """Ends the flicker, and hands the last of the data to storage."""
        now_s, last = self._now_s or 0.0, []
        try:
            self._ports.display.close()
            self._listen(now_s, 0.0)
            self._carry(now_s, 0.0)
            last = self._ports.display.markers()
        finally:
            self._decoding.end(last)
            self._decoding.profiles.save(now_s, at_once=True)

    def _resume(self, earlier: Checkpoint) -> None:
        self.state, self.completed, self._result = earlier[:3]
        self.alarm.waited_s = dict(zip(OutageCause, map(float, earlier.waited_s), strict=True))
        self._fire(Event.FAULT)
        if not self._options.calibrate_only:
            self._ports.storage.keep_line(draft_of(self.agenda.typing.keyboard))
        # It was on its way to the screen, which outlives the application by enough to show it.
        self._requests.append(Report("selected"))

    def _fire(self, event: Event, result: Notice | None = None) -> None:
        if self.state not in (State.FINISHED, State.ENDED):
            self._result = result or self._result
        if (state := after(self.state, event)) is self.state:
            return
        self._ports.monitor.log(f"{self.state.name} -> {state.name} on {event.name}")
        if self.state is State.RUNNING and result is not notices.LAST_KEY:
            self.agenda.task.interrupt()
        self._screen.void(self._now_s or 0.0)
        self.state, self._shown_s = state, 0.0
        self._result = None if state is State.RUNNING else self._result
        self.completed |= state is State.FINISHED

    def _listen(self, now_s: float, seconds: float) -> None:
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
                elif isinstance(request, Config):
                    self._tuning.take(request)
                elif request is not Command.START or not self._ports.output.pressing_keys:
                    self._obey(request)

    def _hear(self, report: Report, now_s: float) -> None:
        if report.kind in ("ready", "stalled", "lost") or report.text == "escape":
            self._screen.forget()
        if report.kind == "selected" and self.agenda.writing.chosen:
            self._type(now_s)
        elif report.kind == "key":
            # The person's own keystrokes must not count as a carer's. They cannot send Esc.
            if report.text == "escape" or not self._ports.output.pressing_keys:
                self._obey(KEYS[report.text])
        elif report.kind == "closed":
            self._obey(Command.STOP)
        elif report.kind == "stalled":
            self._ports.monitor.note("The application was held up, so the flicker stopped.")
            self._faults.hold(now_s)
            self._fire(Event.FAULT)
        elif report.kind == "lost":
            self.agenda.writing.chosen = None
            self._fire(Event.FAULT)

    def _obey(self, command: Command) -> None:
        agenda, alarm, sounded = self.agenda, self.alarm, bool(self.alarm.cause)
        if command in (Command.START, Command.STANDBY, Command.STOP):
            alarm.clear("a carer")
        if command is Command.START and sounded:
            return
        if command is Command.START and self.state is State.RUNNING:
            if agenda.writing.keyboard.asleep:
                agenda.writing.wake()
                self._screen.void(self._now_s or 0.0)
        elif command is Command.TAKE_AMPLIFIER:
            self._ports.amplifier.take_stranger()
        elif command is Command.CALIBRATE and not self.completed:
            if not agenda.calibration:
                agenda.calibrate()
            self._fire(Event.NEW_TASK)
        elif command is Command.CHECK:
            agenda.checking.suspicion.is_asked = agenda.may_check
        elif command is Command.CANCEL and agenda.collecting and not agenda.must_calibrate:
            agenda.cancel(self._now_s or 0.0)
            self._fire(Event.NEW_TASK)
        elif command.name in Event.__members__:
            self._fire(Event[command.name])

    def _type(self, now_s: float) -> None:
        task = self.agenda.writing
        effect = task.type_chosen(now_s)
        if effect.line is not None and self._options.once:
            self._fire(Event.DONE, notices.LAST_KEY)
        self._carry(now_s, 0.0)  # now, or a successor would type it again
        if effect.key.action is Action.HELP:
            self.alarm.sound(HELP)
        if is_own := task is self.agenda.typing:
            self.agenda.checking.suspicion.add(effect.key)
        if effect.key.action is Action.ADJUST and is_own:
            self._tuning.adjust(effect.key.text)
        deliver(effect, task.keyboard, is_own, self._config, self._ports)

    def _decode(self, now_s: float, seconds: float) -> None:
        before, keyboard = self._decoding.run, self.agenda.typing.keyboard
        is_private = keyboard.editor.text.private and not self.agenda.collecting
        is_free = self.agenda.task is self.agenda.typing
        self._decoding.keep_private(
            is_private or (is_free and not self._config.record_typing), now_s
        )
        if is_free and before and before.is_full and not self.agenda.typing.chosen:
            self._decoding.begin(decodes=True)
        chunks, shown, selections = self._decoding.step(now_s, seconds)
        task, run, running = self.agenda.task, self._decoding.run, self.state is State.RUNNING
        self._screen.observe(shown)
        task.observe(shown)
        if self.agenda.collecting and run:
            self.agenda.collecting.collect(run, chunks if running else [], shown)
        if run is not before:  # the new engine has missed the start of this flicker
            self._fire(Event.FAULT)
        for selection in selections if running else ():
            if self._screen.admits(selection):
                self._screen.mark(self._unless_it_ends_the_alarm(task.select(selection, now_s)))
                if task.is_paced:
                    self._screen.void(now_s)

    def _unless_it_ends_the_alarm(self, sent: tuple[str, ...]) -> tuple[str, ...]:
        """That key is then not typed, and so has no `select` marker."""
        task = self.agenda.writing
        if (ending := self.alarm.ending_key(task.keyboard.page)) and ending.name == task.chosen:
            task.chosen = None
            self.alarm.clear("the person")
            return sent[:-1]
        return sent

    def _judge(self, now_s: float, seconds: float) -> None:
        """Whether the task can run, and whether the person has been without it for too long."""
        display = self._ports.display
        trouble = self._faults.trouble(now_s) or self._decoding.trouble
        if not display.ready and (display.obstacle or not trouble):
            trouble = Outage(
                OutageCause.PROGRAM if display.obstacle else OutageCause.SIGNAL, display.obstacle
            )
        self._trouble = trouble
        self._decoding.tell_of(trouble)
        if trouble and trouble.text:  # a window or a radio link may come back with another delay
            self.agenda.checking.suspicion.unsettle()
        self._fire(Event.FAULT if trouble else Event.READY)
        if lack := self._lack:
            self.alarm.wait(lack, seconds)
        elif self.state is State.RUNNING:
            self.alarm.work(seconds)

    @property
    def _lack(self) -> OutageCause | None:
        if self.state in AWAITS_CARER:
            return OutageCause.CARER
        held = self.state is State.WAITING or not self._ports.display.ready
        excused = self.state in (State.STANDBY, State.FINISHED, State.ENDED)
        return self._trouble.lack if self._trouble and held and not excused else None

    def _advance(self, now_s: float, seconds: float) -> None:
        is_over = self.state is State.ENDED or (self.completed and self.agenda.calibration)
        outcome = None if is_over else self.agenda.outcome(now_s)
        if not outcome and self.state is State.RUNNING:
            outcome = self.agenda.check_if_due(now_s)
        if outcome:
            self.error = outcome.error
            if outcome.alarm and self.state is not State.STANDBY:
                self.alarm.sound(outcome.alarm)
            self._fire(outcome.event, outcome.notice)
        if Event.TIME_UP in TRANSITIONS[self.state]:
            self._shown_s += seconds * (self._ports.display.ready or self.completed)
            notice = notices.notice_in(self.state, self._result, self._trouble)
            if notice and self._shown_s >= notice.lasts_s:
                self._fire(Event.TIME_UP)

    def _show(self, now_s: float, seconds: float) -> None:
        notice, run = notices.notice_in(self.state, self._result, self._trouble), self._decoding.run
        situation = Situation(self.state, notice, self._trouble, self._lack)
        scene = present(situation, self.agenda, self.alarm, self._ports, now_s)
        gauge = self.agenda.task.gauge(run.evidence if run else None) if notice is None else None
        scene = replace(scene, flicker=scene.flicker and notice is None)
        self._screen.show(as_set(scene, self._decoding.config), gauge)

    def _carry(self, now_s: float, seconds: float) -> None:
        checkpoint = Checkpoint(
            self.state,
            self.completed,
            self._result,
            self._decoding.config.decoder.name,
            self.agenda.progress(),
            tuple(map(int, self.alarm.waited_s.values())),
        )
        if checkpoint != self._checkpoint:
            self._checkpoint = checkpoint
            self._ports.storage.carry("session", checkpoint)

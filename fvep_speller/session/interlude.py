"""A screen between a study's blocks: instructions, a break, or the wait for ratings.

Nothing flickers and nothing is recorded, but the monitor (the operator's window) goes on showing
the electrodes.
"""

import math
import textwrap
from collections import deque
from contextlib import suppress
from functools import partial
from typing import Any

from fvep_speller.core.errors import SpellerError
from fvep_speller.core.messages import Scene
from fvep_speller.decoding.engine.core import Engine
from fvep_speller.preprocessing.remap import Chunk
from fvep_speller.session import notices
from fvep_speller.session.alarm import Alarm
from fvep_speller.session.core import LONGEST_TICK_S
from fvep_speller.session.ports import Connection, Ports
from fvep_speller.session.presentation import localised
from fvep_speller.session.screen import Screen
from fvep_speller.session.settings import SessionSettings
from fvep_speller.session.states import KEYS, Command, Event, State
from fvep_speller.session.study import RatingAnswers, Scale

WAITS, GOES_ON = "Space goes on.  Q quits.", "It goes on in a moment.  Esc pauses."


class Interlude:
    """Shows a text until Space is pressed, `lasts_s` have passed, or `scales` are answered.

    Space does nothing for the first `least_s`, which are counted down. After Esc, only Space leads
    on, so that flicker never begins without consent.
    """

    def __init__(
        self,
        ports: Ports,
        settings: SessionSettings,
        text: tuple[str, str],  # the title and the body
        lasts_s: float = math.inf,
        least_s: float = 0.0,
        scales: tuple[Scale, ...] = (),
    ) -> None:
        self.state, self.was_stopped, self.answers = State.RESULT, False, RatingAnswers({})
        self._ports, self._settings, self._text = ports, settings, text
        self._lasts_s, self._least_s, self._scales = lasts_s, least_s, scales
        self._screen, self._alarm, self._requests = Screen(ports), Alarm(ports), deque[object]()
        self._now_s: float | None = None
        self._shown_s = 0.0
        self._source: Connection | None = None
        self._engine: Engine | None = None

    def ask(self, request: object) -> None:
        """Queue a command or the answers. Any thread may call this."""
        self._requests.append(request)

    def tick(self, now_s: float) -> None:
        before_s, self._now_s = self._now_s, now_s
        if self._ports.display.ready and before_s is not None:
            self._shown_s += min(now_s - before_s, LONGEST_TICK_S)
        self._listen()
        if self.state is State.RESULT and self._shown_s >= max(self._lasts_s, self._least_s):
            self.state = State.ENDED
        self._alarm.report(None)  # the experimenter is in charge, and no wait calls anybody
        self._show()
        self._watch_electrodes()

    def _listen(self) -> None:
        for report in self._ports.display.reports():
            if report.kind in ("ready", "stalled", "lost") or report.text == "escape":
                self._screen.forget()
            if report.kind == "closed":
                self.ask(Command.STOP)
            elif report.kind == "key":
                self.ask(KEYS.get(report.text))
        while self._requests:
            request = self._requests.popleft()
            if request in (Command.STOP, Event.STOP):
                self.state, self.was_stopped = State.ENDED, True
            elif self.was_stopped:
                continue
            elif request in (Command.PAUSE, Event.PAUSE):
                self.state = State.PAUSED
            elif request is Command.TAKE_AMPLIFIER:
                self._ports.amplifier.accept_other_stream()
            elif request is Command.START and self._alarm.cause:
                self._alarm.clear("a carer")
            elif request is Command.START and self._may_go_on:
                self.state = State.ENDED
            elif isinstance(request, RatingAnswers) and self._scales:
                self.state, self.answers = State.ENDED, request

    @property
    def _may_go_on(self) -> bool:
        return self._ports.display.ready and self._shown_s >= self._least_s and not self._scales

    def _show(self) -> None:
        (title, body), left_s = self._text, self._least_s - self._shown_s
        keys = WAITS if self._lasts_s == math.inf or self.state is State.PAUSED else GOES_ON
        if left_s > 0:
            keys = f"Rest your eyes. It goes on in {math.ceil(left_s)} s."
        body = "\n\n".join(filter(None, [body, "" if self._scales else keys]))
        scene = Scene(prompt=title, body=body, alarm=notices.alarm_bar(self._alarm.cause, False))
        self._screen.show(localised(scene, self._settings), None)
        possible = {
            Command.START: self._may_go_on,
            Command.PAUSE: self.state is State.RESULT and self._lasts_s < math.inf,
            Command.TAKE_AMPLIFIER: self._ports.amplifier.other_stream,
            Command.STOP: True,
        }
        self._ports.monitor.set(
            state=title,
            banner=textwrap.shorten(body, 260, placeholder=" …"),
            advice=keys,
            offered=frozenset(command for command, can in possible.items() if can),
            alarm=self._alarm.cause,
            questions=self._scales if self.state is not State.ENDED else (),
            may_change_settings=False,
            may_change_keyboard=False,
            takes_notes=True,
            evidence=None,
            lines=(),
            cue=None,
        )

    def _watch_electrodes(self) -> None:
        ports = self._ports
        chunks, _ = ports.amplifier.pull(), ports.display.markers()
        if (source := ports.amplifier.source) and source is not self._source:
            self._source, self._engine = source, None
            with suppress(SpellerError):  # the next block tells why the amplifier does not fit
                self._engine = Engine(self._settings.condition, source.stream, None, decodes=False)
        for chunk in chunks:
            if engine := self._engine:
                ports.monitor.watch(engine, partial(_feed_silently, engine, chunk))


def _feed_silently(engine: Engine, chunk: Chunk) -> list[Any]:
    """Feed the engine, and leave its remarks on the stream to the next block."""
    engine.feed(chunk.samples, chunk.stamps_s)
    return []

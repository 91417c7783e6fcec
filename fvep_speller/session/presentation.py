"""From the session's situation to the keyboard's scene and the monitor's view."""

from dataclasses import replace
from typing import NamedTuple

from fvep_speller.config.model import Config
from fvep_speller.core.messages import Scene
from fvep_speller.keyboard.editor import LINES_CARRIED
from fvep_speller.session import notices
from fvep_speller.session.advice import advice_for
from fvep_speller.session.alarm import Alarm, Outage, OutageCause
from fvep_speller.session.notices import Notice
from fvep_speller.session.ports import Ports
from fvep_speller.session.states import TRANSITIONS, Event, State
from fvep_speller.session.tasks.stack import Agenda
from fvep_speller.session.view import Command


class Situation(NamedTuple):
    state: State
    notice: Notice | None  # in the place of the task
    trouble: Outage | None
    lack: OutageCause | None  # that the alarm is counting down for


def present(
    situation: Situation, agenda: Agenda, alarm: Alarm, ports: Ports, now_s: float
) -> Scene:
    """Shows it in the monitor, and returns the keyboard's scene."""
    state, notice, trouble, lack = situation
    keyboard, writes = agenda.writing.keyboard, agenda.task is agenda.writing
    offered, ending = _offered(state, agenda, ports), None
    cancels = "C cancels the calibration." if agenda.calibration else "C cancels the check."
    # A session that is only getting ready does not speak of the alarm.
    awaited = lack is OutageCause.CARER or (lack and trouble and trouble.text)
    countdown = notices.countdown(alarm.left_s(lack)) if lack and awaited else ""
    if notice and notice.title:
        hints = [
            f"{countdown}  S is standby, without an alarm." * bool(countdown),
            cancels * (Command.CANCEL in offered),
            "A takes the other amplifier." * (Command.TAKE_AMPLIFIER in offered),
        ]
        body = "\n\n".join(filter(None, [notice.body, "\n".join(filter(None, hints))]))
        scene = Scene(
            prompt=notice.title, body=body, line=keyboard.line or None if writes else None
        )
    else:
        scene = agenda.task.scene(now_s)
        ending = alarm.ending_key(keyboard.page) if writes else None
    banner = [notice.banner if notice else "", trouble.text if trouble else "", countdown]
    ports.monitor.set(
        state=notice.title if notice and notice.title else agenda.task.label,
        banner=" ".join(filter(None, banner)),
        advice=advice_for(state, trouble, alarm.cause, agenda),
        may_change_settings=agenda.task is agenda.typing,
        offered=offered,
        alarm=alarm.cause,
        asleep=keyboard.asleep and state is State.RUNNING,
        lines=(*keyboard.editor.finished[-LINES_CARRIED:], keyboard.line),
        cue=scene.cue,
        words=scene.words,
        score=agenda.copying.score if agenda.copying else None,
    )
    bar = notices.alarm_bar(alarm.cause, can_end=ending is not None)
    caption = keyboard.editor.joiner.language.translated("end alarm")
    name = ending.name if ending else None
    return replace(scene, alarm=bar, ends_alarm=name, ends_alarm_by=caption)


def as_set(scene: Scene, config: Config) -> Scene:
    """In the person's language, and at their brightness."""
    texts = map(config.language_data.translated, (scene.prompt, scene.body, scene.alarm))
    prompt, body, alarm = texts
    brightness = config.display.brightness
    return replace(scene, prompt=prompt, body=body, alarm=alarm, brightness=brightness)


def _offered(state: State, agenda: Agenda, ports: Ports) -> frozenset[Command]:
    ways, over = TRANSITIONS[state], state in (State.FINISHED, State.ENDED)
    asleep = agenda.writing.keyboard.asleep and state is State.RUNNING
    possible = {
        Command.START: (Event.START in ways and ports.display.ready) or asleep,
        Command.PAUSE: Event.PAUSE in ways,
        Command.STANDBY: Event.STANDBY in ways and state is not State.STANDBY,
        Command.CALIBRATE: not agenda.calibration and not over,
        Command.CHECK: agenda.may_check and state is State.RUNNING,
        Command.CANCEL: agenda.collecting and not agenda.must_calibrate,
        Command.TAKE_AMPLIFIER: ports.amplifier.stranger,
        Command.STOP: True,
    }
    return frozenset(command for command, can in possible.items() if can)

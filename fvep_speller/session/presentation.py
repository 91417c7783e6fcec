"""Turns the session's situation into the keyboard's scene and the monitor's view.

A scene is one state of the keyboard's window, which the person sees. The monitor is the operator's
window. A check is a short recalibration on a few cued keys.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fvep_speller.core.heartbeat import HELP, OutageCause
from fvep_speller.core.messages import Scene
from fvep_speller.keyboard.editor import LINES_CARRIED
from fvep_speller.preprocessing.channels import join_names, required_channels
from fvep_speller.preprocessing.quality import Contact, ContactState
from fvep_speller.session import notices
from fvep_speller.session.alarm import Alarm, Outage
from fvep_speller.session.notices import Notice
from fvep_speller.session.ports import Ports
from fvep_speller.session.scanning import without_eeg
from fvep_speller.session.settings import SessionSettings
from fvep_speller.session.states import TRANSITIONS, Command, Event, State
from fvep_speller.session.tasks.stack import TaskStack

NOTHING = "Nothing to do"  # begins the advice when all is well
_CANCELS = {"calibration": "C cancels the calibration.", "check": "C cancels the check."}
_ADVICE = {
    State.WARNING: "Read the warning, then press Start.",
    State.ACCEPTED: "The flicker is about to begin, and Esc stops it.",
    State.FAILED: "The calibration failed: make the electrodes green, then press Start.",
    State.PAUSED: "The person cannot type: press Start to go on, or Standby for a longer break.",
    State.STANDBY: "Press Start to go on.",
    State.RESULT: f"{NOTHING}: it goes on in a moment.",
    State.FINISHED: f"{NOTHING}: it is finished.",
}


class Situation(NamedTuple):
    """What the session is doing now."""

    state: State
    notice: Notice | None  # shown in the place of the task
    outage: Outage | None  # what keeps the task from running, if anything
    lacking: OutageCause | None  # why there is no proof that the person could call
    scans: bool = False  # the person scans with a switch, and there is no EEG
    withheld: frozenset[Command] = frozenset()  # as in `Options`


def present(
    situation: Situation, tasks: TaskStack, alarm: Alarm, ports: Ports, now_s: float
) -> Scene:
    """Update the monitor, and return the keyboard's scene."""
    state, notice, outage, lacking, scans, withheld = situation
    task, keyboard = tasks.top, tasks.writer.keyboard
    writes, asleep = task is tasks.writer, keyboard.asleep and state is State.RUNNING
    offered, ending = _offered(state, tasks, asleep, ports) - withheld, None
    # A session that is only getting ready does not speak of the alarm.
    is_told = lacking in (OutageCause.CARER, OutageCause.NO_MODEL) or (
        lacking is not OutageCause.BUSY and outage and outage.text
    )
    countdown = notices.countdown(alarm.left_s) if is_told else ""
    if notice and notice.title:
        hints = {
            countdown: True,
            "S is standby, which puts the alarm off.": countdown and state is not State.STANDBY,
            "For how long? S steps through the times.": state is State.STANDBY,
            _CANCELS.get(task.cued_task, ""): Command.CANCEL in offered,
            "A takes the other amplifier.": Command.TAKE_AMPLIFIER in offered,
        }
        keys = "\n".join(hint for hint, applies in hints.items() if hint and applies)
        body, line = "\n\n".join(filter(None, [notice.body, keys])), keyboard.line or None
        scene = Scene(prompt=notice.title, body=body, line=line if writes else None)
    else:
        scene = task.scene(now_s)
        ending = alarm.ending_key(keyboard.page) if writes and not scans else None
    banner = [notice.banner if notice else "", outage.text if outage else "", countdown]
    ports.monitor.set(
        state=notice.title if notice and notice.title else task.label,
        banner=" ".join(map(without_eeg if scans else str, filter(None, banner))),
        advice=_advice(situation, alarm.cause, bool(task.cued_task), asleep),
        may_change_settings=tasks.may_change_settings,
        offered=offered,
        alarm=alarm.cause,
        asleep=asleep,
        lines=(*keyboard.finished(LINES_CARRIED), keyboard.line),
        cue=scene.cue,
        words=scene.words,
        groups=tuple(", ".join(item.text for item in items) for items in scene.groups),
    )
    bar = notices.alarm_bar(alarm.cause, can_end=ending is not None)
    return replace(scene, alarm=bar, ends_alarm=ending.name if ending else None)


def localised(scene: Scene, settings: SessionSettings) -> Scene:
    """Return the scene in the person's language, and at their brightness."""
    names = ("prompt", "body", "alarm", "ends_alarm_by")
    texts = {name: settings.language.translated(getattr(scene, name)) for name in names}
    return replace(scene, brightness=settings.brightness, **texts)  # type: ignore[arg-type]


def electrode_advice(ch_names: Sequence[str], contacts: Sequence[Contact]) -> str:
    """Return which electrodes need care, or "". If occipital ones do, only those are named."""
    poor = [i for i, contact in enumerate(contacts) if contact.state is not ContactState.GOOD]
    worst = (poor and sorted({*poor} & {*required_channels(ch_names, visual=True)})) or poor
    names = join_names([ch_names[i] for i in worst if i < len(ch_names)], 4)
    return f"Poor contact at {names}: reseat and add gel, and check the lead." if names else ""


def _advice(situation: Situation, alarm: str, is_cued: bool, asleep: bool) -> str:
    """Return one sentence for a carer; empty while the person types."""
    state, outage = situation.state, situation.outage
    if alarm:
        if alarm == HELP:
            return "The person has called for help: see to them, then click the red bar."
        return f"{alarm} See to them, then click the red bar."
    if state is State.WAITING:
        return outage.text if outage and outage.text else f"{NOTHING}: it is getting ready."
    if state is not State.RUNNING:
        return _ADVICE.get(state, "")
    if outage:
        return outage.text
    if is_cued:
        return "Ask the person to look where the screen says, and keep the room calm."
    return f"{NOTHING}: the keyboard is asleep." if asleep else ""


def _offered(state: State, tasks: TaskStack, asleep: bool, ports: Ports) -> frozenset[Command]:
    """Return the commands that would do something now."""
    ways, is_over = TRANSITIONS[state], state in (State.FINISHED, State.ENDED)
    possible = {
        Command.START: (Event.START in ways and ports.display.ready) or asleep,
        Command.PAUSE: Event.PAUSE in ways,
        Command.STANDBY: Event.STANDBY in ways,
        Command.CALIBRATE: tasks.cued_task != "calibration" and not is_over,
        Command.CHECK: tasks.may_check and state is State.RUNNING,
        Command.CANCEL: tasks.may_cancel,
        Command.TAKE_AMPLIFIER: ports.amplifier.other_stream,
        Command.STOP: True,
    }
    return frozenset(command for command, can in possible.items() if can)

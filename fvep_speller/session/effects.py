"""What a typed key does beyond the keyboard: the alarm, settings, speech, keystrokes and files.

A new effect is a function in a file of its own, and a line in EFFECTS. A layout then gives it to a
key with `{does: NAME}`. Such a key counts as costly (a false selection does more harm than a wrong
letter), so decoders must be surer of it.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from fvep_speller.core.heartbeat import HELP
from fvep_speller.keyboard.actions import KeyResult
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.keyboard.layout import Action
from fvep_speller.session.controls import Controls
from fvep_speller.session.ports import Ports
from fvep_speller.session.settings import SessionSettings

# How often an urgent phrase is said. The siren covers some of its words, and others each time.
URGENT_TIMES = 3


class Effect(NamedTuple):
    """One line of EFFECTS."""

    carry_out: Callable[[KeyResult, Controls], None]
    works_in_copy: bool = False  # also in a copy task, which otherwise changes nothing
    is_spoken: bool = True  # the voice may say the key's name


def _call_for_help(result: KeyResult, controls: Controls) -> None:
    controls.alarm.sound(HELP)


def _hush(result: KeyResult, controls: Controls) -> None:
    controls.ports.output.hush()


def _adjust(result: KeyResult, controls: Controls) -> None:
    controls.adjust(result.key.text)


def _ask_for_check(result: KeyResult, controls: Controls) -> None:
    controls.trigger.is_asked = True


def _use_keyboard(result: KeyResult, controls: Controls) -> None:
    controls.use_keyboard(result.key.text)


def _change_language(result: KeyResult, controls: Controls) -> None:
    controls.change_language()


def _operate(result: KeyResult, controls: Controls) -> None:
    controls.operate(result.key)


def _send_shortcut(result: KeyResult, controls: Controls) -> None:
    controls.ports.output.shortcut(result.key.text)


def _read_aloud(result: KeyResult, controls: Controls) -> None:
    """Speak even if speech is off, since the person asks for it."""
    controls.ports.output.hush()
    for paragraph in filter(str.strip, result.read.splitlines()):
        controls.ports.output.confirm("", paragraph)


EFFECTS: dict[str, Effect] = {
    Action.HELP: Effect(_call_for_help, works_in_copy=True),
    Action.HUSH: Effect(_hush, works_in_copy=True, is_spoken=False),
    Action.ADJUST: Effect(_adjust),
    Action.CHECK: Effect(_ask_for_check),
    Action.USE: Effect(_use_keyboard),
    Action.LANGUAGE: Effect(_change_language, is_spoken=False),
    Action.ROOM: Effect(_operate, is_spoken=False),
    Action.SEND: Effect(_send_shortcut),
    Action.READ: Effect(_read_aloud, is_spoken=False),
}


def carry_out(
    result: KeyResult, own: OnScreenKeyboard | None, settings: SessionSettings, controls: Controls
) -> None:
    """Do all that follows a key. `own` is the person's keyboard, or None for a key of a copy.

    The key's effect comes first, so a call rings before anything is saved or said. If a step
    raises, the others are still done, and then the first exception is raised.
    """
    key, ports = result.key, controls.ports
    effect = EFFECTS.get(Action.HELP if key.calls else key.action)
    steps: list[Callable[[], None]] = []
    if effect and (own or effect.works_in_copy):
        steps.append(partial(effect.carry_out, result, controls))
    if result.line is not None:
        steps.append(partial(ports.output.line, result.line))
    if own:
        steps.append(partial(_save, result, own, ports))
        steps.append(partial(ports.output.keystrokes, result.erased, result.typed))
    if key.is_urgent:
        steps.append(partial(_say_urgently, key.text, ports))
    else:
        # The echo of its keys would read a document out to the room.
        is_quiet = own and own.document and result.line is None
        speech = () if is_quiet or (effect and not effect.is_spoken) else settings.speech
        steps.append(partial(_confirm, result, speech, ports))
    _do_all(steps)


def _do_all(steps: list[Callable[[], None]]) -> None:
    """Do every step, and then raise the first exception that any of them raised."""
    errors = []
    for step in steps:
        try:
            step()
        except Exception as error:
            errors.append(error)
    if errors:
        raise errors[0]


def _save(result: KeyResult, own: OnScreenKeyboard, ports: Ports) -> None:
    """Save a finished line, and only then the line being typed, whose file held it until now."""
    if result.line and result.is_kept:
        ports.storage.finish_line(result.line)
    save_text(own, ports)
    ports.storage.keep_preferences(own.preferences)


def save_text(own: OnScreenKeyboard, ports: Ports) -> None:
    """Save the conversation's unfinished line, and any document that is open."""
    ports.storage.keep_line(own.saved_line)
    if own.document:
        ports.storage.keep_document(own.document, own.editor.whole)


def _confirm(result: KeyResult, speech: tuple[str, ...], ports: Ports) -> None:
    """Click, and say as much of the key, its word and its line as `speech` asks for."""
    word = result.word if "word" in speech else ""
    echo = word or (result.shown if "key" in speech else "")
    # A phrase is there to be said, so it is spoken with any speech at all.
    says_line = "line" in speech or (speech and result.key.action is not Action.ENTER)
    ports.output.confirm(echo, (result.line or "") if says_line else "")


def _say_urgently(phrase: str, ports: Ports) -> None:
    """Say why the alarm sounds, ahead of other speech and even if speech is off, and show it."""
    ports.output.hush()
    for _ in range(URGENT_TIMES):
        ports.output.confirm("", phrase)
    ports.monitor.set(urgent=phrase)

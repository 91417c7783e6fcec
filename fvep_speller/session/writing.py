"""A config's keyboard, and all that follows one of its keys: sound, keystrokes and files."""

from collections.abc import Iterable

from fvep_speller.config.model import Config
from fvep_speller.keyboard.core import Effect, Keyboard
from fvep_speller.keyboard.layout import Action
from fvep_speller.keyboard.prediction import Predictor
from fvep_speller.session.ports import Ports


def keyboard_for(config: Config, own_lines: Iterable[str] | None) -> Keyboard:
    """It learns the person's words from `own_lines`. Given None it makes no offers at all."""
    predictor = None
    if own_lines is not None and config.keyboard.key_for(Action.WORD):
        predictor = Predictor.for_language(config.language)
        for line in own_lines:
            predictor.learn(line)
    return Keyboard(config.keyboard, predictor, config.spaced, scanned=bool(config.switch))


def own_keyboard(config: Config, finished_lines: Iterable[str]) -> Keyboard:
    return keyboard_for(config, (*config.words, *finished_lines))


def deliver(effect: Effect, line: str, is_own: bool, config: Config, ports: Ports) -> None:
    """`line` is the one now being written. Only text that `is_own` is kept: a copy is not."""
    if effect.line is not None:
        ports.output.line(effect.line)
    if is_own:
        if effect.line is not None:
            ports.storage.finish_line(effect.line)
        ports.storage.keep_line(line)
        ports.output.keystrokes(effect.erased, effect.typed)
    speech = config.sound.speech
    speaks_line = "line" in speech or (speech and effect.key.action is Action.SAY)
    echo = (effect.word if "word" in speech else "") or (effect.shown if "key" in speech else "")
    ports.output.confirm(echo, (effect.line or "") if speaks_line else "")

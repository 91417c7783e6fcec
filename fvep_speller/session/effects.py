"""A config's keyboard, and all that follows one of its keys: sound, keystrokes and files."""

from collections.abc import Iterable

from fvep_speller.config.model import Config
from fvep_speller.keyboard.core import KeyResult, OnScreenKeyboard
from fvep_speller.keyboard.joining import Detokenizer
from fvep_speller.keyboard.layout import Action
from fvep_speller.keyboard.memory import PersonalMemory, Preferences
from fvep_speller.keyboard.prediction.predictor import Predictor
from fvep_speller.keyboard.suggestions import Suggestions
from fvep_speller.session.ports import Ports


def own_keyboard(
    config: Config, finished_lines: Iterable[str], preferences: Preferences
) -> OnScreenKeyboard:
    memory = PersonalMemory(finished_lines, preferences, _suggestions(config, config.words))
    joiner = Detokenizer(config.language_data, config.capitals)
    return OnScreenKeyboard(config.keyboard, joiner, memory, scanned=bool(config.switch))


def study_keyboard(config: Config) -> OnScreenKeyboard:
    """The same for every person, and it writes just what is cued."""
    memory, joiner = (
        PersonalMemory(suggestions=_suggestions(config, ())),
        Detokenizer(config.language_data),
    )
    return OnScreenKeyboard(config.keyboard, joiner, memory, scanned=bool(config.switch))


def _suggestions(config: Config, words: Iterable[str]) -> Suggestions | None:
    if not config.keyboard.key_for(Action.WORD):
        return None
    predictor = Predictor(config.language_data)
    predictor.give(words)
    return Suggestions(predictor)


def deliver(
    effect: KeyResult, keyboard: OnScreenKeyboard, is_own: bool, config: Config, ports: Ports
) -> None:
    """Only text that `is_own` is kept: a copy is not."""
    if effect.key.action is Action.HUSH:
        ports.output.hush()
        ports.output.confirm("", "")
        return
    if effect.line is not None:
        ports.output.line(effect.line)
    if is_own:
        if effect.line and effect.is_kept:
            ports.storage.finish_line(effect.line)
        ports.storage.keep_line(draft_of(keyboard))
        ports.storage.keep_preferences(keyboard.memory.preferences)
        ports.output.keystrokes(effect.erased, effect.typed)
    speech = config.sound.speech
    speaks_line = "line" in speech or (speech and effect.key.action is not Action.ENTER)
    echo = (effect.word if "word" in speech else "") or (effect.shown if "key" in speech else "")
    ports.output.confirm(echo, (effect.line or "") if speaks_line else "")


def draft_of(keyboard: OnScreenKeyboard) -> str:
    """The unfinished line, as far as it may be saved."""
    return "" if keyboard.editor.text.private else keyboard.line

"""Selections written as text: `[word]` is taken from the offers, and `<name>` is that key."""

import re

from fvep_speller.adapters.models.loading import language_model
from fvep_speller.keyboard.memory import Preferences
from fvep_speller.keyboard.prediction.words import folded
from fvep_speller.session.keyboards import own_keyboard
from tests.support.people import configured


def new_keyboard(lines=(), preferences=None, model=False, **settings):
    config = configured(**{"layout": "letters"} | settings)
    keyboard = own_keyboard(config.session_settings, lines, preferences or Preferences())
    if model:
        keyboard.suggestions.model = language_model(config)
    return keyboard


def after(selected, **settings):
    write(keyboard := new_keyboard(**settings), selected)
    return keyboard


def write(keyboard, selected):
    """Returns the last effect."""
    effect = None
    for taken, name, character in re.findall(r"\[(.+?)]|<(.+?)>|(.)", selected):
        for key in () if taken else [name] if name else keyboard.layout.spell(character):
            effect = press(keyboard, key)
        effect = take(keyboard, taken) if taken else effect
    return effect


def press(keyboard, name):
    while (way := keyboard.layout.toward(keyboard.page, name)) != name:
        keyboard.press(way)
    return keyboard.press(name)


def take(keyboard, word):
    keyboard.turn_to(keyboard.layout.home.name)
    for letter in [*folded(word), None]:
        for key, offer in keyboard.offers.items():
            if offer.lower() == word.lower() or offer.lower().endswith(f"'{word}"):
                return keyboard.press(key)
        if letter:
            keyboard.press(letter)
    raise LookupError(f"{word} is not offered after {keyboard.line!r}")


def offered(keyboard):
    return list(keyboard.offers.values())

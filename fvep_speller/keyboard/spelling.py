"""Finds the shortest sequence of keys that types a text, using word prediction and page turns.

A *page* is a set of keys that are shown together. An *offer* is a predicted word on a word key.
"""

import unicodedata
from collections import deque

from fvep_speller.core.errors import UsageError
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.keyboard.joining import Text
from fvep_speller.keyboard.layout import Action
from fvep_speller.keyboard.prediction.words import folded, last_word

SLACK = 2  # a path is dropped once it is more than this many keys behind the best


def spell(keyboard: OnScreenKeyboard, text: str) -> list[str]:
    """Return the names of the keys that type `text`, by breadth-first search.

    The search starts from an empty line on the current page, and leaves the keyboard unchanged. The
    offers depend on the path to a line, and only the first path that is found is followed. Raise
    UsageError if the layout cannot type the text.
    """
    text = unicodedata.normalize("NFC", text)
    start = keyboard.trial(Text() if keyboard.line else keyboard.editor.text)
    unvisited = deque([(start, list[str]())])
    farthest = [0] * (SLACK + 1)  # characters that are right, by the number of keys
    seen = {(start.page.name, start.editor.text)}
    while unvisited:
        here, path = unvisited.popleft()
        if here.line == text:
            return path
        farthest += farthest[-1:] * (len(path) + SLACK + 2 - len(farthest))
        if len(here.line) < farthest[len(path)]:
            continue
        words = here.words
        for name in _worth_trying(here, text):
            there = here.trial()
            there.press(name, words)
            state = (there.page.name, there.editor.text)
            if state not in seen and _leads_to(there.line, text):
                seen.add(state)
                unvisited.append((there, [*path, name]))
                if text.startswith(exact := there.line.removesuffix(" ")):
                    farthest[-1] = max(farthest[-1], len(exact))
    lacking = text[farthest[-1] :].lstrip(" ")[:1] or " "
    raise UsageError(f"The layout has no key for {lacking!r}: leave it out, or add one.")


def _leads_to(line: str, text: str) -> bool:
    """Return whether `line` can still become `text`.

    The next key may remove an automatic space, and an offer may correct a word's case and accents.
    """
    begun = last_word(line)
    head = line.removesuffix(begun)
    return text.startswith(line.removesuffix(" ")) or (
        begun != ""
        and text.startswith(head)
        and folded(text[len(head) :]).startswith(folded(begun))
    )


def _worth_trying(keyboard: OnScreenKeyboard, text: str) -> list[str]:
    """Return the word keys, and the next key towards each that could help type `text`."""
    layout, line, shift = keyboard.layout, keyboard.line, keyboard.editor.text.shift
    rests = [text[len(line) :]]
    if line.endswith(" "):  # the next key may remove that space
        rests.append(text[len(line) - 1 :])
    first = rests[0][:1]
    is_other_case = first.isupper() != keyboard.is_capital and first.lower() != first.upper()
    may_shift = is_other_case or shift or line.endswith("i")  # which would become I
    wanted = [key.name for key in layout.home.doing(Action.WORD)[:1]]
    for key in layout.keys.values():
        if key.action is Action.TYPE:
            starts = (form for x in rests for form in (x.lower(), folded(x[: len(key.text)])))
            is_wanted = any(start.startswith(key.text.lower()) for start in starts)
        elif key.action is Action.SHIFT:
            is_wanted = bool(may_shift)
        else:
            is_wanted = key.action is Action.ERASE and line.endswith(" ")
        if is_wanted:
            wanted.append(key.name)
    ways = (layout.toward(keyboard.page, name) for name in wanted)
    return list(dict.fromkeys([*keyboard.offers, *filter(None, ways)]))

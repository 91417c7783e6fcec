"""The fewest keys that write a text, with the offers and the turns of page."""

import unicodedata
from collections import deque

from fvep_speller.core.errors import UsageError
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.keyboard.joining import Text
from fvep_speller.keyboard.layout import Action
from fvep_speller.keyboard.prediction.words import folded, last_word

SLACK = 2  # keys by which a way may lag behind the best, and still be followed


def spell(keyboard: OnScreenKeyboard, text: str) -> list[str]:
    """From an empty line on the page that shows, by breadth-first search. Changes nothing.

    The offers depend on the way to a line, and only the first way that is found is followed.
    """
    text = unicodedata.normalize("NFC", text)
    start = keyboard.trial(Text() if keyboard.line else keyboard.editor.text)
    unvisited = deque([(start, list[str]())])
    farthest = [0] * (SLACK + 1)  # characters that are right, by the number of keys
    seen = {(start.page.name, start.editor.text)}
    while unvisited:
        here, way = unvisited.popleft()
        if here.line == text:
            return way
        farthest += farthest[-1:] * (len(way) + SLACK + 2 - len(farthest))
        if len(here.line) < farthest[len(way)]:
            continue
        words = here.words
        for name in _worth_trying(here, text):
            there = here.trial()
            there.press(name, words)
            state = (there.page.name, there.editor.text)
            if state not in seen and _leads_to(there.line, text):
                seen.add(state)
                unvisited.append((there, [*way, name]))
                exact = there.line.removesuffix(" ")
                farthest[-1] = max(farthest[-1], len(exact) * text.startswith(exact))
    lacking = text[farthest[-1] :].lstrip(" ")[:1] or " "
    raise UsageError(f"The layout has no key for {lacking!r}: leave it out, or add one.")


def _leads_to(line: str, text: str) -> bool:
    """The next key may take an offer's space away, and an offer mends a word's case and accents."""
    begun = last_word(line)
    head = line.removesuffix(begun)
    return text.startswith(line.removesuffix(" ")) or (
        begun != ""
        and text.startswith(head)
        and folded(text[len(head) :]).startswith(folded(begun))
    )


def _worth_trying(keyboard: OnScreenKeyboard, text: str) -> list[str]:
    """The offers, and the way to each key that could write or prepare the next character."""
    layout, line, shift = keyboard.layout, keyboard.line, keyboard.editor.text.shift
    rests = [text[len(line) :], *[text[len(line) - 1 :]] * line.endswith(" ")]
    first = rests[0][:1]
    is_other_case = first.isupper() != keyboard.is_capital and first.lower() != first.upper()
    may_shift = is_other_case or shift or line.endswith("i")  # which would become I
    wanted = [layout.home.doing(Action.WORD)[0].name] if layout.home.doing(Action.WORD) else []
    for key in layout.keys.values():
        if key.action is Action.TYPE:
            starts = (form for x in rests for form in (x.lower(), folded(x[: len(key.text)])))
            is_wanted = any(start.startswith(key.text.lower()) for start in starts)
        elif key.action is Action.SHIFT:
            is_wanted = bool(may_shift)
        else:
            is_wanted = key.action is Action.ERASE and line.endswith(" ")
        wanted += [key.name] * is_wanted
    ways = (layout.toward(keyboard.page, name) for name in wanted)
    return list(dict.fromkeys([*keyboard.offers, *filter(None, ways)]))

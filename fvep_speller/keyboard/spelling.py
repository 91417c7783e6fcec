"""The fewest keys that write a text, with the offers and the turns of page."""

from collections import deque
from collections.abc import Iterator

from fvep_speller.errors import UsageError
from fvep_speller.keyboard.core import Keyboard
from fvep_speller.keyboard.editor import Text
from fvep_speller.keyboard.layout import ASLEEP, Action


def spell(keyboard: Keyboard, text: str) -> list[str]:
    """From an empty line on the page that shows, by breadth-first search. Changes nothing."""
    start = (keyboard.page.name, Text())
    ways = {start: list[str]()}
    unvisited, farthest = deque([start]), 0
    while unvisited:
        here = unvisited.popleft()
        if here[1].line == text:
            return ways[here]
        at = keyboard.trial(*here)
        for name in _worth_trying(at, text):
            after = keyboard.trial(*here)
            after.press(name, at.offers)
            there = (after.page.name, after.editor.text._replace(before=()))
            # An offer adds a space, which the next key may take away again.
            if there not in ways and text.startswith(line := after.line.removesuffix(" ")):
                ways[there], farthest = [*ways[here], name], max(farthest, len(line))
                unvisited.append(there)
    lacking = text[farthest:].lstrip(" ")[:1] or " "
    raise UsageError(f"The layout has no key for {lacking!r}: leave it out, or add one.")


def _worth_trying(keyboard: Keyboard, text: str) -> Iterator[str]:
    line = keyboard.line
    for key in keyboard.page.keys:
        if (
            key.name in keyboard.offers
            or (key.action is Action.TYPE and key.text in text[max(len(line) - 1, 0) :])
            or (key.action is Action.OPEN and key.text != ASLEEP)
            or (key.action is Action.ERASE and line.endswith(" "))
        ):
            yield key.name

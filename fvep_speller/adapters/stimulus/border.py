"""Bin 2009's border: fields around the keys that flicker as if the keyboard wrapped around."""

from dataclasses import replace

from fvep_speller.keyboard.layout import Action, Key, Page


def with_border(page: Page) -> tuple[Page, list[int]]:
    """The page with its fields, and for each of its squares the key whose code it shows.

    The keys' shifts run in reading order, so every key then has the same eight neighbours.
    """
    rows, columns = page.shape
    keys = [replace(key, row=key.row + 1, column=key.column + 1) for key in page.keys]
    sources = list(range(len(keys)))
    for row in range(-1, rows + 1) if len(keys) > 1 else ():
        for column in range(-1, columns + 1):
            if row in (-1, rows) or column in (-1, columns):
                keys.append(Key("", row + 1, column + 1, Action.TYPE, "", ""))
                sources.append((row * columns + column) % len(page.keys))
    return Page(page.name, (rows + 2, columns + 2), tuple(keys)), sources

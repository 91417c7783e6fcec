import pytest

from fvep_speller.keyboard.editor import Editor
from fvep_speller.keyboard.layout import Layout


def lines(layout, names):
    editor = Editor()
    for name in names:
        editor.press(layout.keys[name])
    return [*editor.finished, editor.line]


def test_on_the_keypad_b_erases_and_e_ends_the_line():
    assert lines(Layout.of("keypad"), "B12B3E4") == ["13", "4"]


def test_among_capitals_b_and_e_are_letters():
    layout = Layout.of([["A", "B", "E"], ["space", "enter"]])
    assert lines(layout, ["B", "E", "space", "enter"]) == ["BE ", ""]


def test_spelling_takes_the_longest_key():
    layout = Layout.of([["n", "o", "no", "space"]])
    assert layout.spell("no on") == ["no", "space", "o", "n"]
    with pytest.raises(ValueError, match="no key for 'x'"):
        layout.spell("x")

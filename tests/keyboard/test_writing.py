"""Changing a word, clearing, documents, undo after a phrase, and the pages for care."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fvep_speller.keyboard.joining import DetokenizerOf11, Text
from fvep_speller.keyboard.layout import Action
from fvep_speller.keyboard.prediction.language import Language
from tests.support.writer import after, new_keyboard, offered, write

SENTENCE = "I am now ready to go out with you this evening"


def with_line(line, **settings):
    (keyboard := new_keyboard(**settings)).restore_line(line)
    return keyboard


def select(keyboard, *wanted):
    """Select keys of the page that shows, by name or by their text. Return the last result."""
    for each in wanted:
        shown = {text: name for name, text in keyboard.words.items()}
        name = each if each in keyboard.page.names else shown[each]
        result = keyboard.press(name)
    return result


@pytest.mark.parametrize("layout", ["letters", "large"])
def test_a_word_eight_back_is_changed_in_seven_selections_and_nothing_is_said(layout):
    keyboard = with_line(SENTENCE, layout=layout)
    result = select(keyboard, "more", "edit", "now", "n", "o", "t", "enter")
    assert keyboard.line == SENTENCE.replace("now", "not") and result.line is None
    assert select(keyboard, "enter").line == SENTENCE.replace("now", "not")


def test_the_offers_follow_the_words_before_the_cursor_and_leave_out_the_replaced_one():
    keyboard = with_line("thank you for coming")
    assert "you" in offered(with_line("thank "))
    select(keyboard, "more", "edit", "you")
    assert "you" not in offered(keyboard) and keyboard.reviser.view(1)[1:] == (
        "thank ",
        "you for coming",
    )
    word = keyboard.offers["word1"]
    select(keyboard, "word1", "enter")
    assert keyboard.line == f"thank {word} for coming"


@pytest.mark.parametrize(
    ("line", "keys", "changed"),
    [
        ("I am now, ready", "delete now", "I am, ready"),
        ("one, two, three", "delete two", "one, three"),
        ("I am not ready", "not enter", "I am not ready"),
        ("Now I am", "delete Now", "I am"),
        ("I am now", "delete now x", "I am x"),
        ("I am ready", "insert ready s o enter", "I am so ready"),
        ("ready", "insert ready s o space enter", "so ready"),
        ('say "no" now', "insert no enter", 'say "no" now'),
        ("I am now", "now s o enter x", "I am sox"),
    ],
)
def test_a_word_is_deleted_or_written_before_with_the_right_spaces(line, keys, changed):
    keyboard = with_line(line)
    select(keyboard, "more", "edit", *keys.split())
    assert keyboard.line == changed
    while keyboard.editor.last_step:
        select(keyboard, "undo")
    assert keyboard.editor.text == Text(line)


def test_clearing_takes_two_selections_and_is_undone():
    keyboard = with_line(3 * SENTENCE)
    assert select(keyboard, "more", "clear").erased == 3 * len(SENTENCE) and not keyboard.line
    assert select(keyboard, "undo").typed == keyboard.line == 3 * SENTENCE


def test_a_document_is_set_aside_in_two_selections_and_keeps_out_of_the_conversation():
    keyboard = after("hi")
    select(keyboard, "more", "talk-or-write")
    results = [select(keyboard, key) for key in ("d", "e", "enter", "a")]
    assert not any(x.line or x.typed for x in results) and keyboard.saved_line == "hi"
    assert select(keyboard, "more", "talk-or-write", "enter").line == "hi"
    select(keyboard, "more", "talk-or-write", "r", "undo", "undo", "backspace", "n")
    assert keyboard.documents.texts == {"document 1": "den"}
    assert select(keyboard, "more", "private").shown == "A document is always saved"


def test_a_long_document_scrolls_is_read_from_there_and_is_changed_in_an_earlier_paragraph():
    keyboard, words = new_keyboard(), [f"w{i}" for i in range(50)]
    text = f"{' '.join(words[:20])}\n{' '.join(words[20:])}"
    keyboard.documents.texts = {"to Ann": text, "empty": ""} | {str(i): "x" for i in range(6)}
    select(keyboard, "more", "documents", "scroll-back", "document1", "more", "edit")
    assert select(keyboard, "read").read == text
    assert select(keyboard, "scroll-back", "read").read == text[text.index("w14") :]
    assert keyboard.reviser.view(4).line.endswith("w31")
    select(keyboard, "scroll-back", "scroll-back", "w0", "a", "enter", "b")
    assert keyboard.documents.texts["to Ann"] == f"a{text[2:]}b"
    select(keyboard, "more", "clear")
    assert keyboard.editor.whole == f"a {' '.join(words[1:20])}\n"


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 99), max_size=40))
def test_no_keys_make_a_document_speak_and_a_restart_changes_nothing(choices):
    keyboard, again = (new_keyboard(layout="letters", language="xx") for _ in range(2))
    select(keyboard, "more", "talk-or-write", "q", "q", "q", "space", "q", "q", "q")
    for choice in choices:
        keys = [x for x in keyboard.page.keys if x.action is not Action.TYPE or x.text in "a "]
        keys = [x for x in keys if x.action not in (Action.WORD, Action.SAVE)]
        assert "qq" not in (keyboard.press(keys[choice % len(keys)].name).line or "")
    again.restore(keyboard.snapshot())
    assert (again.editor.whole, again.saved_line) == (keyboard.editor.whole, keyboard.saved_line)


def test_undo_after_a_phrase_withdraws_it_and_leaves_the_line_before_alone():
    keyboard = after("one<enter>tw<phrase3><undo>")
    assert (keyboard.line, keyboard.editor.finished) == ("tw", ["one"])
    assert keyboard.preferences.withdrawn == ("I am in pain",)


def test_say_again_has_the_last_phrases_beside_nine_lines_of_ones_own():
    own = [f"line {i}" for i in range(9)]
    keyboard = new_keyboard([*own, "yes", "My head hurts, 3 out of 10"])
    write(keyboard, "<phrase3><earlier>")
    shown = list(keyboard.words.values())
    assert sorted(x for x in shown if x in own) == own
    assert [keyboard.words[f"said{i}"] for i in (1, 2, 3)] == [
        "I am in pain", "My head hurts, 3 out of 10", "yes",
    ]  # fmt: skip


@pytest.mark.parametrize("last", ["e\u0301", "👩\u200d👩\u200d👧", "🇩🇪", "नि", "한"])
def test_backspace_takes_a_whole_grapheme_except_in_recordings_of_1_1(last):
    select(keyboard := with_line(f"a{last}"), "backspace")
    assert keyboard.line == "a" and DetokenizerOf11(Language()).erased(last) == last[:-1]


@pytest.mark.parametrize(
    ("language", "said"),
    [
        ("en", "My left hip hurts, 7 out of 10"),
        ("de", "Meine linke Hüfte tut weh, 7 von 10"),
        ("es", "Me duele la cadera izquierda, 7 de 10"),
        ("fr", "J'ai mal à la hanche gauche, 7 sur 10"),
    ],
)
def test_where_and_how_much_it_hurts_takes_four_selections(language, said):
    keyboard = with_line("so", language=language)
    assert select(keyboard, "more", "pain", "pain-left-hip", "pain-7").line == said
    assert keyboard.line == "so" and keyboard.page is keyboard.layout.home
    assert "," not in select(keyboard, "more", "move", "move3").line

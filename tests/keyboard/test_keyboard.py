import pytest
from hypothesis import given
from hypothesis import strategies as st

from fvep_speller.config.layout import build_layout
from fvep_speller.keyboard.core import Keyboard
from fvep_speller.keyboard.prediction import Predictor
from tests.support.people import configured

LETTERS = configured(layout="letters").keyboard
ENGLISH = Predictor.for_language("en")


def lines(layout, names):
    keyboard = Keyboard(layout)
    for name in names:
        keyboard.press(name)
    return [*keyboard.editor.finished, keyboard.editor.line]


def after(text, predictor=ENGLISH):
    keyboard = Keyboard(LETTERS, predictor)
    for name in LETTERS.spell(text):
        keyboard.press(name)
    return keyboard


def take(keyboard, word):
    return keyboard.press(next(key for key, offer in keyboard.offers.items() if offer == word))


def test_on_the_keypad_b_erases_and_e_ends_the_line():
    assert lines(build_layout("keypad"), "B12B3E4") == ["13", "4"]


def test_among_capitals_b_and_e_are_letters():
    layout = build_layout([["A", "B", "E"], ["space", "enter"]])
    assert lines(layout, ["B", "E", "space", "enter"]) == ["BE ", ""]


def test_spelling_takes_the_longest_key():
    layout = build_layout([["n", "o", "no", "space"]])
    assert layout.spell("no on") == ["no", "space", "o", "n"]
    with pytest.raises(ValueError, match="no key for 'x'"):
        layout.spell("x")


def test_a_word_is_completed_and_punctuation_closes_up_to_it():
    keyboard = after("my leg hurt")
    assert (take(keyboard, "hurts").typed, keyboard.editor.line) == ("s ", "my leg hurts ")
    assert (keyboard.press(".").erased, keyboard.editor.line) == (1, "my leg hurts. ")
    assert keyboard.press("enter").line == "my leg hurts."


def test_undo_brings_back_a_word_and_a_sent_line():
    assert after("my leg <delete-word>").editor.line == "my "
    assert after("my leg<delete-word><undo>").editor.line == "my leg"
    assert after("my leg<enter><undo>").editor.line == "my leg"


def test_a_phrase_is_said_at_once_and_leaves_the_line_as_it_was():
    keyboard = after("my l<phrases>")
    assert keyboard.press("phrase3").line == "I am in pain"
    assert (keyboard.editor.line, keyboard.page) == ("my l", LETTERS.home)


def test_the_next_word_is_offered_and_a_name_is_learned():
    assert "you" in after("thank ").offers.values()
    predictor = Predictor.for_language("en")
    assert "zbyszek" not in after("zb", predictor).offers.values()
    after("call zbyszek<enter>", predictor)
    assert "zbyszek" in after("call ", predictor).offers.values()


def test_plain_letters_find_accented_words_in_the_configured_language():
    keyboard = after("ete", Predictor.for_language("fr"))
    take(keyboard, "été")
    assert keyboard.editor.line == "été "


def test_a_script_without_spaces_is_completed_without_them():
    layout = build_layout([["word1", "word2", "word3"], ["我", "谢", "enter"]])
    keyboard = Keyboard(layout, Predictor.for_language("zh"), spaced=False)
    keyboard.press("我")
    keyboard.press("谢")
    take(keyboard, "谢谢")
    assert keyboard.editor.line == "我谢谢"


def test_the_prior_favours_likely_letters_and_starves_none():
    prior = after("q").prior
    assert max((key for key in prior if len(key) == 1), key=prior.get) == "u"
    assert sum(prior.values()) == pytest.approx(1) and min(prior.values()) >= 0.5 / len(prior)


@given(st.lists(st.sampled_from(list(LETTERS.keys)), max_size=60))
def test_the_keystrokes_of_any_keys_give_the_same_text(names):
    keyboard, elsewhere = Keyboard(LETTERS, Predictor({"ab": 0.5, "ba": 0.5}, {}, True)), ""
    for name in names:
        effect = keyboard.press(name)
        elsewhere = elsewhere[: len(elsewhere) - effect.erased] + effect.typed
        assert elsewhere.rpartition("\n")[2] == keyboard.editor.line

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fvep_speller.config.layout import build_layout
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.keyboard.layout import Action
from fvep_speller.keyboard.spelling import spell
from tests.support.people import configured
from tests.support.writer import after, new_keyboard, offered, write

LETTERS = configured(layout="letters").keyboard


def lines(layout, names):
    keyboard = OnScreenKeyboard(layout)
    for name in names:
        keyboard.press(name)
    return [*keyboard.editor.finished, keyboard.editor.line]


def test_on_the_keypad_b_erases_and_e_ends_the_line_even_an_empty_one():
    assert lines(build_layout("keypad"), "B12B3EE4") == ["13", "", "4"]


def test_among_capitals_b_and_e_are_letters():
    layout = build_layout([["A", "B", "E"], ["space", "enter"]])
    assert lines(layout, ["B", "E", "space", "enter"]) == ["BE ", ""]


def test_spelling_takes_the_longest_key_and_shift_for_a_capital():
    layout = build_layout([["n", "o", "no", "space", {"does": "shift"}]])
    assert layout.spell("no On") == ["no", "space", "shift", "o", "n"]
    with pytest.raises(ValueError, match="no key for 'x'"):
        layout.spell("x")


def test_undo_brings_back_a_word_and_a_sent_line():
    assert after("my leg <delete-word>").line == "my "
    assert after("my leg<delete-word><undo>").line == "my leg"
    assert after("my leg<enter><undo>").line == "my leg"


def test_a_phrase_is_said_at_once_and_leaves_the_line_as_it_was():
    keyboard = after("my l")
    assert write(keyboard, "<phrase3>").line == "I am in pain"
    assert (keyboard.line, keyboard.page) == ("my l", LETTERS.home)


def test_enter_on_an_empty_line_repeats_the_last_and_keeps_nothing():
    keyboard = new_keyboard()
    assert not write(keyboard, "<enter>").is_kept and write(keyboard, "hi<enter>").is_kept
    again = write(keyboard, "<enter>")
    assert (again.line, again.is_kept, again.typed) == ("hi", False, "\n")
    assert keyboard.suggestions.predictor.lines == ["hi"]
    assert write(new_keyboard(["yesterday"]), "<enter>").line == "yesterday"


def test_an_earlier_line_is_said_again_but_never_a_private_one():
    keyboard = after("two<enter><private>secret<enter>th<earlier>", lines=["one", "two"])
    assert keyboard.words == {"earlier1": "two", "earlier2": "one"}
    assert keyboard.press("earlier3").line is None
    effect = keyboard.press("earlier2")
    assert (effect.line, effect.is_kept, keyboard.line) == ("one", False, "th")


def test_a_phrase_is_saved_said_removed_and_brought_back():
    keyboard = after("tea<save><enter>a [pillow]<enter><save><save>")
    assert keyboard.memory.preferences.phrases == ("tea", "a pillow")
    assert write(keyboard, "<saved2>").line == "a pillow"
    assert write(keyboard, "<remove><saved1>").line is None
    assert keyboard.words == {"saved1": "a pillow"}
    assert write(keyboard, "<undo><saved2>").line == "tea"


def test_a_full_page_of_phrases_loses_none():
    keyboard = new_keyboard()
    for letter in "abcdefghijklmnopqrstu":
        effect = write(keyboard, f"{letter}<enter><save>")
    assert "no room" in effect.shown
    assert "".join(keyboard.memory.preferences.phrases) == "abcdefghijklmnopqrst"


def test_a_mended_line_is_not_learned_now_or_after_a_restart():
    keyboard = after("watwr<enter><undo><backspace><backspace>er<enter>wa")
    later = after("wa", lines=["watwr", "water"], preferences=keyboard.memory.preferences)
    assert "watwr" not in offered(keyboard) + offered(later)
    assert "watwr" in offered(after("wa", lines=["watwr"]))


def test_a_forgotten_word_is_never_offered_until_it_is_written_again():
    keyboard = after("call [zbyszek]<forget>", lines=["call zbyszek now"] * 3)
    assert (keyboard.line, keyboard.memory.preferences.forgotten) == ("call ", ("zbyszek",))
    for letter in "zbyszek":
        assert "zbyszek" not in " ".join(offered(keyboard))
        keyboard.press(letter)
    write(keyboard, "<enter>call [zbyszek]")
    assert after("the<forget><undo>").memory.preferences.forgotten == ()


def test_a_private_line_is_said_but_neither_learned_nor_kept_even_when_mended():
    keyboard = new_keyboard()
    effect = write(keyboard, "<private>xqzzy<enter><undo>y<enter>")
    assert (effect.line, effect.is_kept) == ("xqzzyy", False)
    assert keyboard.memory.preferences.withdrawn == ()
    write(keyboard, "xq")
    assert not any("xqz" in offer for offer in offered(keyboard))
    assert write(keyboard, "<enter>").is_kept


@pytest.mark.parametrize("slip", ["<enter>", "x<private>", "zqx<forget>"])
def test_no_slip_ends_privacy_or_writes_a_private_word_down(slip):
    keyboard = after(f"hi<enter><private>{slip}")
    assert not write(keyboard, "zqx<enter>").is_kept
    assert keyboard.memory.preferences.forgotten == ()
    assert write(keyboard, "<private><private>a<enter>").is_kept


def test_the_prior_favours_likely_keys_and_starves_none():
    prior = after("q").prior
    assert max((key for key in prior if len(key) == 1), key=prior.get) == "u"
    assert sum(prior.values()) == pytest.approx(1) and min(prior.values()) >= 0.15 / len(prior)
    assert min(prior[name] for name in ("help", "backspace", "enter")) >= 0.5 / len(prior)
    assert after("abc<backspace><backspace>").prior["backspace"] > 0.3 > 20 * prior["backspace"]
    assert after("thank you.").prior["enter"] > 10 * after("thank ").prior["enter"]


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("en", 'So i said: "NHS (£4.50), anna_b@x.org; 100%!"  ok'),
        ("de", "Grüße an Émile, „ÜBER“ die Straße."),
        ("es", "¿Él es para mí? ¡Sí, señor!"),
        ("fr", "C'était l'œuf qu'Éric a mangé, n'est-ce pas?"),
        ("el", "Ο δρόμος μας."),  # noqa: RUF001
    ],
)
@pytest.mark.parametrize("capitals", [False, True])
def test_any_text_comes_out_exactly(language, text, capitals):
    told, other = (new_keyboard(language=language, capitals=capitals) for _ in range(2))
    for name in spell(told, text):
        assert name in other.page.names
        other.press(name)
    assert other.line == text


@given(st.lists(st.sampled_from([*LETTERS.keys, *10 * ["word1", "'", "i", "undo"]]), max_size=40))
def test_the_keystrokes_of_any_keys_give_the_same_text_and_so_do_their_markers(names):
    keyboard, elsewhere = new_keyboard(capitals=True), ""
    replayed = OnScreenKeyboard(LETTERS, keyboard.editor.detokenizer)
    for name in names:
        replayed.press(name, keyboard.words)
        effect = keyboard.press(name)
        elsewhere = elsewhere[: len(elsewhere) - effect.erased] + effect.typed
        spoken = keyboard.editor.detokenizer.closed_up(keyboard.documents.conversation)
        assert elsewhere.rpartition("\n")[2] == spoken and keyboard.line == replayed.line
        assert effect.line is None or effect.key.action in (Action.ENTER, Action.SAY, Action.RECALL)
        assert sum(keyboard.prior.values()) == pytest.approx(1)

"""Offers, marks and capitals join as the writer means."""

import pytest

from fvep_speller.config.layout import build_layout
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.keyboard.joining import LegacyDetokenizer
from fvep_speller.keyboard.prediction.language import Language
from tests.support.writer import after, offered, write


@pytest.mark.parametrize(
    ("selected", "line"),
    [
        ("my leg [hurts].", "my leg hurts."),
        ("[wait]...[what]?!", "wait... what?!"),
        ("[self]-[help]", "self-help"),
        ("[well] - [maybe]", "well - maybe"),
        ("[and]/[or]", "and/or"),
        ("[mail] ann@[home].[net]", "mail ann@home.net"),
        ("[write] @[home]", "write @home"),
        ("www.[example].org", "www.example.org"),
        ("the [doctor]'s [coat]", "the doctor's coat"),
        ("[you]'ll [see]", "you'll see"),
        ("the [nurses]'[room]", "the nurses' room"),
        ("she [said]'hello", "she said 'hello"),
        ("she [said] '[hello]'[and]", "she said 'hello' and"),
        ("'[stop],'[she]", "'stop,' she"),
        ('she [said]"[hello]"[and]', 'she said "hello" and'),
        ("[pain]([left] [side]).", "pain (left side)."),
        ("no,[thanks]", "no, thanks"),
        ("fine.[thanks]", "fine. thanks"),
        ("[take] .5", "take .5"),
        ("[take]2.5[tablets]", "take 2.5 tablets"),
        ("[at]10:30[please]", "at 10:30 please"),
        ("50%[more]", "50% more"),
        ("[about]$5", "about $5"),
        ("[the]2nd [time]", "the 2nd time"),
        ("[it][is]'[fine]'", "it is 'fine'"),
        ("ann@home.com.[thanks]", "ann@home.com. thanks"),
        ("5€[each]", "5€ each"),
        ('6"[long]', '6" long'),
        ("[the]'90s", "the '90s"),
        ("[pillow]<backspace>s", "pillows"),
    ],
)
def test_spaces_in_english(selected, line):
    assert after(selected).line.removesuffix(" ") == line


@pytest.mark.parametrize(
    ("language", "selected", "line"),
    [
        ("fr", "j'[aime] l'[eau]", "j'aime l'eau"),
        ("fr", "[parce] qu'[elle]", "parce qu'elle"),
        ("fr", "[aujourd'hui]", "aujourd'hui"),
        ("fr", "[avez]-[vous]", "avez-vous"),
        ("fr", "[j'aime] [l'hôpital] [lorsqu'on]", "j'aime l'hôpital lorsqu'on"),
        ("fr", "[il] [dit]'[bonjour]", "il dit 'bonjour"),
        ("it", "l'[acqua] un'[ora]", "l'acqua un'ora"),
        ("fr", "[été]", "été"),
        ("fr", "[sœur]", "sœur"),
        ("es", "[hola],¿[cómo]?", "hola, ¿cómo?"),
        ("de", "die [straße]", "die Straße"),
        ("de", "[dass] der [fluss] [groß]", "dass der Fluss groß"),
        ("de", "[sag]„[hallo]“[und]", "sag „hallo“ und"),
        ("en", "[i] [miss] [london]", "I miss London"),
    ],
)
def test_spelling_and_spaces_are_the_languages(language, selected, line):
    assert after(selected, language=language).line.removesuffix(" ") == line


def test_a_word_spelled_to_its_end_can_still_be_given_its_accents():
    assert "été" in offered(after("ete", language="fr"))
    assert "müde" in offered(after("mude", language="de"))


def test_greek_keeps_its_final_sigma():
    assert "δρόμος" in offered(after("δρομ", language="el"))


@pytest.mark.parametrize(
    ("selected", "plain", "automatic"),
    [
        ("so do i. [thanks]<enter>", "so do i. thanks", "So do I. Thanks"),
        ("ok.[thanks]<enter>", "ok. thanks", "Ok. Thanks"),
        ('"no" i\'m 1.5 m<enter>', '"no" i\'m 1.5 m', '"No" I\'m 1.5 m'),
        ("<shift>ab<enter>", "Ab", "ab"),
        ("a <shift>[bill]<enter>", "a Bill", "A Bill"),
        ("a <shift><shift>[help] me<shift> x<enter>", "a HELP ME x", "A HELP ME x"),
        ("at 5 p.m. ok<enter>", "at 5 p.m. ok", "At 5 p.m. ok"),
        ("a<shift><undo>b<enter>", "ab", "Ab"),
    ],
)
def test_capitals_come_by_shift_and_by_themselves_only_if_asked(selected, plain, automatic):
    assert after(selected).editor.finished == [plain]
    assert after(selected, capitals=True).editor.finished == [automatic]


def test_a_script_without_spaces_is_completed_without_them():
    keyboard = after("我谢", language="zh", layout=[["word1", "word2", "word3"], ["我", "谢"]])
    keyboard.press(next(key for key, offer in keyboard.offers.items() if offer == "谢谢"))
    assert keyboard.line == "我谢谢"


def test_the_keys_of_an_old_recording_join_as_they_did():
    keyboard = OnScreenKeyboard(build_layout("letters-1.0"), LegacyDetokenizer(Language()))
    keyboard.press("word1", {"word1": "well"})
    write(keyboard, "-2")
    keyboard.press("word1", {"word1": "pills"})
    write(keyboard, ".<enter><enter>")
    assert keyboard.editor.finished == ["well -2pills.", ""]

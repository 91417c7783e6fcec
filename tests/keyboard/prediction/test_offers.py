"""What is offered, by the word lists and the person's own lines."""

import math

import pytest

from fvep_speller.config.languages import language_for
from fvep_speller.keyboard.prediction.candidates import LONGEST_OFFER
from tests.support.writer import after, new_keyboard, offered, write


def test_the_next_word_is_offered_and_a_name_is_learned_with_its_capital():
    assert "you" in offered(after("thank "))
    assert "Zbyszek" not in offered(after("call z"))
    keyboard = after("call Zbyszek<enter>call ")
    assert "Zbyszek" in offered(keyboard)
    assert "Rashid" in offered(after("ra", words=["Rashid"])) + offered(
        after("r", words=["Rashid"])
    )


@pytest.mark.parametrize("word", ["suction", "reposition", "commode"])
def test_a_word_of_care_comes_within_four_letters(word):
    keyboard = new_keyboard()
    assert len(write(keyboard, f"[{word}]").typed) >= len(word) + 1 - 4


def test_a_whole_earlier_sentence_is_offered_and_a_long_one_in_legible_parts():
    long = "Rub the cream on my left heel and then wrap it loosely."
    keyboard = after("rub ", lines=[long, "Open the curtains halfway, please."])
    assert "the cream on my left heel and then wrap" in offered(keyboard)
    assert max(map(len, offered(keyboard))) <= LONGEST_OFFER
    write(keyboard, "<enter>[open the curtains halfway, please.]")
    assert keyboard.line == "open the curtains halfway, please. "


def test_a_longer_offer_stands_before_its_own_start():
    offers = offered(after("can "))
    assert any(" " in offer for offer in offers)
    assert not any(b.startswith(f"{a} ") for i, a in enumerate(offers) for b in offers[i:])


@pytest.mark.parametrize("text", ["the weather is nice", "can you please stop", "i would like to"])
def test_what_was_just_passed_over_is_not_offered_again(text):
    keyboard = new_keyboard()
    for name in keyboard.layout.spell(text):
        before = offered(keyboard)
        keyboard.press(name)
        assert name == "space" or not {*before} & {x.split()[0] for x in offered(keyboard)}


def test_erasing_brings_back_the_offers_that_were_there():
    assert offered(after("my wa")) == offered(after("my wat<backspace>"))


@pytest.mark.parametrize("typed", ["pillpw", "oillo", "pilow", "piillo", "ipllo"])
def test_one_wrong_letter_does_not_hide_the_word(typed):
    assert "pillow" in offered(after(f"my {typed}"))


def test_nor_does_it_hide_a_name():
    assert "Zbyszek" in offered(after("zbus", words=["Zbyszek"]))


@pytest.mark.parametrize("language", ["en", "de", "es", "fr"])
def test_a_slur_is_not_volunteered_until_the_person_has_written_it(language):
    words = [word for word in language_for(language).unoffered if word.isascii() and word.isalpha()]
    for word in words[:: len(words) // 8]:
        keyboard = new_keyboard(language=language)
        for letter in word:
            assert word not in " ".join(offered(keyboard)).lower().split()
            keyboard.press(letter)
    assert write(keyboard, f"<enter>[{word}]").word.lower() == word


def test_the_prior_follows_a_person_who_never_takes_an_offer():
    def bits(keyboard):
        total = 0.0
        for name in keyboard.layout.spell("can you help me<enter>"):
            total -= math.log2(keyboard.prior[name])
            keyboard.press(name)
        return total

    lines = ["what is the time", "i want to go out", "thank you so much", "please come here"]
    spelling = after("<enter>".join([*lines, ""]))
    assert bits(spelling) < bits(new_keyboard(lines)) - 3


def test_a_language_without_a_list_offers_the_persons_words_alone():
    assert offered(new_keyboard(language="xx")) == []
    assert "kiaora" in offered(after("kiaora<enter>", language="xx"))

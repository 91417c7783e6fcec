from dataclasses import replace

import numpy as np
import pytest

from fvep_speller.core import markers
from fvep_speller.core.messages import Scene
from fvep_speller.core.placement import NAMES, screen_of
from fvep_speller.decoding.eyes import grids
from fvep_speller.decoding.eyes.survey import usual_fit
from fvep_speller.keyboard.grouping import MOST_SYMBOLS, KeyEntry, divide
from fvep_speller.keyboard.groups import PATIENCE_S
from fvep_speller.keyboard.layout import Action
from fvep_speller.keyboard.memory import Preferences
from fvep_speller.session.keyboards import own_keyboard
from tests.support.people import configured

SCREEN = screen_of({"width_cm": 53, "distance_cm": 60})


def eyes_with(count):
    slips = 0.02 / (count - 1)
    confusions = np.full((count, count), slips) + (0.98 - slips) * np.eye(count)
    return replace(
        usual_fit(SCREEN),
        placement=grids.grid(4, 2, SCREEN, SCREEN).only(range(count)),
        sizes=tuple(map(tuple, np.eye(count))),
        confusions=tuple(map(tuple, confusions)),
    )


class Looker:
    """A keyboard, and a person whose every look is decoded."""

    def __init__(self, count, layout="large", **settings):
        settings = configured(layout=layout, **settings).session_settings
        self.keyboard, self.eyes = own_keyboard(settings, [], Preferences()), eyes_with(count)
        self.arrange()

    def arrange(self):
        self.tables = {
            x.partition("/")[0]: markers.table_in(x) for x in self.keyboard.arrange(self.eyes)
        }
        self.groups = self.tables["groups"]

    def holding(self, key):
        return next(t for name in (key, "other") for t, keys in self.groups.items() if name in keys)

    def look(self, target, likelihoods=()):
        if key := self.keyboard.scheme.select(target, 0.0, likelihoods):
            self.keyboard.press(key)
        self.arrange()
        return key

    def choose(self, key):
        """Return how many looks the key took."""
        for looks in range(1, 40):
            if typed := self.look(self.holding(key)):
                assert typed == key
                return looks
        raise AssertionError(f"{key} was never typed")

    def turn_to(self, page):
        self.keyboard.turn_to(page)
        self.arrange()


@pytest.mark.parametrize("count", [2, 5])
def test_every_key_of_letters_is_within_reach(count):
    person, letters = Looker(count), configured(layout="letters").keyboard
    large = person.keyboard.layout
    assert set(letters.keys) ^ set(large.keys) == {"use-large", "use-letters"}
    for page in large.pages:
        for key in (key for key in page.keys[count :: 9 if count == 2 else 4] if not key.is_blank):
            person.keyboard.restore_line("")
            person.turn_to(page.name)
            assert person.choose(key.name) <= (25 if count == 2 else 8)


@pytest.mark.parametrize("layout", ["large", "yes-no"])
@pytest.mark.parametrize("count", [2, 3, 8])
def test_help_takes_two_looks_at_most_from_anywhere(count, layout):
    person, rng = Looker(count, layout), np.random.default_rng(count)
    for _ in range(25):
        person.turn_to(rng.choice([page.name for page in person.keyboard.layout.pages]))
        for _ in range(rng.integers(5)):
            person.look(rng.choice(list(person.groups)))
        assert 2 <= len(person.groups) <= count and all(person.groups.values())
        assert any("help" in keys for keys in person.groups.values())
        assert person.choose("help") <= 2


@pytest.mark.parametrize("count", [2, 4])
def test_a_stare_at_one_target_types_no_costly_key(count):
    for page in ("letters", "phrases", "more", "asleep"):
        for target in NAMES[:count]:
            person = Looker(count)
            person.keyboard.restore_line("thank you")
            person.turn_to(page)
            person.look(target)  # the first look may be a choice
            typed = [person.look(target) for _ in range(8)]
            assert not [key for key in typed if key and person.keyboard.layout.keys[key].is_costly]
            assert page != "asleep" or person.keyboard.asleep


def test_with_two_targets_every_look_makes_progress():
    person = Looker(2)
    for letter in "abcdefghijklmnopqrstuvwxyz"[::2]:
        person.keyboard.restore_line("i smell ")
        person.arrange()
        assert person.choose(letter) <= 16


def test_a_wrong_look_is_recovered_from_without_erasing():
    person = Looker(3)
    wrong = next(t for t, keys in person.groups.items() if "w" not in keys and len(keys) > 2)
    assert person.look(wrong) is None and all("w" not in x for x in person.groups.values())
    person.choose("w")
    assert person.keyboard.line == "w"


def test_a_doubtful_look_at_a_lone_key_types_nothing_and_a_clear_one_does():
    for rival, typed in ((0.5, None), (0.001, "yes")):
        person = Looker(3, "yes-no")
        assert person.look("t1", (1, rival, rival)) == typed


def test_a_person_whose_targets_are_confused_is_asked_again():
    person = Looker(3, "yes-no")
    confusions = ((0.7, 0.29, 0.01), (0.29, 0.7, 0.01), (0.01, 0.01, 0.98))
    person.eyes = replace(person.eyes, confusions=confusions)
    person.arrange()
    assert person.choose("yes") > 1


def test_a_choice_that_is_left_begins_afresh():
    person = Looker(3)
    first = person.groups
    person.look(person.holding("q"))
    assert not person.keyboard.scheme.wait(PATIENCE_S - 1) and person.groups != first
    assert person.keyboard.scheme.wait(PATIENCE_S + 1)
    person.arrange()
    assert person.groups == first


def test_letters_keep_their_order_and_runs_are_written_as_such():
    person = Looker(3)
    person.keyboard.restore_line("my name is ")
    person.arrange()
    letters = [
        key for keys in person.groups.values() for key in keys if len(key) == 1 and key.isalpha()
    ]
    assert letters == sorted(letters) and len(letters) > 10
    for items, keys in zip(
        person.keyboard.scheme.decorate(Scene()).groups, person.groups.values(), strict=True
    ):
        read = [
            chr(code)
            for item in items
            if item.role == "text" and item.text[0].isalpha() and len(item.text) in (1, 3)
            for code in range(ord(item.text[0]), ord(item.text[-1]) + 1)
        ]
        assert read == [key for key in keys if key in letters]


def test_the_likeliest_offer_is_shown_and_completes_the_word():
    person = Looker(4)
    person.keyboard.restore_line("thank y")
    person.arrange()
    assert person.groups["t1"][0] == "word1" and person.choose("word1") <= 2
    assert person.keyboard.line.startswith("thank you ")


def test_more_text_and_slower_eyes_need_a_longer_look():
    person = Looker(3, "yes-no")
    usual = person.tables["dwells"]
    person.eyes = replace(person.eyes, slowness=2.0)
    person.arrange()
    assert usual["t3"] > usual["t1"] > 1
    assert person.tables["dwells"] == pytest.approx({x: 2 * y for x, y in usual.items()}, abs=0.02)


def test_yes_and_no_keep_their_targets_and_the_third_leads_to_the_rest():
    person = Looker(6, "yes-no", language="de")
    for answer in ("yes", "yes", "no", "no", "yes"):
        assert [*person.groups.values()][:2] == [["yes"], ["no"]] and person.choose(answer) == 1
    assert person.keyboard.finished(2) == ("nein", "ja") and person.keyboard.line == ""
    assert 3 <= person.choose("use-letters") <= 4 and 3 <= person.choose("use-large") <= 4


def test_rows_of_yes_and_no_still_write_their_names():
    keyboard = own_keyboard(configured(layout=[["yes", "no"]]).session_settings, [], Preferences())
    assert {key.action for key in keyboard.page.keys} == {Action.TYPE}


def test_a_division_is_even_and_leaves_out_what_is_not_worth_reading():
    letters = [KeyEntry(1 / 24, 1, chr(ord("a") + i)) for i in range(24)]
    sizes = [len(group) for group in divide(letters, 4, 3.0, None)]
    assert sum(sizes) == 24 and max(sizes) - min(sizes) <= 3
    words = [KeyEntry(0.33, 3)] * 3 + [KeyEntry(0.0005, MOST_SYMBOLS / 2)] * 20
    assert divide(words, 4, 1.0, None) == [[0], [1], [2], []]

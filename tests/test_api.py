"""`Keyboard` and `simulate_session`, as a user's program calls them."""

import subprocess
import sys

import numpy as np
import pytest

import fvep_speller as speller
from fvep_speller.offline.simulation.gaze import Gaze
from fvep_speller.offline.simulation.person import VirtualPerson
from fvep_speller.offline.simulation.scripted_session import VirtualParticipant
from tests.support.people import EASY, profile_of


@pytest.fixture
def config(tmp_path):
    (tmp_path / "s.yaml").write_text("{subject: s, layout: letters, decoder: sequential}")
    return speller.load_config(tmp_path / "s.yaml")


def test_a_keyboard_knows_the_persons_lines_learns_and_writes_no_file(config, tmp_path):
    config.recordings.mkdir()
    (config.recordings / "s-lines.txt").write_text("2026-01-01 10:00:00  call zbyszek\n")
    before = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")}
    keyboard = speller.Keyboard(config)
    assert len(keyboard.spell("call zbyszek")) <= 4 < len(keyboard.spell("xqzzy"))
    for name in [*keyboard.spell("xqzzy"), "enter", "x"]:
        keyboard.press(name)
    assert "xqzzy" in keyboard.offers.values()
    assert before == {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*")}


@pytest.mark.parametrize(
    "text", ["", " ", "thank you", "thank you.", "well-known 1.5 pills, ok ", "a  b", "it's 5%"]
)
def test_spell_gives_exactly_the_text_from_any_page_and_changes_nothing(config, text):
    for first in ([], ["digits"], ["sleep"]):
        keyboard = speller.Keyboard(config)
        for name in first:
            keyboard.press(name)
        prior, names = keyboard.prior, keyboard.spell(text)
        assert (keyboard.line, keyboard.prior) == ("", prior)
        for name in names:
            assert sum(keyboard.prior.values()) == pytest.approx(1) and name in keyboard.prior
            keyboard.press(name)
        assert keyboard.line == text


def test_what_a_keyboard_lacks_is_named(config):
    keyboard = speller.Keyboard(config)
    with pytest.raises(speller.SpellerError, match="no key for '☃'"):
        keyboard.spell("thank you ☃")
    with pytest.raises(speller.SpellerError, match="no key 'escape'"):
        keyboard.press("escape")


class Watcher(VirtualParticipant):
    def __init__(self, config, text):
        super().__init__(VirtualPerson(EASY, Gaze(config, config.keyboard.spell(text))))
        self.calls = []

    def step(self, view, markers, until_s):
        self.calls.append((view, markers, until_s))
        if view.alarm:
            return None
        return super().step(view, markers, until_s)


def test_a_simulated_session_is_the_real_one_with_its_files(config):
    speller.save_profile(profile_of(), config.profile_path)
    person = Watcher(config, "my leg<enter>zq<help>")
    assert speller.simulate_session(config, person, 120) == ["my leg"]
    views, markers, times_s = zip(*person.calls, strict=True)
    assert times_s[0] == 0 and max(np.diff(times_s)) < 0.0501 and times_s[-1] < 60
    assert all(time_s <= until_s for _, shown, until_s in person.calls for time_s, _ in shown)
    assert (views[0].keys, views[-1].line, views[-1].alarm) == ({}, "zq", True)
    keys = views[-1].keys
    assert set(keys) == set(config.keyboard.home.names)
    assert 2 < keys["b"][0] - keys["a"][0] < 6 and keys["a"][1] > keys["j"][1]
    assert (config.recordings / "s-unfinished.txt").read_text() == "zq"
    recording = speller.load_recording(next(config.recordings.glob("*.xdf")))
    replayed = [s["key"] for s in speller.evaluate(recording, config)["selections"]]
    assert replayed == person.selected and sum(map(len, markers)) > 1000


@pytest.mark.parametrize("answer", [([0.0], np.zeros((1, 3))), np.zeros(5)], ids=["width", "pair"])
def test_a_participants_wrong_answer_is_named(config, answer):
    person = Watcher(config, "")
    person.step = lambda *_: answer
    with pytest.raises(speller.SpellerError, match="participant's step"):
        speller.simulate_session(config, person, 1)


def test_a_path_in_the_place_of_what_it_holds_is_named(config, tmp_path):
    for call in (speller.calibrate, speller.evaluate):
        with pytest.raises(speller.SpellerError, match="load_recording"):
            call(tmp_path / "a.xdf", config)


@pytest.mark.parametrize("given", [np.ones((4, 2, 500)), [np.ones((2, 500))], [], None])
def test_an_array_in_the_place_of_a_recording_is_pointed_to_the_estimators(config, given):
    for call in (speller.calibrate, speller.evaluate):
        with pytest.raises(speller.SpellerError, match=r"load_recording.*fvep_speller\.estimators"):
            call(given, config)


def test_they_load_neither_lsl_nor_a_window():
    code = "import sys; from fvep_speller import simulate_session; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pylsl", "PyQt5", "psychopy"} & set(loaded)


def test_a_config_keeps_the_attributes_that_it_had_in_release_1_1():
    config = speller.load_config(paradigm="ssvep", layout=[["a", "b"]])
    assert (config.has_edges, config.has_shifted_codes, config.switch) == (False, False, "")
    assert (config.frequencies_hz, config.phases_rad) == ((13.0, 14.5), (0.0, 0.0))
    assert config.setup_for(("Oz",), 2).keys == 2 and config.rivals[0] == "fbcca"
    assert config.needs_profile and config.knows_glances and config.spaced
    assert (config.is_training, config.typing_rest_s, config.targets) == (False, 0.4, ("a", "b"))

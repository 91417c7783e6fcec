"""What the person sets by gaze, what is kept of it, and a language model beside the session."""

import json
import shutil
from concurrent.futures import Future
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import fvep_speller as speller
from fvep_speller.adapters.models.store import FOLDER_VARIABLE
from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.background import at_once
from fvep_speller.keyboard.memory import Preferences
from fvep_speller.keyboard.prediction.predictor import Predictor
from fvep_speller.offline.transcript import Transcript
from fvep_speller.session import comfort
from fvep_speller.session.states import Command
from fvep_speller.session.tuning import NewSettings
from fvep_speller.storage.keyboard_files import PreferencesFile
from tests.support.people import configured


def replayed(run):
    run.close()
    transcript = Transcript(run.recordings()[-1], configured(layout="letters"), as_typed=True)
    transcript.advance(np.inf)
    return transcript.lines


def test_with_the_model_a_line_takes_few_keys_and_replays_without_it(harness, models, monkeypatch):
    run = harness(layout="letters", capitals=True)
    run.write(run.config.keyboard.spell("Salt and pepper<enter>")[1:], 90)
    run.run(0.2)
    assert run.output.lines == ["Salt and pepper"] and run.selected[-2].startswith("word")
    assert "p" not in run.selected
    monkeypatch.delenv(FOLDER_VARIABLE)
    assert replayed(run) == ("Salt and pepper", "")


def test_without_the_model_it_is_said_once_and_the_lists_serve(harness):
    run = harness(layout="letters")
    run.type("the")
    assert run.keyboard.line == "the "
    assert sum("fvep-speller download" in note for note in run.notes) == 1


class Broken:
    def predict(self, *_):
        raise MemoryError


@pytest.mark.parametrize("hangs", [False, True])
def test_a_model_that_fails_or_hangs_does_not_stop_the_typing(harness, hangs):
    run = harness(layout="letters", expects_faults=True)
    run.keyboard.suggestions.model = Broken()
    offering = run.session.tasks.typing._has_offers.__self__
    if hangs:
        offering._compute = lambda work: Future() if work.args[1] else at_once(work)
    run.type("xqz the")
    assert run.keyboard.line == "xqz the " and not run.unmeant
    assert any("language model keeps failing" in note for note in run.notes)
    texts = [text.partition("/")[0] for _, text in run.shown if text[:4] in ("star", "word")]
    assert all(a == "words" for a, b in pairwise(texts) if b == "start")


def test_nor_do_word_lists_that_fail(harness, monkeypatch):
    monkeypatch.setattr(Predictor, "predict", Broken.predict)
    run = harness(layout="letters", expects_faults=True)
    run.type("the")
    assert run.selected == ["t", "h", "e"] and run.keyboard.line == "the"


def test_a_private_line_is_in_no_file_and_what_follows_it_is(harness, tmp_path):
    run = harness(layout="letters")
    run.type("j<enter><private>")
    began_s = run.now_s
    run.type("xq")
    assert "Private" in run.screen or run.run(2, lambda: "Private" in run.screen) < 2
    run.restart()
    run.until_running()
    run.type("z")
    assert (tmp_path / "recordings" / "subject-unfinished.txt").read_text() == ""
    run.type("<enter>")
    ended_s = run.now_s - 0.4
    run.type("k<enter>")
    assert run.output.lines == ["j", "xqz", "k"] and replayed(run) == ("k", "")
    assert (tmp_path / "recordings" / "subject-lines.txt").read_text().split()[2::3] == ["j", "k"]
    for recording in run.recordings():
        times_s = np.r_[recording.stamps_s, [marker.time_s for marker in recording.markers]]
        assert not any((began_s < times_s) & (times_s < ended_s))


def test_a_line_whose_privacy_was_undone_replays_whole(harness):
    run = harness(layout="letters")
    run.type("xq<private><undo>z<enter>")
    assert replayed(run) == ("xqz", "") and run.output.lines == ["xqz"]


def test_phrases_and_comfort_are_in_force_at_once_and_on_the_next_day(harness):
    run = harness(layout="letters", display={"brightness": 0.8})
    run.type("x<save><longer-dwell><dimmer><softer>", 120)
    assert "Dwell 1 s  ·  Brightness 64%  ·  Volume 70%" in run.screen
    run.close()
    assert run.recordings()[-1].settings["decoder"]["shortest_s"] == 1
    run = harness(layout="letters", display={"brightness": 0.8})
    assert (run.display.scene.brightness, run.output.volume) == pytest.approx((0.64, 0.7))
    run.type("<saved1><reset>", 120)
    run.until_running()
    assert run.output.lines == ["x"] and "Dwell 0.8 s  ·  Brightness 80%" in run.screen


def test_what_a_carer_sets_replaces_the_persons_step_from_it_and_keeps_the_line(harness):
    run = harness(layout="letters")
    run.type("x<dimmer><softer>", 120)
    wanted = configured(
        decoder={"name": "sequential", "shortest_s": 1.1}, display={"brightness": 0.6}
    )
    run.carer(NewSettings(run.config.with_comforts_of(wanted).session_settings))
    run.until_running()
    assert "Dwell 1.1 s  ·  Brightness 60%  ·  Volume 70%" in run.screen
    assert (run.display.scene.brightness, run.display.scene.line) == (0.6, "x")


@pytest.mark.parametrize(("shortest_s", "least_s", "most_s"), [(0.8, 0.6, 1.6), (8, 6, 10)])
def test_no_number_of_steps_leaves_the_limits(shortest_s, least_s, most_s):
    config = configured(decoder={"name": "sequential", "shortest_s": shortest_s})
    for way, expected in (("-", (least_s, 0.5, 0.25)), ("+", (most_s, 1, 1))):
        preferences = Preferences()
        for name in 9 * ["dwell", "brightness", "volume"]:
            preferences = comfort.adjusted(preferences, name + way, config.session_settings)
        now = Config.of(comfort.applied(preferences, config.session_settings))
        found = (now.decoder.settings.shortest_s, now.display.brightness, now.sound.volume)
        assert found == expected


def test_the_voice_is_stopped_and_the_prompts_are_in_the_language(harness):
    run, hushed = harness(layout="letters", language="de"), []
    run.output.hush = lambda: hushed.append(run.now_s)
    run.type("<yes><hush><sleep>", 120)
    assert run.output.lines == ["ja"] and len(hushed) == 1 and "Zum Weitermachen" in run.screen


def test_a_damaged_file_of_preferences_is_told_of_and_never_overwritten(harness, tmp_path):
    file = PreferencesFile(tmp_path / "recordings", "subject")
    file.path.parent.mkdir()
    file.path.write_text(damaged := json.dumps({"format": 1, "phrases": ["tea"]})[:-2])
    run = harness(layout="letters")
    run.type("x<save>")
    assert any("mend the file" in note for note in run.notes) and file.load().phrases == ("x",)
    assert file.path.with_suffix(".unread.json").read_text() == damaged


def test_preferences_of_format_1_open_whole(tmp_path):
    shutil.copy(Path(__file__).parents[1] / "released/keyboard-1/Zoe-keyboard.json", tmp_path)
    stored = Preferences(("Tea, please.", "Grüße"), ("watwr",), ("helo",), 1, -2, -1)
    assert PreferencesFile(tmp_path, "Zoe").load() == stored
    config = speller.load_config(subject="Zoe", layout="letters", recordings=tmp_path)
    (tmp_path / "Zoe-lines.txt").write_text("helo\nwatwr\n")
    keyboard = speller.Keyboard(config)
    assert len(keyboard.spell("helo watwr")) == 10


def test_the_decoder_is_told_that_a_key_is_likelier_in_mid_line_than_after_one(harness):
    run = harness(layout="letters")
    run.type("x<enter>")
    run.carer(Command.PAUSE, Command.START)
    run.run(1)
    priors = [markers.table_in(text) for _, text in run.shown if text.startswith("prior/")]
    assert [prior.get("none") for prior in priors] == [None, 0.06, 0.4, None]

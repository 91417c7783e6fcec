"""A session after years: a long history, slow predictions, midnight, and a night without end."""

from concurrent.futures import Future
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise, product
from types import SimpleNamespace

import pytest

import fvep_speller as speller
from fvep_speller.keyboard.prediction import predictor
from fvep_speller.offline.analysis.cleaned import typed_keys
from fvep_speller.offline.analysis.evaluate import evaluate
from fvep_speller.offline.report.days import summarize
from fvep_speller.offline.simulation.gaze import Gaze
from fvep_speller.offline.simulation.person import VirtualPerson
from fvep_speller.offline.simulation.scripted_session import VirtualParticipant
from fvep_speller.session.keyboards import MOST_FAULTS, PredictionClient
from fvep_speller.storage.usage_file import UsageFile
from fvep_speller.ui.cli.main import main
from tests.support.people import EASY
from tests.support.writer import new_keyboard, offered, write


def test_a_long_history_keeps_its_old_words_and_its_old_favourite_lines(monkeypatch):
    monkeypatch.setattr(predictor, "RECENT_LINES", 20)
    old = ["Please ask Quirinus today."] + ["Turn the blue lamp off."] * 30
    later = [f"We saw the {a}{b} there." for a, b in product("abcdefgh", repeat=2)]
    keyboard = new_keyboard(old + later)
    assert len(keyboard.suggestions.predictor.lines) == 50
    write(keyboard, "ask quiri")
    assert "Quirinus" in offered(keyboard)
    write(keyboard := new_keyboard(old + later), "turn ")
    assert any(offer.endswith("blue lamp off.") for offer in offered(keyboard))


@pytest.mark.parametrize("hangs", ["the model", "everything"])
def test_no_prediction_holds_the_flicker_up_for_a_second_and_the_right_part_is_blamed(hangs):
    def compute(job):
        future = Future()
        if hangs == "the model" and job.args[1] is None:
            future.set_result(job())
        return future

    keyboard, notes, now_s = new_keyboard(), [], 0.0
    keyboard.suggestions.model = object()
    monitor = SimpleNamespace(note=notes.append, log=lambda _: None)
    client = PredictionClient(keyboard, None, SimpleNamespace(compute=compute, monitor=monitor))
    for letter in "abcdefgh"[: MOST_FAULTS + 2]:
        began_s = now_s
        while not client.is_ready(now_s):
            now_s += 0.02
            assert now_s - began_s < 0.9
        keyboard.press(letter)
    is_dropped = hangs == "the model"
    assert (keyboard.suggestions.model is None, len(notes)) == (is_dropped, int(is_dropped))


def test_each_key_counts_for_its_own_day_and_the_report_needs_only_those_counts(
    harness, monkeypatch, tmp_path
):
    days = [date(2027, 1, 1), date(2027, 1, 2)]
    run = harness()
    for day, keys in zip(days, ("12", "345"), strict=True):
        today = SimpleNamespace(today=lambda day=day: day)
        monkeypatch.setattr("fvep_speller.storage.session_files.date", today)
        run.type(keys)
    run.close()
    counts = (file := UsageFile(run.config.recordings, "subject")).load()
    assert {day: usage.keys for day, usage in counts.items()} == dict(
        zip(days, (2, 3), strict=True)
    )
    assert counts[days[1]].delay_weight == 3

    file.add(days[1] + timedelta(364), counts[days[1]])
    for path in run.config.recordings.glob("*.xdf"):
        path.write_bytes(b"no recording is opened")
    assert (
        main(["report", str(run.config.recordings), "--output", str(page := tmp_path / "a.html")])
        == 0
    )
    assert all(day in page.read_text() for day in ("2027-01-01", "2027-01-02", "2028-01-01"))


def test_a_recording_that_passes_midnight_gives_each_key_its_own_day(harness):
    (run := harness()).type("12345")
    run.close()
    (recording,) = run.recordings()
    before_s = typed_keys(recording)[1][0] + 0.1 - recording.stamps_s[0]
    facts = recording.facts | {"day": "2026-12-31", "seconds_into_day": 86400 - before_s}
    recording = replace(recording, facts=facts)
    days = summarize(recording, run.config, evaluate(recording, run.config, recording.profile))
    assert {str(day): x.keys for day, x in days.items()} == {"2026-12-31": 2, "2027-01-01": 3}


def test_a_night_goes_on_in_new_files_without_a_limit_and_loses_no_sample(harness, monkeypatch):
    monkeypatch.setattr("fvep_speller.session.runs.LONGEST_RUN_S", 10)
    run = harness()
    run.type("12")
    run.run(25)
    run.type("34E")
    run.close()
    recordings = run.recordings()
    assert run.output.lines == ["1234"] and len(recordings) >= 3
    for before, after in pairwise(recordings):
        assert after.stamps_s[0] - before.stamps_s[-1] < 1.5 / before.stream.rate_hz


@pytest.mark.parametrize(("language", "is_told"), [("hi", True), ("ru", False), ("id", False)])
def test_a_language_whose_letters_are_unknown_is_told_of(harness, language, is_told):
    run = harness(layout="letters", language=language)
    assert any("`letters` in a `language_file`" in note for note in run.notes) == is_told


def test_a_damaged_profile_and_an_empty_config_still_let_the_person_type(harness, tmp_path, caplog):
    (run := harness()).close()
    path = run.config.profile_path
    path.rename(path.with_name(f"{path.name}.previous"))
    path.write_bytes(bytes(99))
    (file := tmp_path / "a.yaml").write_text("# nothing\n")
    config = speller.load_config(file)
    assert "a.yaml is empty, so the defaults hold" in caplog.text
    participant = VirtualParticipant(VirtualPerson.of(config, EASY))
    participant.person.gaze = Gaze(config, list("12"), EASY.new_eyes())
    with caplog.at_level("INFO", "fvep_speller"):
        speller.simulate_session(speller.load_config(file, decoder="sequential"), participant, 20)
    assert participant.selected[:2] == list("12") and "previous is used" in caplog.text

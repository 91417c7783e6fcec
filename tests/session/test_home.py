"""Documents, room keys, shortcuts and two languages in a session, with the person's real files."""

from concurrent.futures import Future
from datetime import date

import pytest

from fvep_speller.core.errors import UsageError
from fvep_speller.offline.transcript import Transcript
from fvep_speller.session.ports import Outcome
from fvep_speller.session.states import Command, State
from fvep_speller.storage.keyboard_files import DocumentFiles
from fvep_speller.storage.usage_file import UsageFile
from tests.support.people import STRONG, configured

LETTERS = {"layout": "letters", "language_model": "none", "traits": STRONG}
ROOM = {
    "url": "http://127.0.0.1:9/secret",
    "token_file": "token",
    "keys": [
        {"label": "Lamp", "service": "light.toggle", "entity": "light.bed"},
        {"label": "Door", "service": "lock.unlock", "entity": "lock.door"},
    ],
}


def test_a_letter_is_never_spoken_and_goes_on_after_a_crash_and_tomorrow(harness):
    run, spoken = harness(**LETTERS), []
    run.output.confirm = lambda echo, message: spoken.extend(filter(None, (echo, message)))
    run.type("o<talk-or-write>hi<enter>")
    run.restart()
    run.until_running()
    run.type("a<talk-or-write>k<enter>")
    assert spoken == ["o", "more", "talk / write", "k", "enter", "ok"] and run.output.lines == [
        "ok"
    ]
    run.close()
    file = run.config.recordings / "subject-documents" / "document 1.txt"
    assert file.read_text("utf-8") == "hi\na"
    (transcript := Transcript(run.recordings("typing")[-1], run.config)).advance(1e9)
    assert len(transcript.lines) == 2 and "a" not in transcript.lines[0]
    usage = UsageFile(run.config.recordings, "subject").load()[date.today()]
    assert (usage.messages, usage.words, usage.calls) == (1, 3, 0) and usage.words_a_minute > 3
    file.write_text("Hé\r\nyou", "utf-16")
    run = harness(**LETTERS)
    run.type("<talk-or-write>r")
    assert file.read_text("utf-8") == "Hé\nyour"
    file.write_text("a carer's own")
    run.type("s")
    assert {x.read_text("utf-8") for x in file.parent.iterdir()} == {"a carer's own", "Hé\nyours"}


def test_a_copy_of_a_document_is_kept_before_much_of_it_is_erased(tmp_path):
    files = DocumentFiles(tmp_path, "a")
    for text in ("Dear Ann, I hope that you are well", "Dear Ann, I hope that you are", ""):
        files.save("letter", text)
    (copy,) = (files.folder / "earlier").iterdir()
    assert copy.read_text() == "Dear Ann, I hope that you are" and files.load() == {"letter": ""}


def test_a_room_key_works_once_under_a_stare_never_holds_up_typing_and_a_door_asks(harness):
    run, asked = harness(**LETTERS, room=ROOM), {}
    run.output.operate = lambda settings, name: asked.setdefault(name, Future())
    run.type("<room1>")
    run.attempt("room1", 6)
    assert run.selected.count("room1") == 1 and "Lamp: waiting" in run.screen
    run.type("a")
    asked["room1"].set_result(Outcome("it did not work", "no connection"))
    run.run(1)
    assert "Lamp: it did not work" in run.screen and "no connection" in run.notes[-1]
    run.type("<room2><room2-no><room2>")
    assert list(asked) == ["room1"] and "Door? Confirm it" in run.screen
    run.run(32)
    assert run.keyboard.page.name == "room"
    run.type("<room2>")
    run.type("<room2-yes>")
    assert list(asked) == ["room1", "room2"] and run.keyboard.page.name == "room"
    run.close()
    stored = b"".join(x.read_bytes() for x in run.config.recordings.glob("*.xdf"))
    assert b"Lamp" in stored and b"secret" not in stored and b"lock.door" not in stored


def test_the_persons_own_esc_does_not_pause_and_a_carers_does(harness):
    run, sent = harness(layout=[["a", {"sends": "Esc"}, "help"]]), []
    run.output.shortcut, run.output.pressing_escape = sent.append, True
    run.type("<send-Esc>")
    run.carer(Command.PAUSE)
    assert sent == ["esc"] and run.state is State.RUNNING
    run.output.pressing_escape = False
    run.carer(Command.PAUSE)
    assert run.state is State.PAUSED


def test_the_page_of_shortcuts_changes_no_other_key():
    plain, full = (configured(layout="letters", keystrokes=x).keyboard for x in (False, True))
    assert full.home == plain.home and full.keys["send-enter"].text == "enter"
    assert full.keys["send-enter"].speaks and not full.keys["send-up"].is_costly


@pytest.mark.parametrize(
    "keys", ["alt+f4", "super+l", "ctrl+alt+l", "alt+space", "ctrl+esc", "ctrl+c"]
)
def test_a_shortcut_that_could_lock_the_person_out_is_refused(keys):
    with pytest.raises(UsageError, match=r"lock the person out|is no shortcut"):
        configured(layout=[["a", {"sends": keys}]])


def test_a_key_changes_the_language_with_its_offers_and_phrases_until_it_is_changed_back(harness):
    run = harness(**LETTERS, second_language="de")
    run.type("wa<language>")
    run.until_running()
    assert run.keyboard.line == "wa" and "was" in run.keyboard.offers.values()
    assert run.monitor.view["settings"].config.voice_name.startswith("de_")
    run.close()
    run = harness(**LETTERS, second_language="de")
    assert run.keyboard.layout.keys["phrase3"].text == "Ich habe Schmerzen"
    run.type("<language>")
    run.until_running()
    assert run.keyboard.layout.keys["yes"].text == "yes" and run.keyboard.line == "wa"


def test_a_layout_that_lacks_the_languages_letters_says_so_at_the_start(harness):
    assert any("no key for ä ö ü ß" in x for x in harness(layout="grid", language="de").notes)

"""The carer's dialogs for life at home, and their language. They run in a process of their own."""

import os
import re
import subprocess
import sys
from datetime import date
from pathlib import Path

import polib
import pytest

import fvep_speller
from fvep_speller.config.load import load_config
from fvep_speller.runtime.live.config_file import ConfigFile
from fvep_speller.session.usage import Usage
from fvep_speller.storage.usage_file import UsageFile
from fvep_speller.ui.translation import LANGUAGES, translated
from tests.support.home_assistant import TOKEN, HomeAssistant
from tests.ui.monitor.test_carers_windows import Session

PACKAGE = Path(fvep_speller.__file__).parent


def exercise(folder):
    from PyQt5.QtTest import QTest

    from fvep_speller.ui.monitor.qt import application
    from fvep_speller.ui.monitor.window import MonitorWindow
    from fvep_speller.ui.wizard.window import Wizard
    from tests.support.carer import click, fits_a_small_screen, texts, type_into

    def choose(entry):
        window.home.menu().aboutToShow.emit()
        next(x for x in window.home.menu().actions() if x.text() == entry).trigger()
        return window.home.dialog

    def until_shown(text):
        for _ in range(400):
            if text in texts():
                return
            QTest.qWait(50)
        raise AssertionError(texts())

    application()
    (path := Path(folder, "old", "ann.yaml")).parent.mkdir()
    path.write_text("subject: ann\nlayout: letters\nmonitor: plain\n")
    session = Session(load_config(path))
    window = MonitorWindow(session, file=ConfigFile(path, session))
    window.resize(1340, 700)
    window.show()
    session.dashboard.set(may_change_settings=True)
    window.refresh()

    with HomeAssistant() as server:
        dialog = choose("Room keys")
        type_into(dialog.url, server.url)
        type_into(dialog.token, TOKEN)
        list(click("Find the devices"))
        until_shown("Devices found: 3.")
    type_into(dialog.rows[0].label, "Door")
    dialog.rows[0].entity.setCurrentIndex(-1)
    dialog.rows[0].entity.setCurrentIndex(0)
    list(click("Add a key"))
    type_into(dialog.rows[1].label, "Fan")
    type_into(dialog.rows[1].command, "./fan 'on high'")
    assert fits_a_small_screen(dialog, "room")
    list(click("Save"))
    door, fan = session.config.room.keys
    assert (door.service, door.is_confirmed, fan.command[1]) == ("cover.toggle", True, "on high")
    token = session.config.room.token_file
    assert token.read_text() == TOKEN and not token.stat().st_mode & 0o77
    assert TOKEN not in path.read_text() and "room2" in session.config.keyboard.keys

    dialog = choose("Boards, voice and languages")
    dialog.export(Path(folder, "mine.obz"))
    dialog.use_boards(Path(folder, "mine.obz"))
    for name in ("thank_you!.wav", "Good night.wav"):
        Path(folder, name).write_bytes(b"RIFF")
    dialog.add_recordings(sorted(Path(folder).glob("*.wav")))
    dialog.second.setCurrentIndex(dialog.second.findData("fr"))
    dialog.carer.setCurrentIndex(dialog.carer.findData("de"))
    assert fits_a_small_screen(dialog, "boards")
    list(click("Save"))
    config = session.config
    assert config.keyboard.home.name == "board1" and "language" in config.keyboard.keys
    assert {x.lower() for x in config.banked} == {"thank you", "good night"}

    session.dashboard.set(config=config, lines=("yes",))
    window.refresh()
    assert "Nichts zu tun: alles ist in Ordnung." in texts()
    assert fits_a_small_screen(window, "plain-de") and "yes" in window.plain.text.toPlainText()
    UsageFile(config.recordings, "ann").add(date(2027, 1, 2), Usage(50, 5, 3, 12, 90.0, 1))
    table = choose("Bericht nach Tagen").table
    assert [table.item(0, i).text() for i in range(5)] == ["2027-01-02", "3", "8.0", "10%", "1"]
    assert fits_a_small_screen(window.home.dialog, "days-de")
    choose("Alles sichern").save_to(Path(folder, "all.zip"))
    until_shown("Gespeichert als")
    window.close()

    (wizard := Wizard(None, "machine")).resize(940, 660)
    wizard.show()
    wizard.pages[0].restore(Path(folder, "all.zip"))
    assert "Alles ist wiederhergestellt." in texts() and fits_a_small_screen(wizard, "wizard-de")
    assert wizard.pages[0].validatePage()
    assert wizard.pages[0].draft.config.keyboard.home.names == config.keyboard.home.names


def test_a_carer_sets_up_the_room_and_boards_and_takes_it_all_to_another_computer(screen, tmp_path):
    code = f"from tests.ui.monitor.test_home import exercise; exercise({str(tmp_path)!r})"
    home = {**os.environ, "HOME": str(tmp_path)}
    subprocess.run([sys.executable, "-c", code], check=True, timeout=200, env=home)


@pytest.mark.parametrize("code", LANGUAGES[1:])
def test_each_language_has_every_message_and_each_is_of_words_that_the_program_has(code):
    own, german = (polib.pofile(str(PACKAGE / "ui" / "locale" / f"{x}.po")) for x in (code, "de"))
    assert [x.msgid for x in own.translated_entries()] == [x.msgid for x in german]
    assert all(x.msgid.count("{}") == x.msgstr.count("{}") for x in own)
    source = " ".join(x.read_text("utf-8") for x in PACKAGE.rglob("*.py"))
    source = re.sub(r'"\s+f?"', "", source).lower()
    endings = {x.msgid: re.findall(r"[\w']+", x.msgid.lower())[-2:] for x in own}
    assert [x for x, words in endings.items() if not all(word in source for word in words)] == []


def test_a_text_is_translated_by_sentences_and_keeps_names_and_unknown_sentences():
    english = (
        "Poor contact at Oz: reseat and add gel, and check the lead. It rains. Nothing flickers."
    )
    assert translated(english, "es") == (
        "Mal contacto en Oz: recoloque, añada gel y revise el cable. It rains. Nada parpadea."
    )

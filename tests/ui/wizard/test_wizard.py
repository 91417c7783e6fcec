"""`fvep-speller setup` in a real window under Openbox, from an empty home folder."""

import sys
import uuid

import pytest

from fvep_speller.config.load import load_config
from tests.support.commands import Running

pytestmark = pytest.mark.usefixtures("home")


def run_wizard(script, *arguments):
    from fvep_speller.ui.cli.main import main
    from tests.support.carer import act

    _timer = act(globals()[script](*arguments))
    sys.exit(main(["setup"]))


def wizard_with(script, *arguments):
    code = (
        "import sys; from tests.ui.wizard.test_wizard import run_wizard; run_wizard(*sys.argv[1:])"
    )
    return Running(script.__name__, *arguments, command=[sys.executable, "-c", code])


def window():
    from PyQt5.QtWidgets import QWizard

    from tests.support.carer import shown

    return next(iter(shown(QWizard)), None)


def turn(name):
    from tests.support.carer import button, click, fits_a_small_screen

    yield lambda: button("Next") and button("Next").isEnabled()
    assert fits_a_small_screen(window(), name)
    yield from click("Next")


def to_the_first_word(stream, server):
    from tests.support.carer import button, click, fits_a_small_screen, sees, type_into

    yield window
    type_into(window().shown.name, "a/b")
    yield from click("Next")
    yield sees("That name will not do")
    type_into(window().shown.name, "Anna")
    yield from click("To talk")
    yield from turn("1-person")
    yield lambda: [x for x in window().shown.streams.selectedItems() if stream in x.text()]
    yield from turn("2-amplifier")
    yield sees("Every electrode has good contact")
    yield from turn("3-electrodes")
    type_into(window().shown.width_cm, "34.5")
    yield sees("makes the small keys too small: 1.7°")
    yield from click("Test the screen")
    yield lambda: "Esc stops the flicker whichever" in window().shown.findings.toPlainText()
    yield from turn("4-screen")
    yield from click("Try the voice")
    yield from click("Try the alarm")
    yield sees("It has said")
    yield sees("It sounds when")
    yield from turn("5-sound")
    type_into(window().shown.routes["notify"].address, f"{server}/topic")
    yield from click("Send a test message")
    yield sees("has taken the message")
    type_into(window().shown.routes["heartbeat"].address, f"{server}/beat")
    yield from click("Send a test beat")
    yield sees("has taken one beat")
    yield from turn("6-away")
    assert not button("Next").isEnabled()
    yield from click("We have read this")
    yield from turn("7-warning")
    yield from click("Try the eyes too")  # unticks it, since that takes minutes
    yield from click("Begin")
    yield sees("Good response")
    assert button("Small keys").isChecked()
    yield from turn("8-calibration")
    yield from click("Begin")
    yield sees("Anna has said: “Hi")
    yield from turn("9-first-word")
    assert button("whenever I log in").isChecked()
    assert fits_a_small_screen(window(), "10-every-day")
    yield from click("Start it now")
    yield from click("Finish")


def test_a_carer_gets_from_no_config_to_a_first_spoken_word(screen, home, web, monkeypatch):
    for name, script in {"espeak-ng": f"cat >>{home}/spoken", "paplay": "true"}.items():
        (home / name).write_text(f"#!/bin/sh\n{script}\n")
        (home / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(home), prepend=":")
    (home / "virtual.yaml").write_text("{layout: letters, decoder: sequential}")
    stream = f"cap-{uuid.uuid4().hex[:6]}"
    person = ("--config", home / "virtual.yaml", "--channels=8", "--noise-uv=2", "--type=hi<enter>")
    screen.start_window_manager()
    with (
        Running("simulate", "--name", stream, *person),
        wizard_with(to_the_first_word, stream, web.url) as wizard,
    ):
        assert (wizard.status(400), wizard.stdout) == (0, "done\n")
    config = load_config(path := home / "fvep-speller" / "Anna" / "Anna.yaml")
    assert (config.layout, config.decoder.name, config.monitor) == (
        "letters",
        "sequential",
        "plain",
    )
    assert (config.eeg.stream, config.display.width_cm) == (stream, 34.5)
    assert (config.alarm.notify, config.alarm.heartbeat) == (f"{web.url}/topic", f"{web.url}/beat")
    assert [x.path for x in web.requests if x.method == "POST"] == ["/topic"]
    assert (home / "spoken").read_text().split()[-1].startswith("Hi")
    for folder in ("Desktop", ".config/autostart"):
        assert str(path) in next((home / folder).iterdir()).read_text()


def to_the_boards_electrodes():
    from tests.support.carer import click, fits_a_small_screen, sees, type_into

    yield window
    type_into(window().shown.name, "Ben")
    yield from click("Next")
    yield from click("read it directly")
    boards = window().shown.boards
    boards.setCurrentIndex(boards.findData("synthetic"))
    yield from turn("board-amplifier")
    probe = window().shown.picture.probe
    yield lambda: len(probe.contacts) == 16 and "measured" not in probe.trouble
    assert "Oz" in probe.ch_names and fits_a_small_screen(window(), "board-electrodes")
    type_into(window().shown.labels, "99=Oz")
    yield sees("which this EEG lacks")
    type_into(window().shown.labels, "1=O1")
    yield lambda: probe.ch_names[:1] == ("O1",)
    yield from click("Next")
    yield sees("The person's screen")
    assert window().shown.draft.config.eeg.board.name == "synthetic"
    window().close()


def test_brainflows_board_gives_the_picture_of_the_electrodes(screen, home):
    screen.start_window_manager()
    with wizard_with(to_the_boards_electrodes) as wizard:
        assert (wizard.status(), wizard.stdout) == (0, "done\n")
    assert not (home / "fvep-speller").exists()

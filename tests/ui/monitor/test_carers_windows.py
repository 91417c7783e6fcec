"""The plain view and the settings dialog, in a process of their own."""

import subprocess
import sys
from pathlib import Path

import pytest

from fvep_speller.config.load import load_config
from fvep_speller.core.heartbeat import HELP
from fvep_speller.preprocessing.quality import Contact, ContactState
from fvep_speller.runtime.live.config_file import ConfigFile
from fvep_speller.runtime.live.dashboard import Dashboard, View
from fvep_speller.session.states import Command
from fvep_speller.storage.session_files import OVERDUE

CONFIG = """\
layout: letters  # to talk
decoder: sequential
monitor: plain
phrases:
  - {says: good night, sound: night.wav}  # her own voice
"""


class Session:
    refresh_hz = 60.0

    def __init__(self, config):
        self.config, self.dashboard = config, Dashboard(View(config), print)
        self.command = self.switch_decoder = print

    def take(self, config, profile=None):
        self.config = config


def exercise(folder):
    from fvep_speller.ui.monitor.qt import application
    from fvep_speller.ui.monitor.window import MonitorWindow
    from tests.support.carer import click, fits_a_small_screen, texts, type_into

    application()
    (path := Path(folder, "s.yaml")).write_text(CONFIG)
    session = Session(load_config(path))
    window = MonitorWindow(session, file=ConfigFile(path, session))
    window.resize(1340, 700)
    window.show()
    states = (ContactState.NOISY, ContactState.GOOD, ContactState.RAILED)
    session.dashboard.set(
        state="Typing",
        lines=("<b>Good morning.</b>", "Could you open the win"),
        ch_names=("Cz", "O1", "Oz"),
        contacts=tuple(map(Contact, states)),
        offered=frozenset({Command.PAUSE, Command.STOP}),
        may_change_settings=True,
    )
    window.refresh()
    assert "Poor contact at Oz:" in texts() and "Decode" not in texts()
    assert "<b>Good" in window.plain.text.toPlainText() and fits_a_small_screen(window, "plain")
    list(click("Details"))
    assert "Decode" in texts() and fits_a_small_screen(window, "details") and window.width() == 1340

    list(click("Settings"))
    dialog = window.dialog
    dialog.phrases.setPlainText("\n".join(f"phrase {i}" for i in range(40)))
    list(click("Save"))
    assert "put some in a category" in texts() and path.read_text() == CONFIG
    dialog.phrases.setPlainText("good night\n[Food]\nsoup, please")
    dialog.words.setPlainText("Zoë\n\n007")
    dialog.voice.setCurrentIndex(dialog.voice.findData("system"))
    type_into(dialog.dwell, "1,5")
    assert fits_a_small_screen(dialog, "settings")
    list(click("Save"))
    config = load_config(path)
    assert not dialog.isVisible() and session.config.words == config.words
    for each in (config, session.config):
        assert (each.decoder.settings.shortest_s, each.sound.voice) == (1.5, "system")
    assert (config.words, config.phrases[1].phrases) == (("Zoë", "007"), ("soup, please",))
    assert CONFIG.splitlines()[-1] in path.read_text("utf-8") and "display" not in path.read_text(
        "utf-8"
    )

    path.write_text(path.read_text("utf-8") + "paradigm: cvep\n", "utf-8")
    list(click("Settings"))
    window.dialog.reload.click()
    assert "set another `profile`" in texts() and session.config.paradigm == "fvep"
    path.write_text(path.read_text("utf-8") + "profile: codes.profile\n", "utf-8")
    window.dialog.reload.click()
    assert not window.dialog.isVisible() and session.config.paradigm == "cvep"
    session.dashboard.show_settings(session.config.session_settings)
    window.refresh()
    assert window.decoders.findText("bin2009") > 0 > window.decoders.findText("lee2006")


def opened(folder, text, narrow=False):
    from fvep_speller.ui.monitor.qt import application
    from fvep_speller.ui.monitor.window import MonitorWindow

    application()
    (path := Path(folder, "s.yaml")).write_text(text)
    session = Session(load_config(path))
    session.dashboard.set(state="Typing", may_change_settings=True)
    window = MonitorWindow(session, narrow, ConfigFile(path, session))
    window.resize(540 if narrow else 1340, 700)
    window.show()
    return path, session, window


def read_the_warnings(folder):
    from tests.support.carer import button, click, fits_a_small_screen, texts

    for narrow in (False, True):
        _, session, window = opened(folder, "monitor: plain", narrow)
        assert "has no HELP key" in texts() and fits_a_small_screen(window, f"no-help-{narrow}")
        assert "all is well" not in texts()
        list(click("Details"))
        assert "has no HELP key" in texts() and fits_a_small_screen(window, f"no-help-2-{narrow}")
        window.close()

    _, session, window = opened(folder, "{monitor: plain, layout: letters}")
    assert "HELP" not in texts() and OVERDUE not in texts()
    session.dashboard.set(urgent="pain & cramp", unsaved=OVERDUE)
    session.dashboard.set(alarm=HELP)
    window.refresh()
    assert button("CALL FOR HELP").text().endswith("“pain && cramp”") and OVERDUE in texts()
    assert fits_a_small_screen(window, "urgent")
    session.dashboard.set(alarm="")
    session.dashboard.set(alarm=HELP)
    window.refresh()
    assert "pain" not in button("CALL FOR HELP").text()


def mark_a_phrase(folder):
    from tests.support.carer import click, fits_a_small_screen, texts

    text = CONFIG + "  - suction, please  # as in release 1.1\n  - {says: cramp, urgent: yes}\n"
    path, session, window = opened(folder, text + "sound:\n  voice: system\n")
    list(click("Settings"))
    shown = window.dialog.phrases.toPlainText()
    assert shown == "good night\n! suction, please\n! cramp"
    window.dialog.phrases.setPlainText(f"{shown}\n!I am choking\ntea")
    assert fits_a_small_screen(window.dialog, "settings-urgent")
    list(click("Save"))
    for config in (session.config, load_config(path)):
        urgent = [key.text for key in config.keyboard.keys.values() if key.is_urgent]
        assert urgent == ["suction, please", "cramp", "I am choking"]
    valid = path.read_text()
    assert "suction, please  # as in release 1.1\n" in valid

    path.write_text(valid + "paradigm: wrong\n")
    list(click("Settings"))
    assert "paradigm cannot be" in texts() and window.dialog.voice.currentData() == "system"
    path.write_text(valid)  # mended while the dialog is open
    window.dialog.phrases.appendPlainText("coffee")
    list(click("Save"))
    assert load_config(path).banked == {"good night": Path(folder, "night.wav")}
    assert load_config(path).phrases[-1] == "coffee"


@pytest.mark.parametrize("steps", ["exercise", "read_the_warnings", "mark_a_phrase"])
def test_a_carer_reads_the_plain_view_and_saves_settings(screen, tmp_path, steps):
    code = f"import sys; from {__name__} import {steps}; {steps}(sys.argv[1])"
    done = subprocess.run([sys.executable, "-c", code, tmp_path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

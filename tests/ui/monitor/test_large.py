"""The monitor on a simulated session that changes keyboards. Qt runs in a process of its own."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from fvep_speller.runtime.live.config_file import ConfigFile
from fvep_speller.runtime.live.dashboard import Dashboard, View
from fvep_speller.session.tuning import NewSettings
from tests.support.fits import COLUMN, SOUND, fitted
from tests.support.harness import SessionHarness
from tests.support.people import configured


class Source:
    """A simulated session whose monitor port is a real dashboard."""

    refresh_hz = 60.0

    def __init__(self, folder):
        self.harness = SessionHarness(folder, calibrated=fitted(), layout="letters")
        self.config = self.harness.config
        self.dashboard = Dashboard(View(self.config), print)
        for name in ("set", "show_settings", "watch"):
            setattr(self.harness.monitor, name, getattr(self.dashboard, name))
        self.command = self.switch_decoder = self.harness.session.ask

    def take(self, config, profile=None):
        self.config = config
        self.command(NewSettings(config.session_settings, profile))


def exercise(folder):
    from fvep_speller.ui.monitor.qt import application
    from fvep_speller.ui.monitor.window import MonitorWindow
    from tests.support.carer import button, click, fits_a_small_screen, texts

    application()
    (path := Path(folder, "s.yaml")).write_text("layout: letters\ndecoder: sequential\n")
    source = Source(Path(folder))
    harness, dashboard = source.harness, source.dashboard
    window = MonitorWindow(source, file=ConfigFile(path, source))
    window.resize(1340, 700)
    window.show()

    def go_on():
        """Return the keyboard whose button is lit, and the texts along the bars."""
        harness.run(0.5)
        harness.run(10, lambda: dashboard.view.evidence)
        window.refresh()
        [lit] = (name for name, x in window.keyboards.buttons.items() if x.isChecked())
        return lit, list(filter(None, (x.toPlainText() for x in window.scores.groups)))

    assert go_on() == ("letters", []) and not window.fit.isVisible()
    list(click("Large keys"))
    assert not button("Large keys").isChecked()
    assert go_on() == ("large", list(harness.keyboard.scheme.texts))
    assert window.fit.picture.eyes == SOUND and "reaches the whole screen" in texts()
    assert window.decoders.count() == 1 and fits_a_small_screen(window, "large")

    list(click("Yes / no"))
    lit, groups = go_on()
    assert (lit, groups[:2], len(groups)) == ("yes-no", ["yes", "no"], 3)
    # The next look's targets do not rename the scores of the last.
    dashboard.set(groups=("x", "y"))
    window.refresh()
    assert window.scores.groups[0].toPlainText() == "yes"

    list(click("Settings"))
    list(click("Read large keys aloud"))
    assert fits_a_small_screen(window.dialog, "large-settings")
    list(click("Save"))
    assert go_on()[0] == "yes-no" and "groups" in path.read_text()
    assert dashboard.view.config.sound.speech == ("key", "line", "groups")

    list(click("Plain view"))
    harness.session._profiles.learned(replace(fitted(), eyes=COLUMN))  # as a check does
    go_on()
    assert window.plain.fit.picture.eyes == COLUMN and fits_a_small_screen(window, "large-plain")
    assert "Confused: 1 and 2 (20%)" in texts() and "very slow" in texts()
    list(click("Small keys"))
    assert go_on()[0] == "letters" and not window.plain.fit.isVisible() and not harness.faults

    dashboard.set(config=configured(paradigm="cvep", code="m-sequence"))
    window.refresh()
    assert not button("Large keys").isEnabled() and "cannot show the keyboard `large`" in texts()
    dashboard.set(may_change_keyboard=False)
    window.refresh()
    assert not button("Small keys").isEnabled() and "in a study" in texts()


def test_a_carer_changes_the_keyboard_and_sees_its_targets(screen, home):
    code = f"import sys; from {__name__} import exercise; exercise(sys.argv[1])"
    done = subprocess.run([sys.executable, "-c", code, home], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

"""`letters` by gaze alone: with the loop closed in simulated time, and live."""

import subprocess
import sys

import pytest

from fvep_speller.adapters.output.keystrokes import Keystrokes
from fvep_speller.offline.simulation.scripted_session import ScriptedSession
from tests.support.commands import KEYBOARD, Subject
from tests.support.people import EASY, STRONG, configured, profile_of
from tests.support.waiting import wait_for


def scripted(**settings):
    config = configured(layout="letters", **settings)
    traits = STRONG if config.decoder.name == "lee2006" else EASY
    run = ScriptedSession(config, profile_of(traits, config.paradigm), traits)
    return run, run.keyboard


@pytest.mark.parametrize(
    "settings",
    [{"decoder": name} for name in ("ica", "sequential", "lee2006", "lee2008")]
    + [{"paradigm": "cvep"}, {"decoder": "sequential", "gentle": True}],
    ids=str,
)
@pytest.mark.slow
def test_every_decoder_turns_pages_sleeps_and_wakes(settings):
    run, keyboard = scripted(**settings)
    run.write(keyboard.layout.spell("you 2<enter><sleep>"), 300)
    assert keyboard.editor.finished == ["you 2"] and "word" in "".join(run.selected)
    run.person.background.eyes_closed = True
    run.run(15)
    run.person.background.eyes_closed = False
    run.run(15)
    assert keyboard.asleep
    run.write(["phrase5"], 120)
    assert keyboard.editor.finished[-1] == "turn me, please"


@pytest.mark.slow
def test_an_unlikely_name_is_spelled_and_the_prior_types_nothing_at_rest():
    run, keyboard = scripted(decoder="sequential")
    run.write(keyboard.layout.spell("xzq"), 20)
    run.run(90)
    assert run.selected == ["x", "z", "q"]


def test_live_the_alarm_outlasts_typing_and_replay_gives_the_predicted_words(tmp_path, screen):
    subject = Subject(tmp_path, profile_of(), layout="letters", decoder="sequential")
    with subject.amplifier("--type=<help>my<enter>"), subject.run("--yes") as speller:
        speller.says("CALL FOR HELP")
        wait_for(lambda: (tmp_path / "recordings" / "s01-lines.txt").exists(), "the line")
        assert "cleared" not in speller.stderr
        screen.press(KEYBOARD, "space")
        speller.says("was cleared")
        screen.close_window(KEYBOARD)
        assert (speller.status(), speller.stdout) == (0, "my\n")
    assert any(marker.text.startswith("select/word") for marker in subject.markers())
    with subject.run("replay", *subject.files, "--speed=30", "--once") as replay:
        assert (replay.status(), replay.stdout) == (0, "my\n")


OTHER_PROGRAM = """
from PyQt5.QtWidgets import QApplication, QLineEdit
app, field = QApplication([]), QLineEdit()
field.setWindowTitle("other")
field.returnPressed.connect(lambda: (print(ascii(field.text())), app.quit()))
field.show()
app.exec()
"""


def test_keystrokes_reach_a_real_window_as_plain_text(screen):
    text = "--help $(ls) {0} <b>é我"
    with subprocess.Popen([sys.executable, "-c", OTHER_PROGRAM], stdout=subprocess.PIPE) as other:
        try:
            screen.press("other", "Shift_L")
            keystrokes = Keystrokes(pytest.fail)
            keystrokes.send(0, "ab")
            keystrokes.send(2, text)
            keystrokes.send(0, "\n")
            assert keystrokes.busy
            assert other.communicate(timeout=30)[0].decode().strip() == ascii(text)
        finally:
            other.kill()
    keystrokes.close()

import subprocess
import sys
from contextlib import closing

import pytest

from fvep_speller.adapters.output.keystrokes import Keystrokes

OTHER_PROGRAM = """
from PyQt5.QtWidgets import QApplication, QLineEdit
app, field = QApplication([]), QLineEdit()
field.setWindowTitle("other")
field.returnPressed.connect(lambda: (print(ascii(field.text())), app.quit()))
field.show()
app.exec()
"""


@pytest.mark.parametrize("layout", ["us", "de"])  # the second has keys for some of them
def test_capitals_stay_capitals_in_a_real_window(screen, layout):
    text = "¿Été ÜÑÇŒΩЖŁ ßжAa"
    subprocess.run(["setxkbmap", layout], check=True)
    with subprocess.Popen([sys.executable, "-c", OTHER_PROGRAM], stdout=subprocess.PIPE) as other:
        try:
            screen.press("other", "Shift_L")
            with closing(Keystrokes(pytest.fail)) as keystrokes:
                keystrokes.send(0, text + "\n")
                assert other.communicate(timeout=30)[0].decode().strip() == ascii(text)
        finally:
            other.kill()


def test_caps_lock_changes_nothing_and_shortcuts_arrive(screen):
    with subprocess.Popen([sys.executable, "-c", OTHER_PROGRAM], stdout=subprocess.PIPE) as other:
        try:
            screen.press("other", "Caps_Lock")
            with closing(Keystrokes(pytest.fail)) as keystrokes:
                keystrokes.send(0, "Hello Ann")
                for keys in ("ctrl+a", "copy", "right", "ctrl+v"):
                    keystrokes.send_shortcut(keys)
                keystrokes.send(0, "x")
                keystrokes.send(5, "\n")  # only the x is known to be before the cursor
                assert other.communicate(timeout=30)[0].strip() == b"'Hello AnnHello Ann'"
        finally:
            other.kill()
            subprocess.run(["xdotool", "key", "Caps_Lock"], check=True)

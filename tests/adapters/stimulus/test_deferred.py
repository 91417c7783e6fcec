import subprocess
import sys

PROGRAM = """
import sys
from fvep_speller.adapters.stimulus.deferred import defer_unused_modules
defer_unused_modules()
import fvep_speller.adapters.stimulus.presenter
assert not {"pandas", "openpyxl", "scipy.special"} & set(sys.modules)

from psychopy.monitors import calibTools
from psychopy.visual import form
assert calibTools.json_tricks.loads("[1]") == [1]
assert calibTools.interpolate.interp1d([0, 1], [0, 2])(0.5) == 1
assert form.listFromString("1, 2") == [1, 2]
"""


def test_what_the_keyboard_never_uses_is_loaded_only_when_it_is_used(screen):
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

"""`doctor --photodiode` on real recordings of a light sensor.

pyxdf fits a line through the timestamps, so their lateness counts as delay. The speller lays its
line under them, and its figure is the one that decoding meets.
"""

import contextlib
import io
import re

import fvep_speller as speller
from reproduction import data
from reproduction.results import Rows

_DELAY = re.compile(r"median (\d+) ms \(5th to 95th percentile (\d+) to (\d+)\)")


def light_sensor() -> Rows:
    """From marker to light, in ms: the median, and the 5th to 95th percentile."""
    files = data.files("light-sensor", "*.xdf")
    yield ["Recording", "With pyxdf's dejitter", "With the speller's clock fit"]
    for file in files:
        with contextlib.redirect_stdout(said := io.StringIO()), contextlib.redirect_stderr(said):
            speller.main(["doctor", "--from", str(file), "--photodiode"])
        delays = ["{} ({}–{})".format(*found) for found in _DELAY.findall(said.getvalue())]
        yield [file.stem, *[*delays, "", ""][:2]]

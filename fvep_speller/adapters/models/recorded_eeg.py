"""Fetches and reads the demo's real EEG: five people of Thielen et al. 2021, in pyntbci's wheel.

pip fetches the wheel, so the user's own package index and proxy apply. It is only read as an
archive: it is never installed, and none of its code runs.
"""

import io
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fvep_speller.adapters.models.store import download_folder, sha256_of
from fvep_speller.core.arrays import Bools, Floats, Ints
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.processes import NO_CONSOLE

# Later releases of pyntbci come without the recordings.
PACKAGE, WHEEL = "pyntbci==1.8.3", "pyntbci-1.8.3-py3-none-any.whl"
SHA256 = "0ced4da61bb46e5aec8b18623d40c0244eebd791554afb21fa5187d7bc3a7889"
CREDIT = (
    "The EEG is from J. Thielen, P. Marsman, J. Farquhar and P. Desain (2021), From full "
    "calibration to zero training for a code-modulated visual evoked potentials for "
    "brain-computer interface, Journal of Neural Engineering 18, doi 10.1088/1741-2552/abecef; "
    "as shipped in pyntbci 1.8.3, under the BSD 3-clause licence."
)
CH_NAMES = ("Fpz", "T7", "O1", "POz", "Oz", "Iz", "O2", "T8")
RATE_HZ, SAMPLES_A_BIT = 240, 4
# People saw 20 codes, and a keyboard has more keys. So each code is also used shifted by a third
# and two thirds of its cycle: 0.7 s apart, twice the span of the delays that decoders search.
ROTATIONS = 3


@dataclass(frozen=True)
class Trials:
    """One person's trials. In each, all codes began at their first bit and ran for five cycles."""

    eeg_uv: Floats  # (trials, samples, channels)
    gazed: Ints  # (trials,) the row of `codes` that the person looked at
    codes: Bools  # (codes, bits)

    @property
    def rotated_codes(self) -> dict[str, tuple[int, int]]:
        """Each shifted code as a string of 0 and 1, mapped to its row of `codes` and first bit."""
        firsts = range(0, self.codes.shape[1], self.codes.shape[1] // ROTATIONS)
        return {
            "".join(map(str, np.roll(bits, -first).astype(int))): (code, first)
            for first in firsts
            for code, bits in enumerate(self.codes)
        }


def folder() -> Path:
    return download_folder() / "thielen2021"


def code_file() -> Path:
    """Return the file of the codes that these people saw, for a config's `code_file`."""
    return folder() / "codes.csv"


def is_whole() -> bool:
    """Return whether the wheel is downloaded and has the right checksum."""
    try:
        return sha256_of(folder() / WHEEL) == SHA256
    except OSError:
        return False


def fetch(anew: bool = False) -> None:
    """Fetch the wheel unless it is whole, and write the credit and the codes beside it."""
    try:
        folder().mkdir(parents=True, exist_ok=True)
        if anew or not is_whole():
            _fetch_wheel()
        (folder() / "CREDIT.txt").write_text(CREDIT + "\n", "utf-8")
        rows = load_trials(1).rotated_codes
        code_file().write_text("".join(",".join(row) + "\n" for row in rows), "utf-8")
    except OSError as error:
        raise SpellerError(
            f"Cannot keep the recorded EEG in {folder()} ({error.strerror}): make room there, or "
            "name another folder in FVEP_SPELLER_MODELS."
        ) from None


def open_wheel() -> zipfile.ZipFile:
    """Open the wheel as an archive. Raise SpellerError if it is missing or corrupt."""
    if not is_whole():
        state = "corrupt" if (folder() / WHEEL).exists() else "not downloaded"
        raise SpellerError(f"The recorded EEG is {state}: run `fvep-speller download --recorded`.")
    return zipfile.ZipFile(folder() / WHEEL)


def load_trials(person: int) -> Trials:
    """Return the trials of one person, numbered 1 to 5."""
    with open_wheel() as wheel:
        arrays = np.load(io.BytesIO(wheel.read(f"pyntbci/data/thielen2021_sub-0{person}.npz")))
    codes = arrays["V"][:, ::SAMPLES_A_BIT].astype(bool)
    return Trials(1e6 * arrays["X"].transpose(0, 2, 1), arrays["y"].astype(int), codes)


def _fetch_wheel() -> None:
    by_hand = f"or put {WHEEL} into {folder()} yourself"
    with tempfile.TemporaryDirectory(dir=folder()) as scratch:
        options = ["--no-deps", "--only-binary=:all:", "--disable-pip-version-check", "--no-input"]
        command = [sys.executable, "-P", "-m", "pip", "download", *options, "--dest", scratch]
        done = subprocess.run(
            [*command, PACKAGE],
            capture_output=True,
            text=True,
            errors="replace",
            creationflags=NO_CONSOLE,
        )
        if done.returncode or not (wheel := Path(scratch, WHEEL)).exists():
            said = (done.stderr.strip().splitlines() or ["no such wheel"])[-1].rstrip(".")
            raise SpellerError(
                f"Cannot fetch the recorded EEG, since pip cannot get {PACKAGE} ({said}): check "
                f"the connection and pip's package index, {by_hand}."
            )
        if sha256_of(wheel) != SHA256:
            raise SpellerError(
                f"The package index gave a {WHEEL} with the wrong checksum: try again, {by_hand}."
            )
        wheel.replace(folder() / WHEEL)

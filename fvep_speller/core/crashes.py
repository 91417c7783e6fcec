"""Names the library in which a process crashed, or whose code failed, and says what to do."""

import re
import signal
import traceback
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

_OWN = Path(__file__).parents[1]
# Compiled code has no frames of its own, so a crash in Qt shows as one in the file that called it.
_CALLED_BY = {"monitor": "PyQt5", "wizard": "PyQt5", "stimulus": "pyglet"}
LAST_WORDS = "fvep-speller: "  # begins the line with which a child says why it gives up
_FRAME = re.compile(r'  File "(.*)", line \S+ in ')
_HEADING = re.compile(r"Fatal Python error|Windows fatal exception|(Current t|T)hread 0x")


class Library(NamedTuple):
    name: str  # as pip knows it
    version: str

    def __str__(self) -> str:
        return f"{self.name} {self.version}"


class Crash:
    """What a process printed as it died: the fault handler's places in the code, or a sentence."""

    def __init__(self) -> None:
        self._files: list[str] = []  # of the thread that crashed, innermost first
        self._has_crashed = self._is_its_thread = False
        self._last_words = ""

    def takes(self, line: str) -> bool:
        """Whether that line of the process's output is about its death."""
        if line.startswith(LAST_WORDS):
            self._last_words = line.removeprefix(LAST_WORDS).strip()
        elif frame := _FRAME.match(line):
            self._files += [frame[1]] * self._is_its_thread
        elif _HEADING.match(line):
            self._has_crashed |= "fatal" in line.lower()
            self._is_its_thread = self._has_crashed and line.startswith("Current")
        else:
            return line.startswith("Extension modules: ")
        return True

    @property
    def library(self) -> Library | None:
        return _library_of(self._files)

    def cause(self, status: int | None) -> str:
        """Such as "PyQt5 5.15.12 crashed with SIGSEGV"."""
        is_signal = status is not None and -status in set(signal.Signals)
        how = signal.Signals(-status).name if status and is_signal else f"status {status}"
        return f"{self.library} crashed with {how}" if self.library else f"it ended with {how}"

    def explain(self, failure: str, status: int | None) -> str:
        """Its own last words; or else that `failure` with its cause and a remedy."""
        return self._last_words or f"{failure} {with_remedy(self.cause(status), self.library)}"


def library_behind(error: BaseException) -> Library | None:
    """The library that could not be imported, or else the one whose code raised this."""
    if isinstance(error, ImportError) and error.name and (library := _installed(error.name)):
        return library
    frames = traceback.extract_tb(error.__traceback__)
    packages = (_package_of(Path(frame.filename)) for frame in reversed(frames))
    return _installed(next(filter(None, packages), _OWN.name))


def cause_of(error: BaseException) -> str:
    """Such as "pyglet 1.4.11 raised OSError: ...". Its message may quote whatever it was given."""
    library, said = library_behind(error), str(error).strip().partition("\n")[0].rstrip(".")
    return f"{f'{library} raised ' if library else ''}{type(error).__name__}: {said}"


def describe_failure(error: BaseException) -> str:
    """For an error in starting."""
    return with_remedy(cause_of(error), library_behind(error))


def with_remedy(cause: str, library: Library | None) -> str:
    """The end of a sentence about what failed."""
    remedy = "run scripts/setup in a checkout, which installs the tested libraries"
    if library:
        other = f'pip install "{library.name}!={library.version}"'
        remedy = f"try another release with `{other}`, or {remedy}"
    return f"({cause}): {remedy}."


def _library_of(files: Iterable[str]) -> Library | None:
    for path in map(Path, files):
        if (package := _package_of(path)) == _OWN.name:
            return _installed(_CALLED_BY.get(path.parent.name, package))
        if package:
            return _installed(package)
    return None


def _package_of(file: Path) -> str | None:
    """None for Python's own library."""
    if file.is_relative_to(_OWN):
        return _OWN.name
    for folder, name in zip(file.parts, file.parts[1:], strict=False):
        if folder in ("site-packages", "dist-packages"):
            return name
    return None


@cache  # it reads the metadata of every installed package
def _installed(module: str) -> Library | None:
    """None for this product, and for what is not installed."""
    package = module.partition(".")[0]
    names = metadata.packages_distributions().get(package) if package != _OWN.name else None
    # PyQt5 shares its folder with PyQt5-Qt5 and PyQt5-sip.
    return Library(name := min(names, key=len), metadata.version(name)) if names else None

"""Words the message for a crash or an unexpected exception: which library failed, and a remedy."""

import re
import signal
import traceback
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

_OWN = Path(__file__).parents[1]
# Compiled code has no frames of its own, so a crash in Qt shows as one in the file that called it.
_CALLED_BY = {"monitor": "PyQt5", "wizard": "PyQt5", "stimulus": "pyglet"}
EXIT_PREFIX = "fvep-speller: "  # prefix of the line in which a child process says why it exits
_FRAME = re.compile(r'  File "(.*)", line \S+ in ')
_HEADING = re.compile(r"Fatal Python error|Windows fatal exception|(Current t|T)hread 0x")


class Library(NamedTuple):
    """An installed third-party package."""

    name: str  # as pip knows it
    version: str

    def __str__(self) -> str:
        return f"{self.name} {self.version}"


class Crash:
    """Parses the output of a dying process: `faulthandler`'s traceback, or its own message."""

    def __init__(self) -> None:
        self._files: list[str] = []  # of the thread that crashed, innermost first
        self._has_crashed = self._in_crashed_thread = False
        self._exit_message = ""

    def takes(self, line: str) -> bool:
        """Parse one line of the process's output, and return whether it is about the crash."""
        if line.startswith(EXIT_PREFIX):
            self._exit_message = line.removeprefix(EXIT_PREFIX).strip()
        elif frame := _FRAME.match(line):
            if self._in_crashed_thread:
                self._files.append(frame[1])
        elif _HEADING.match(line):
            self._has_crashed |= "fatal" in line.lower()
            self._in_crashed_thread = self._has_crashed and line.startswith("Current")
        else:
            return line.startswith("Extension modules: ")
        return True

    @property
    def library(self) -> Library | None:
        """The library in which the process crashed, if the traceback shows one."""
        for path in map(Path, self._files):
            if (package := _package_of(path)) == _OWN.name:
                return _installed(_CALLED_BY.get(path.parent.name, package))
            if package:
                return _installed(package)
        return None

    def cause(self, status: int | None) -> str:
        """Describe an exit status, such as "PyQt5 5.15.12 crashed with SIGSEGV"."""
        is_signal = status is not None and -status in set(signal.Signals)
        how = signal.Signals(-status).name if status and is_signal else f"status {status}"
        return f"{self.library} crashed with {how}" if self.library else f"it ended with {how}"

    def explain(self, failure: str, status: int | None) -> str:
        """Return the process's own exit message, or else `failure` with a cause and a remedy."""
        return self._exit_message or f"{failure} {with_remedy(self.cause(status), self.library)}"


def library_behind(error: BaseException) -> Library | None:
    """Return the library that could not be imported, or else the one that raised `error`."""
    if isinstance(error, ImportError) and error.name and (library := _installed(error.name)):
        return library
    frames = traceback.extract_tb(error.__traceback__)
    packages = (_package_of(Path(frame.filename)) for frame in reversed(frames))
    return _installed(next(filter(None, packages), _OWN.name))


def cause_of(error: BaseException) -> str:
    """Describe an exception, such as "pyglet 1.4.11 raised OSError: ...".

    The text includes the exception's message, which may quote any data that the failing code was
    given.
    """
    library, said = library_behind(error), str(error).strip().partition("\n")[0].rstrip(".")
    cause = f"{type(error).__name__}: {said}"
    return f"{library} raised {cause}" if library else cause


def describe_failure(error: BaseException) -> str:
    """Return the cause and the remedy of an exception at start-up, as `with_remedy` does."""
    return with_remedy(cause_of(error), library_behind(error))


def with_remedy(cause: str, library: Library | None) -> str:
    """Return "(cause): remedy.", to end a sentence that says what failed."""
    remedy = "run scripts/setup in a checkout, which installs the tested libraries"
    if library:
        other = f'pip install "{library.name}<{library.version}"'
        remedy = f"try an earlier release with `{other}`, or {remedy}"
    return f"({cause}): {remedy}."


def _package_of(file: Path) -> str | None:
    """Return the top-level package of a source file, or None for the standard library."""
    if file.is_relative_to(_OWN):
        return _OWN.name
    for folder, name in zip(file.parts, file.parts[1:], strict=False):
        if folder in ("site-packages", "dist-packages"):
            return name
    return None


@cache  # it reads the metadata of every installed package
def _installed(module: str) -> Library | None:
    """Return the library that provides a module; None if it is ours or is not installed."""
    package = module.partition(".")[0]
    names = metadata.packages_distributions().get(package) if package != _OWN.name else None
    # PyQt5 shares its folder with PyQt5-Qt5 and PyQt5-sip.
    return Library(name := min(names, key=len), metadata.version(name)) if names else None

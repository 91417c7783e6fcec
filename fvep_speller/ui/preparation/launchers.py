"""Creates the icons that start the speller: in the menu, on the desktop, and at log-in.

They are `.desktop` files on Linux, shortcuts on Windows, and app bundles or launch agents on macOS.
The wizard and `fvep-speller setup --add-to-menu` install them.

The `.desktop` files pass `desktop-file-validate`, but no desktop has shown them. The icons for
Windows and macOS have not been tried.
"""

import contextlib
import hashlib
import os
import plistlib
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from fvep_speller.core.errors import SpellerError
from fvep_speller.core.processes import NO_CONSOLE

# PowerShell that writes a shortcut. Values come through the environment, so none is run as code.
_SHORTCUT_SCRIPT = (
    "$link = (New-Object -ComObject WScript.Shell).CreateShortcut($env:LINK); "
    "$link.TargetPath = $env:TARGET; $link.Arguments = $env:ARGUMENTS; $link.Save()"
)


@dataclass(frozen=True)
class Launcher:
    """An icon's name and title, and the arguments with which it runs `fvep-speller`."""

    name: str  # of the launcher's files
    title: str
    arguments: tuple[str, ...]

    @classmethod
    def of_session(cls, subject: str, config: Path) -> "Launcher":
        """Return the launcher of a person's session.

        It passes `--yes`, since the carer accepted the flicker warning before asking for the icon.
        """
        path = config.absolute()
        name = f"fvep-speller-{hashlib.sha256(bytes(path)).hexdigest()[:8]}"
        return cls(name, f"Speller for {subject}", ("start", "--yes", "--config", str(path)))

    @property
    def command(self) -> list[str]:
        """The full command line. On Windows it uses `pythonw`, which opens no console."""
        python = Path(sys.executable)
        python = python.with_name("pythonw.exe") if sys.platform == "win32" else python
        return [str(python), "-P", "-m", "fvep_speller", *self.arguments]


SETUP = Launcher("fvep-speller-setup", "Set up fvep-speller", ("setup",))


def install(launcher: Launcher, on_desktop: bool = False) -> None:
    """Add the launcher to the applications menu and, if asked, to the desktop if there is one."""
    desktop = platformdirs.user_desktop_path()
    with _as_speller_error():
        _write_launcher(launcher, _menu_folder())
        if on_desktop and desktop.is_dir():
            _trust(_write_launcher(launcher, desktop))


def starts_at_login(launcher: Launcher) -> bool:
    return _login_file(launcher).exists()


def set_start_at_login(launcher: Launcher, is_wanted: bool) -> None:
    path = _login_file(launcher)
    with _as_speller_error():
        if not is_wanted:
            path.unlink(missing_ok=True)
        elif sys.platform == "darwin":
            job = {"Label": launcher.name, "ProgramArguments": launcher.command, "RunAtLoad": True}
            _write_file(path, plistlib.dumps(job))
        else:
            _write_launcher(launcher, path.parent)


def desktop_entry(launcher: Launcher) -> str:
    """Return the text of a freedesktop.org `.desktop` file.

    That format escapes each argument twice: first for `Exec`, and then as a value.
    """
    quoted = [
        '"' + re.sub(r'(["`$\\])', r"\\\1", x).replace("%", "%%") + '"' for x in launcher.command
    ]
    entries = {
        "Type": "Application",
        "Name": launcher.title,
        "Comment": "Type by looking at flickering keys",
        "Exec": " ".join(quoted),
        "Icon": "preferences-desktop-accessibility",
        "Terminal": "false",
        "Categories": "Utility;Accessibility;",
    }
    escaped = {k: x.replace("\\", "\\\\").replace("\n", "\\n") for k, x in entries.items()}
    return "[Desktop Entry]\n" + "".join(f"{key}={value}\n" for key, value in escaped.items())


def _menu_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"], "Microsoft", "Windows", "Start Menu", "Programs")
    if sys.platform == "darwin":
        return Path.home() / "Applications"
    return platformdirs.user_data_path() / "applications"


def _login_file(launcher: Launcher) -> Path:
    if sys.platform == "win32":
        return _menu_folder() / "Startup" / f"{launcher.title}.lnk"
    if sys.platform == "darwin":
        return Path.home() / "Library" / "LaunchAgents" / f"{launcher.name}.plist"
    return platformdirs.user_config_path() / "autostart" / f"{launcher.name}.desktop"


def _write_launcher(launcher: Launcher, folder: Path) -> Path:
    """Write the launcher into `folder` in this platform's format, and return its path."""
    folder.mkdir(parents=True, exist_ok=True)
    if sys.platform == "win32":
        path = folder / f"{launcher.title}.lnk"
        target, *words = launcher.command
        given = {"LINK": str(path), "TARGET": target, "ARGUMENTS": subprocess.list2cmdline(words)}
        command = ["powershell", "-NoProfile", "-Command", _SHORTCUT_SCRIPT]
        subprocess.run(
            command,
            env=os.environ | given,
            capture_output=True,
            check=True,
            creationflags=NO_CONSOLE,
        )
    elif sys.platform == "darwin":
        path = folder / f"{launcher.title}.app"
        info = {"CFBundleExecutable": "start", "CFBundleIdentifier": launcher.name}
        _write_file(path / "Contents" / "Info.plist", plistlib.dumps(info))
        script = f"#!/bin/sh\nexec {shlex.join(launcher.command)}\n"
        _write_file(path / "Contents" / "MacOS" / "start", os.fsencode(script)).chmod(0o755)
    else:
        path = folder / f"{launcher.name}.desktop"
        _write_file(path, os.fsencode(desktop_entry(launcher))).chmod(0o755)
    return path


def _write_file(path: Path, content: bytes) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def _trust(path: Path) -> None:
    """Mark a launcher as trusted, or GNOME's desktop would ask before the first double click."""
    with contextlib.suppress(OSError, subprocess.SubprocessError):
        command = ["gio", "set", str(path), "metadata::trusted", "true"]
        subprocess.run(
            command, capture_output=True, timeout=3, check=False, creationflags=NO_CONSOLE
        )


@contextlib.contextmanager
def _as_speller_error() -> Iterator[None]:
    try:
        yield
    except (OSError, subprocess.CalledProcessError) as error:
        raise SpellerError(
            f"The icon cannot be made ({error}): check the disk and the folder's rights."
        ) from None

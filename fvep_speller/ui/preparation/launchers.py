"""Icons that start the speller: in the applications menu, on the desktop, and at log-in."""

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

# Every value comes from the environment, so none can become a command.
_SHORTCUT = (
    "$link = (New-Object -ComObject WScript.Shell).CreateShortcut($env:LINK); "
    "$link.TargetPath = $env:TARGET; $link.Arguments = $env:ARGUMENTS; $link.Save()"
)


@dataclass(frozen=True)
class Launcher:
    name: str  # of its files
    title: str
    arguments: tuple[str, ...]

    @classmethod
    def of_session(cls, subject: str, config: Path) -> "Launcher":
        """It accepts the flicker warning, as the carer did who asked for it."""
        path = config.absolute()
        name = f"fvep-speller-{hashlib.sha256(bytes(path)).hexdigest()[:8]}"
        return cls(name, f"Speller for {subject}", ("start", "--yes", "--config", str(path)))

    @property
    def command(self) -> list[str]:
        python = Path(sys.executable)
        python = python.with_name("pythonw.exe") if sys.platform == "win32" else python
        return [str(python), "-P", "-m", "fvep_speller", *self.arguments]


SETUP = Launcher("fvep-speller-setup", "Set up fvep-speller", ("setup",))


def install(launcher: Launcher, on_desktop: bool = False) -> None:
    """Into the applications menu, and onto the desktop too if there is one."""
    desktop = platformdirs.user_desktop_path()
    with _explained():
        _write(launcher, _menu())
        if on_desktop and desktop.is_dir():
            _trust(_write(launcher, desktop))


def starts_at_login(launcher: Launcher) -> bool:
    return _login_file(launcher).exists()


def set_start_at_login(launcher: Launcher, is_wanted: bool) -> None:
    path = _login_file(launcher)
    with _explained():
        if not is_wanted:
            path.unlink(missing_ok=True)
        elif sys.platform == "darwin":
            agent = {
                "Label": launcher.name,
                "ProgramArguments": launcher.command,
                "RunAtLoad": True,
            }
            _put(path, plistlib.dumps(agent))
        else:
            _write(launcher, path.parent)


def desktop_entry(launcher: Launcher) -> str:
    """By freedesktop.org's rules, which escape an argument first for `Exec` and then as a value."""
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


def _menu() -> Path:
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"], "Microsoft", "Windows", "Start Menu", "Programs")
    if sys.platform == "darwin":
        return Path.home() / "Applications"
    return platformdirs.user_data_path() / "applications"


def _login_file(launcher: Launcher) -> Path:
    if sys.platform == "win32":
        return _menu() / "Startup" / f"{launcher.title}.lnk"
    if sys.platform == "darwin":
        return Path.home() / "Library" / "LaunchAgents" / f"{launcher.name}.plist"
    return platformdirs.user_config_path() / "autostart" / f"{launcher.name}.desktop"


def _write(launcher: Launcher, folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    if sys.platform == "win32":
        path, (target, *arguments) = folder / f"{launcher.title}.lnk", launcher.command
        given = {
            "LINK": str(path),
            "TARGET": target,
            "ARGUMENTS": subprocess.list2cmdline(arguments),
        }
        command = ["powershell", "-NoProfile", "-Command", _SHORTCUT]
        subprocess.run(command, env=os.environ | given, capture_output=True, check=True)
    elif sys.platform == "darwin":
        path = folder / f"{launcher.title}.app"
        facts = {"CFBundleExecutable": "start", "CFBundleIdentifier": launcher.name}
        _put(path / "Contents" / "Info.plist", plistlib.dumps(facts))
        script = f"#!/bin/sh\nexec {shlex.join(launcher.command)}\n"
        _put(path / "Contents" / "MacOS" / "start", os.fsencode(script)).chmod(0o755)
    else:
        path = folder / f"{launcher.name}.desktop"
        _put(path, os.fsencode(desktop_entry(launcher))).chmod(0o755)
    return path


def _put(path: Path, content: bytes) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def _trust(path: Path) -> None:
    """Or GNOME's desktop would ask before the first double click."""
    with contextlib.suppress(OSError, subprocess.SubprocessError):
        command = ["gio", "set", str(path), "metadata::trusted", "true"]
        subprocess.run(command, capture_output=True, timeout=3, check=False)


@contextlib.contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (OSError, subprocess.CalledProcessError) as error:
        raise SpellerError(
            f"The icon cannot be made ({error}): check the disk and the folder's rights."
        ) from None

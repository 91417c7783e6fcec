"""Finds out whether the computer logs this user in by itself, as it must after a power cut.

It cannot see whether the firmware switches the computer on, or whether an encrypted disk asks for a
password. It has been tried only on stand-ins for the settings of each log-in screen.
"""

import configparser
import contextlib
import getpass
import plistlib
import sys
from pathlib import Path

ROOT = Path("/")
NEEDS_PASSWORD = (
    "This computer seems to ask for a password at log-in. After a power cut the speller would then "
    "stay off, and no alarm could sound: turn on automatic log-in in the computer's settings."
)


def login_warning() -> str:
    """Return a warning, unless this user is known to be logged in automatically."""
    with contextlib.suppress(Exception):  # settings that cannot be read promise nothing
        if getpass.getuser().casefold() in (user.casefold() for user in _automatic_users()):
            return ""
    return NEEDS_PASSWORD


def _automatic_users() -> list[str]:
    if sys.platform == "win32":
        import winreg

        name = r"SOFTWARE\Microsoft\Windows NT\CurrentVersion\Winlogon"
        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, name) as key:
            is_on = str(winreg.QueryValueEx(key, "AutoAdminLogon")[0]) == "1"
            return [winreg.QueryValueEx(key, "DefaultUserName")[0]] if is_on else []
    if sys.platform == "darwin":
        file = ROOT / "Library/Preferences/com.apple.loginwindow.plist"
        return [plistlib.loads(file.read_bytes()).get("autoLoginUser", "")]
    managers = {"gdm": _of_gdm, "lightdm": _of_lightdm, "sddm": _of_sddm}
    # The settings of a log-in screen that is installed and not in use do not count.
    link = ROOT / "etc/systemd/system/display-manager.service"
    in_use = link.readlink().name if link.is_symlink() else None
    return [x for name, read in managers.items() if name in (in_use or name) for x in read()]


def _of_gdm() -> list[str]:
    daemon = _section("daemon", "etc/gdm*/daemon.conf", "etc/gdm*/custom.conf")
    return [
        daemon.get(kind, "")
        for kind in ("automaticlogin", "timedlogin")
        if daemon.get(f"{kind}enable", "").lower() in ("true", "1")
    ]


def _of_lightdm() -> list[str]:
    files = ("usr/share/lightdm/lightdm.conf.d/*.conf", "etc/lightdm/lightdm.conf.d/*.conf")
    return [_section("Seat", *files, "etc/lightdm/lightdm.conf").get("autologin-user", "")]


def _of_sddm() -> list[str]:
    return [_section("Autologin", "etc/sddm.conf.d/*", "etc/sddm.conf").get("user", "")]


def _section(prefix: str, *patterns: str) -> dict[str, str]:
    """Return the values of the sections whose names begin so, in lower case. A later file wins."""
    parser = configparser.ConfigParser(strict=False, interpolation=None)
    parser.read([path for pattern in patterns for path in sorted(ROOT.glob(pattern))], "utf-8")
    sections = (parser[name] for name in parser.sections() if name.startswith(prefix))
    return {key: value for section in sections for key, value in section.items()}

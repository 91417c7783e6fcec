"""Installs a person's session as a systemd user service, which is restarted without limit.

The service starts with the desktop, and takes the place of the icon's start at log-in.

`journalctl --user -u 'fvep-speller-*'` shows its stderr. The unit passes `systemd-analyze verify`,
but has not run in a real systemd session.
"""

import os
import subprocess
from pathlib import Path

import platformdirs

from fvep_speller.core.errors import SpellerError
from fvep_speller.core.processes import NO_CONSOLE
from fvep_speller.runtime.watchdog.service import TerminatedError
from fvep_speller.ui.preparation.launchers import Launcher, set_start_at_login

TARGET = "graphical-session.target"
ANSWER_S = 5.0  # for systemctl

_UNIT = """\
[Unit]
Description={title}
PartOf={target}
After={target}
StartLimitIntervalSec=0

[Service]
Type=notify
ExecStart={command}
# A carer's Stop gives status 0. A signal gives {terminated}: no failure, but nobody's wish either.
Restart=on-failure
RestartSec=2
SuccessExitStatus={terminated}
RestartForceExitStatus={terminated} SIGTERM SIGHUP
WatchdogSec=30
# The first process ends the others in order, and replaces one that ran out of memory.
KillMode=mixed
OOMPolicy=continue
# The person's lines are kept in their own folder, and do not belong in the journal.
StandardOutput=null
StandardError=journal

[Install]
WantedBy={target}
"""


def unit_name(launcher: Launcher) -> str:
    return f"{launcher.name}.service"


def unit_text(launcher: Launcher) -> str:
    program, *arguments = launcher.command
    words = [program, *(x.replace("$", "$$") for x in arguments)]  # only these are expanded
    title = "".join(x if x.isprintable() and x != "\\" else " " for x in launcher.title)
    return _UNIT.format(
        title=title.replace("%", "%%"),
        command=" ".join(map(_quoted, words)),
        target=TARGET,
        terminated=TerminatedError.exit_status,
    )


def is_supported() -> bool:
    """Return whether this desktop starts user services. Xfce and LXDE, for example, do not."""
    return _systemctl("is-active", TARGET)


def is_installed(launcher: Launcher) -> bool:
    return _link(launcher).exists()


def install(launcher: Launcher) -> Path:
    """Write and enable the unit, and return its path."""
    unit, link = _folder() / unit_name(launcher), _link(launcher)
    try:
        link.parent.mkdir(parents=True, exist_ok=True)
        unit.write_text(unit_text(launcher), "utf-8")
        link.unlink(missing_ok=True)
        link.symlink_to(unit)
    except OSError as error:
        raise _refusal(error) from None
    set_start_at_login(launcher, False)  # or two sessions would start
    _systemctl("daemon-reload")
    return unit


def remove(launcher: Launcher) -> None:
    """Remove the unit, if there is one. A session that is running goes on."""
    try:
        for path in (_link(launcher), _folder() / unit_name(launcher)):
            path.unlink(missing_ok=True)
    except OSError as error:
        raise _refusal(error) from None


def start(launcher: Launcher) -> bool:
    """Start the installed service now, and return whether systemd agreed."""
    return _systemctl("start", "--no-block", unit_name(launcher))


def _folder() -> Path:
    return platformdirs.user_config_path() / "systemd" / "user"


def _link(launcher: Launcher) -> Path:
    return _folder() / f"{TARGET}.wants" / unit_name(launcher)


def _quoted(word: str) -> str:
    """Return one word of a command line as systemd.service(5) reads it."""
    plain = (
        chr(x) if 32 <= x < 127 and x not in b'"\\' else f"\\x{x:02x}" for x in os.fsencode(word)
    )
    return '"' + "".join(plain).replace("%", "%%") + '"'


def _refusal(error: OSError) -> SpellerError:
    return SpellerError(
        f"The service cannot be changed ({error}): check the disk and the folder's rights."
    )


def _systemctl(*arguments: str) -> bool:
    command = ["systemctl", "--user", *arguments]
    try:
        return not subprocess.run(
            command, capture_output=True, timeout=ANSWER_S, creationflags=NO_CONSOLE
        ).returncode
    except (OSError, subprocess.TimeoutExpired):
        return False

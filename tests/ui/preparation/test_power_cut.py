"""What brings the speller back after a power cut: automatic log-in, and the systemd service."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from fvep_speller.ui.cli.main import main
from fvep_speller.ui.preparation import launchers, login, user_service
from fvep_speller.ui.preparation.launchers import Launcher

ODD = 'a "b" $HOME ${c} 100%h \\ é\n; x'
GDM = "[daemon]\nAutomaticLoginEnable = {}\nAutomaticLogin = {}\n"


@pytest.fixture
def systemctl(home, monkeypatch):
    """A stand-in that agrees to everything, and the file in which it notes its arguments."""
    (home / "systemctl").write_text(f'#!/bin/sh\necho "$@" >>{home}/asked\n')
    (home / "systemctl").chmod(0o755)
    monkeypatch.setenv("PATH", str(home), prepend=":")
    return home / "asked"


@pytest.mark.parametrize(
    ("file", "content", "manager", "is_automatic"),
    [
        ("gdm3/daemon.conf", GDM.format("True", "anna"), "gdm3", True),
        ("gdm/custom.conf", GDM.format("true", "anna"), None, True),
        ("gdm3/daemon.conf", GDM.format("false", "anna"), "gdm3", False),
        ("gdm3/daemon.conf", GDM.format("true", "ben"), "gdm3", False),
        ("gdm3/daemon.conf", GDM.format("true", "anna"), "sddm", False),
        ("lightdm/lightdm.conf", "[Seat:*]\nautologin-user=anna\n", "lightdm", True),
        ("lightdm/lightdm.conf", "[Seat:*]\n#autologin-user=anna\n", "lightdm", False),
        ("sddm.conf.d/kde.conf", "[Autologin]\nUser=anna\n", "sddm", True),
        ("sddm.conf", "not a setting", "sddm", False),
    ],
)
def test_only_this_users_automatic_login_spares_the_warning(
    tmp_path, monkeypatch, file, content, manager, is_automatic
):
    monkeypatch.setattr(login, "ROOT", tmp_path)
    monkeypatch.setenv("LOGNAME", "anna")
    (path := tmp_path / "etc" / file).parent.mkdir(parents=True)
    path.write_text(content)
    if manager:
        (link := tmp_path / "etc/systemd/system/display-manager.service").parent.mkdir(parents=True)
        link.symlink_to(f"/lib/systemd/system/{manager}.service")
    assert login.login_warning() == ("" if is_automatic else login.NEEDS_PASSWORD)


def test_the_service_needs_consent_and_replaces_the_start_at_login(home, systemctl, capsys):
    (config := home / "s.yaml").write_text("subject: Anna")
    launcher, command = Launcher.of_session("Anna", config), ["service", "--config", str(config)]
    launchers.set_start_at_login(launcher, True)
    assert main(command) == 2 and "--yes" in capsys.readouterr().err
    assert main([*command, "--yes"]) == 0 and "daemon-reload" in systemctl.read_text()
    assert user_service.is_installed(launcher) and not launchers.starts_at_login(launcher)
    assert main([*command, "--remove"]) == 0 and not list(home.rglob("*.service"))
    assert main([*command, "--remove"]) == 2


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd's own parser")
def test_systemd_accepts_the_unit_and_reads_any_path_back(home, systemctl):
    unit = user_service.install(Launcher.of_session("Zoë 100%\\", home / ODD / "s.yaml"))
    settings = os.environ | {"XDG_RUNTIME_DIR": str(home)}
    command = ["systemd-analyze", "--user", "--man=no", "verify", unit]
    done = subprocess.run(command, env=settings, capture_output=True, text=True)
    assert done.returncode == 0 and unit.name not in done.stderr, done.stderr
    settings["SYSTEMD_LOG_LEVEL"] = "debug"
    dump = subprocess.run(command, env=settings, capture_output=True, text=True).stdout
    assert "Restart: on-failure" in dump and "Type: notify" in dump
    # It prints the words as for a shell, and makes one $ of two only as it runs the command.
    word = re.search(r'Command Line: .* --config "(.*)"', dump)[1]
    plain = re.sub(r"\\(.)", lambda x: "\n" if x[1] == "n" else x[1], word)
    assert plain.replace("$$", "$") == str(home / ODD / "s.yaml")


def choose(path):
    from pathlib import Path

    from fvep_speller.ui.monitor.qt import application
    from fvep_speller.ui.wizard.every_day import STAYS_OFF, EveryDayPage
    from fvep_speller.ui.wizard.page import ConfigDraft, WizardState
    from tests.support.carer import click, texts

    application()
    login.ROOT = Path(path).parent
    page = EveryDayPage(WizardState(None, "machine", ConfigDraft(Path(path), "Anna", "machine")))
    page.enter()
    page.show()
    assert login.NEEDS_PASSWORD in texts() and page.service.isChecked()
    list(click("whenever I log in"))
    assert STAYS_OFF in texts() and not page.service.isEnabled()
    list(click("whenever I log in"))
    page.accept()


@pytest.mark.usefixtures("screen")
def test_the_wizard_warns_of_a_password_and_starts_the_service(home, systemctl):
    code = f"import sys; from {__name__} import choose; choose(sys.argv[1])"
    done = subprocess.run([sys.executable, "-c", code, home / "s.yaml"], capture_output=True)
    assert done.returncode == 0, done.stderr
    launcher = Launcher.of_session("Anna", home / "s.yaml")
    assert user_service.is_installed(launcher) and not launchers.starts_at_login(launcher)
    assert f"start --no-block {user_service.unit_name(launcher)}" in systemctl.read_text()

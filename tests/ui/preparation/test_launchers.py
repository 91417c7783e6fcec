import plistlib
import re
import shlex
import subprocess

import pytest

from fvep_speller.ui.cli.main import main
from fvep_speller.ui.preparation import launchers
from fvep_speller.ui.preparation.launchers import Launcher
from fvep_speller.ui.preparation.streams import address_of_board

ODD = 'a "b" $(c) `d` 100% \\ é'


def test_a_desktop_entry_is_valid_and_gives_any_path_back(home):
    launcher = Launcher.of_session("Zoë & co", home / ODD / "s.yaml")
    launchers.install(launcher, on_desktop=True)
    launchers.set_start_at_login(launcher, True)
    files = sorted(home.rglob("*.desktop"))
    assert [file.parent.name for file in files] == ["autostart", "applications", "Desktop"]
    subprocess.run(["desktop-file-validate", *files], check=True)
    line = re.search("^Exec=(.*)", files[0].read_text("utf-8"), re.MULTILINE)[1]
    quoted = re.findall(r'"((?:\\.|[^"\\])*)"', line.replace("\\\\", "\\").replace("%%", "%"))
    assert [re.sub(r"\\(.)", r"\1", word) for word in quoted] == launcher.command
    launchers.set_start_at_login(launcher, False)
    assert not launchers.starts_at_login(launcher)


def test_the_files_for_macos_hold_the_command(home, monkeypatch):
    launcher = Launcher.of_session("Zoë", home / ODD / "s.yaml")
    monkeypatch.setattr("sys.platform", "darwin")
    launchers.install(launcher)
    launchers.set_start_at_login(launcher, True)
    script = (home / "Applications/Speller for Zoë.app/Contents/MacOS/start").read_text("utf-8")
    agent = plistlib.loads(next(home.glob("Library/LaunchAgents/*")).read_bytes())
    assert shlex.split(script)[2:] == agent["ProgramArguments"] == launcher.command


def test_the_wizard_is_put_into_the_menu_without_a_display(home, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    assert main(["setup", "--add-to-menu"]) == 0
    assert '"setup"' in next(home.rglob("*.desktop")).read_text()


@pytest.mark.parametrize(
    ("address", "setting"),
    [
        ("COM3", "serial_port"),
        ("/dev/ttyUSB0", "serial_port"),
        ("d2:b4:11:81:48:ad", "mac_address"),
        ("192.0.2.1", "ip_address"),
        ("UN-2021.05.36", "serial_number"),
    ],
)
def test_a_boards_address_is_known_by_its_form(address, setting):
    assert address_of_board(address) == {setting: address}

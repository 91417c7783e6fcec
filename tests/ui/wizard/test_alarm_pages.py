"""The wizard's pages for sound and for the phone, in a real window, when things go wrong."""

import re
import subprocess
import sys
from pathlib import Path

from fvep_speller.config.load import load_config
from tests.support.commands import Running
from tests.ui.wizard.test_wizard import turn, window

CONFIG = "subject: Anna\nsound: {voice: system}\nalarm:\n  no_signal_s: 90  # mine\n"


def run_from_the_sound_page(path, server):
    from fvep_speller.ui.wizard import window as module
    from tests.support.carer import act

    module.PAGES = module.PAGES[module.PAGES.index(module.SoundPage) :]
    _timer = act(with_mistakes(server))
    module.run_wizard(Path(path), "machine")


def with_mistakes(server):
    from tests.support.carer import click, fits_a_small_screen, sees, texts, type_into

    yield window
    yield from click("Try the voice")
    yield lambda: "is muted" in window().shown.spoken.text()
    yield from click("Try the alarm")
    yield lambda: "is muted" in window().shown.problem.text()
    assert "It has said" not in texts() and fits_a_small_screen(window(), "sound-muted")
    subprocess.run(["pactl", "unload-module", "module-pipe-sink"], check=True)
    yield from click("Try the alarm")
    yield sees("only a dummy output")
    assert "It sounds when" not in texts()
    yield from turn("sound-dummy")
    phone, heartbeat = (route.address for route in window().shown.routes.values())
    yield from click("Make up an address")
    assert re.fullmatch(r"https://ntfy\.sh/[\w-]{19}", phone.text())
    assert fits_a_small_screen(window(), "away-made-up")
    type_into(phone, "my-topic")
    yield from click("Send a test message")
    yield sees("begins with https://")
    type_into(phone, f"{server}/topic")
    yield from click("Next")
    yield sees("Send a test to the phone's address first")
    yield from click("Send a test message")
    yield sees("does not know that address")
    assert "has taken" not in texts() and fits_a_small_screen(window(), "away-refused")
    assert not heartbeat.text()
    yield from click("Next")
    yield from click("We have read this")
    yield from click("Next")
    window().close()


def test_the_wizard_calls_nothing_heard_or_sent_that_was_not(screen, home, pulse, web):
    pulse.pactl("set-sink-mute", "speaker", "1")
    web.status = 404
    (path := home / "Anna.yaml").write_text(CONFIG)
    code = f"import sys, tests.ui.wizard.{Path(__file__).stem} as x; "
    code += "x.run_from_the_sound_page(*sys.argv[1:])"
    screen.start_window_manager()
    with Running(path, web.url, command=[sys.executable, "-c", code]) as wizard:
        assert (wizard.status(), wizard.stdout) == (0, "done\n")
    assert pulse.peak > 0.9 and len(web.requests) == 1 and "test" in web.texts[0]
    assert path.read_text().startswith(CONFIG) and "heartbeat" not in path.read_text()
    assert load_config(path).alarm.notify == f"{web.url}/topic"

"""Scanning in the real windows, with real key events and no amplifier."""

import time

from fvep_speller.runtime.live.button import STUCK, UNFOCUSED, ButtonListener
from tests.support.commands import KEYBOARD, MONITOR, Subject
from tests.support.waiting import wait_for


def test_space_scans_from_any_window_and_only_enter_clears_the_call(tmp_path, screen):
    button = {"key": "space", "does": "scan", "step_s": 10, "ignore_s": 0.15}
    subject = Subject(tmp_path, layout=[["a", "help"]], button=button)
    (tmp_path / "recordings").mkdir()
    (call := tmp_path / "recordings" / "s01-call").touch()
    with subject.run() as speller, screen.other_program() as other:
        wait_for(lambda: "-> RUNNING" in subject.log, "the scan", 60)
        for title in (KEYBOARD, MONITOR, other):
            before = subject.unfinished
            for _ in range(20):
                screen.press(title, "space")
                time.sleep(0.35)  # the person's pace
                if subject.unfinished != before:
                    break
            assert subject.unfinished != before
        assert set(subject.unfinished) == {"a"} and call.exists()
        wait_for(lambda: screen.press(MONITOR, "Return") or not call.exists(), "the alarm's end")
        screen.close_window(MONITOR)
        assert speller.status() == 0 and not subject.files


def test_a_held_key_is_one_press_and_then_a_fault_and_so_is_a_lost_focus(screen, monkeypatch):
    from Xlib import XK, X
    from Xlib.ext import xtest

    monkeypatch.setattr("fvep_speller.runtime.live.button.STUCK_S", 1.0)  # X repeats after 0.66 s
    monkeypatch.setenv("XDG_SESSION_TYPE", "wayland")
    presses, display = [], screen._display
    listener = ButtonListener("f8", lambda: presses.append(1))
    try:
        assert listener.fault == UNFOCUSED
        with screen.other_program() as other:
            screen.press(other, "F7")
            wait_for(lambda: not listener.fault, "the focus")
            xtest.fake_input(display, X.KeyPress, display.keysym_to_keycode(XK.XK_F8))
            display.sync()
            wait_for(lambda: listener.fault == STUCK, "the held key")
            xtest.fake_input(display, X.KeyRelease, display.keysym_to_keycode(XK.XK_F8))
            display.sync()
            wait_for(lambda: not listener.fault, "its release")
        assert presses == [1]
    finally:
        listener.close()

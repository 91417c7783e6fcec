"""A window that is left over the keyboard, under Openbox."""

import time
import uuid
from contextlib import closing

import pytest

from fvep_speller.adapters.stimulus import in_view
from fvep_speller.adapters.stimulus.process import StimulusProcess
from fvep_speller.core.messages import Scene
from fvep_speller.runtime.live.dashboard import Dashboard, View
from fvep_speller.runtime.live.display import LiveDisplay, setup_for
from tests.support.commands import KEYBOARD
from tests.support.people import configured
from tests.support.waiting import wait_for

OTHER = "another program"


def test_keys_come_to_the_front_as_they_begin_and_once_the_carer_has_left(screen):
    screen.start_window_manager()
    config = configured()
    setup, dashboard = setup_for(config, uuid.uuid4().hex), Dashboard(View(config), print)

    def until(condition, what):
        def poll():
            display.reports()
            display.markers()
            return condition()

        wait_for(poll, what)

    with closing(display := LiveDisplay(StimulusProcess(), setup, dashboard)):
        display.open()
        until(lambda: display.ready, "the window")
        display.send(Scene(body="Paused"))
        with screen.other_program(size=400):
            until(lambda: screen.in_front == OTHER, "the other window")
            display.send(Scene("keys", flicker=True))
            began_s = time.monotonic()
            until(lambda: screen.in_front == KEYBOARD, "the keys")
            assert time.monotonic() - began_s < in_view.IDLE_S
        with screen.other_program(size=400):
            until(lambda: screen.in_front == OTHER, "the other window again")
            began_s = time.monotonic()
            until(lambda: screen.in_front == KEYBOARD, "the keys again")
            assert time.monotonic() - began_s > in_view.IDLE_S - 3 * in_view.POLL_S


@pytest.mark.parametrize(("may_raise", "longest_s"), [(True, 4.0), (False, 0.5)])
def test_it_waits_for_a_carer_at_work_but_not_for_good(screen, monkeypatch, may_raise, longest_s):
    screen.start_window_manager()
    for name, seconds in {"POLL_S": 0.05, "IDLE_S": 2.0, "LONGEST_S": longest_s}.items():
        monkeypatch.setattr(in_view, name, seconds)
    with screen.other_program("keys", size=700):
        keeper = in_view.ViewKeeper(screen.window("keys").id, may_raise)
        began_s = time.monotonic()
        with closing(keeper), screen.other_program(size=700):
            wait_for(lambda: screen.in_front == OTHER, "the other window")
            keeper._shows_keys = True  # as they have for long
            while screen.in_front == OTHER and time.monotonic() - began_s < 6:
                screen.press(OTHER, "a")
                time.sleep(0.05)
            assert (screen.in_front == "keys") == may_raise and time.monotonic() - began_s > 3.5

"""The amplifier and the display through faults, with real LSL and the real window."""

import uuid
from contextlib import closing

import pytest

from fvep_speller.adapters.acquisition.amplifier import Finder
from fvep_speller.adapters.stimulus.process import StimulusProcess
from fvep_speller.core.messages import Scene
from fvep_speller.offline.simulation.ports import CarriedValues, LoggingMonitor
from fvep_speller.runtime.live.amplifier import LiveAmplifier
from fvep_speller.runtime.live.display import LiveDisplay, setup_for
from tests.support.outlets import Outlet
from tests.support.people import configured
from tests.support.waiting import wait_for

pytestmark = pytest.mark.live


@pytest.fixture
def name():
    return f"test-{uuid.uuid4().hex[:8]}"


def connected(name, memory=None):
    finder = Finder(0)
    return LiveAmplifier(finder, finder.wait_for(name, 20), memory or CarriedValues())


def test_the_same_amplifier_is_taken_again_and_another_only_with_consent(name):
    with Outlet(name, source_id="serial 1"):
        link = connected(name)
    with Outlet(name, source_id="serial 1", labels=("n", "O1")):
        wait_for(lambda: link.pull() and "O1" in link.source.stream.ch_names, "the same amplifier")
    with Outlet(name, source_id="serial 2", labels=("n", "O2")):
        wait_for(lambda: link.pull() is None or link.other_stream, "the other to be seen")
        assert "serial 2" in link.obstacle and "O2" not in link.source.stream.ch_names
        link.accept_other_stream()
        wait_for(lambda: link.pull() and "O2" in link.source.stream.ch_names, "the other")


def test_a_twin_that_ran_beside_ours_is_not_taken_even_after_a_restart(name):
    memory = CarriedValues()
    with Outlet(name, source_id="shared") as ours:
        link = connected(name, memory)
        with Outlet(name, source_id="shared"):
            wait_for(lambda: link.pull() and memory.carried("amplifier").has_duplicate, "the twin")
            ours.close()
            link = LiveAmplifier(Finder(0), None, memory)
            wait_for(lambda: link.pull() is None or link.other_stream, "the twin to be offered")
    with Outlet(name, source_id="shared") as again:  # which of the two this is, nobody knows
        wait_for(
            lambda: link.pull() is None or (link._other and link._other.info.uid() == again.uid),
            "the offer",
        )
    assert link.source is None


def test_a_marker_inlet_that_is_lost_or_goes_deaf_is_connected_again(screen):
    config = configured(display={"fullscreen": False, "size": [300, 300]})
    seen = []

    def until(condition, what):
        def poll():
            assert "lost" not in [report.kind for report in display.reports()]
            seen.extend(marker.text for marker in display.markers())
            return condition()

        wait_for(poll, what)

    class Deaf:
        def pull_sample(self, timeout):
            return None, None

    with closing(StimulusProcess()) as process:
        display = LiveDisplay(process, setup_for(config, str(uuid.uuid4())), LoggingMonitor())
        display.open()
        for count, broken in enumerate([None, Deaf()], 1):
            until(lambda: display.ready, "the markers")
            display.send(Scene("keys", flicker=True))
            until(lambda count=count: seen.count("start") == count, "the flicker")
            display._inlet._inlet = broken
            until(lambda count=count: seen.count("stop") >= count, "the loss to be noticed")
            display.send(Scene())
        until(lambda: display.ready, "the markers again")

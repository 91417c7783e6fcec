"""Something dies in the middle of a word."""

import pylsl
import pytest

from fvep_speller.storage.reader import read_recording
from tests.support.commands import Subject, ended
from tests.support.people import profile_of
from tests.support.waiting import wait_for

pytestmark = pytest.mark.usefixtures("screen")


@pytest.fixture
def subject(tmp_path):
    return Subject(tmp_path, profile_of(), decoder="sequential")


def test_typing_waits_for_the_amplifier_and_goes_on_by_itself(subject):
    with subject.run("--yes", "--once") as speller:
        with subject.amplifier("--type=12") as amplifier:
            wait_for(lambda: subject.unfinished == "12", "two keys")
            wait_for(lambda: [m.text for m in subject.markers()].count("start") == 3, "flicker")
            amplifier.process.kill()
            died_s = pylsl.local_clock()
        speller.says("has stopped sending")
        with subject.amplifier("--channels=1"):
            speller.says("The profile was made with channels")
        with subject.amplifier("--type=3E", "--rate-hz=500"):
            assert (speller.status(), speller.stdout) == (0, "123\n")
    last = read_recording(subject.files[0]).markers[-1]
    assert last.text == "stop" and last.time_s < died_s + 2


def test_after_sigkill_the_flicker_stops_and_nothing_is_lost(subject):
    with subject.amplifier("--type=45"), subject.run("--yes") as speller:
        wait_for(lambda: subject.unfinished == "45", "two keys")
        stimulus = speller.stimulus
        speller.process.kill()
        killed_s = pylsl.local_clock()
        wait_for(lambda: ended(stimulus), "the stimulus to end", 10)
    assert read_recording(subject.files[0]).stamps_s[-1] > killed_s - 1
    with subject.amplifier("--type=6E"), subject.run("--yes", "--once") as speller:
        assert (speller.status(), speller.stdout) == (0, "456\n")


def test_the_stimulus_dying_ends_the_session_with_its_cause(subject):
    with subject.amplifier(), subject.run("--yes") as speller:
        speller.says("untimed")
        speller.stimulus.kill()
        assert speller.status() == 1 and "keyboard's window" in speller.stderr
    assert read_recording(subject.files[0]).notes == []

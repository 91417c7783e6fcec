"""What every decoder of the table must do, on the virtual person."""

from dataclasses import replace

import pytest

from fvep_speller.decoding.table import BUILT_IN, METHODS
from fvep_speller.offline.analysis.batch import AnalysisInput
from fvep_speller.offline.report.page import chapter_of
from fvep_speller.offline.simulation.recordings import record
from fvep_speller.offline.simulation.scripted_session import ScriptedSession
from fvep_speller.paradigms.base import CueStep
from tests.support.people import (
    EASY,
    STRONG,
    WHOLE_CAP,
    configured,
    example,
    profile_for,
    profile_of,
)

ALL = [(name, paradigm) for name in BUILT_IN for paradigm in METHODS[name].paradigms]
SILENT = [
    case for case in ALL if METHODS[case[0]].is_asynchronous or case[0] in ("saccade", "imagery")
]
# The keys to type, and the lines that then stand. Otherwise it is a word on six keys.
WRITES = {
    "bin2009": ("2009E", ["2009", ""]),
    "spectrum": ("yes", ["yes"]),
    "lockin": (["no"], ["no", ""]),
}


def calibrated(name, paradigm):
    """A config, its profile and the person."""
    if "fvep" in METHODS[name].paradigms:
        person = STRONG if name == "lee2006" else EASY
        config = configured(decoder=name, paradigm=paradigm, layout=[list("now"), list("eBE")])
        return config, profile_of(person, paradigm), person
    # `spectrum` types after every window, right or wrong, and its layout has no key to erase.
    return *example(name), replace(WHOLE_CAP, noise_uv=1.0) if name == "spectrum" else WHOLE_CAP


@pytest.mark.parametrize(("name", "paradigm"), ALL)
def test_it_types_a_word(name, paradigm):
    keys, lines = WRITES.get(name, ("noE", ["no", ""]))
    (run := ScriptedSession(*calibrated(name, paradigm))).write(list(keys), 400)
    assert [*run.output.lines, run.keyboard.line] == lines


@pytest.mark.parametrize(("name", "paradigm"), ALL)
@pytest.mark.slow
def test_its_recording_gives_a_report(name, paradigm):
    config, profile, person = calibrated(name, paradigm)
    recording = record(config, person, [CueStep(key, 2, 6) for key in config.targets[:2]])
    assert chapter_of(AnalysisInput(recording, config, profile)).score.values[1] == 1


@pytest.mark.parametrize(("name", "paradigm"), SILENT)
def test_rest_and_closed_eyes_type_nothing(name, paradigm):
    run = ScriptedSession(*calibrated(name, paradigm))
    for closed in (False, True, False):
        run.person.background.eyes_closed = closed
        run.run(40)
    assert not run.selected


@pytest.mark.parametrize(
    ("name", "paradigm"), [case for case in ALL if METHODS[case[0]].is_asynchronous]
)
@pytest.mark.slow
def test_eyes_that_wander_over_letters_type_nothing(name, paradigm):
    config = configured(paradigm=paradigm, decoder=name, layout="letters")
    # Its frequencies change with the layout.
    profile = profile_for(config) if name == "trca" else profile_of(EASY, paradigm)
    run = ScriptedSession(config, profile, replace(EASY, eyes="human"))
    run.intend([]).wanders = True
    run.run(40)
    assert not run.selected

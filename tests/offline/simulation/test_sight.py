"""The virtual person on large targets, and with failing eyes."""

from dataclasses import asdict, replace

import numpy as np
import pytest

from fvep_speller.core import markers
from fvep_speller.core.errors import UsageError
from fvep_speller.core.markers import NO_KEY, Marker
from fvep_speller.decoding.engine.fitting import eyes_of
from fvep_speller.offline.simulation.gaze import Gaze
from fvep_speller.offline.simulation.person import Traits, VirtualPerson
from fvep_speller.offline.simulation.sight import KINDS
from fvep_speller.ui.cli.arguments import FAILING_EYES, parse
from fvep_speller.ui.cli.simulate import flags_of, traits_of
from tests.support.people import EASY, configured, with_usual_targets

LETTERS, LARGE = configured(layout="letters"), configured(layout="large")
PLACEMENT = eyes_of(None, LARGE.condition).placement
PLACES = markers.with_table(markers.PLACES, asdict(PLACEMENT))
GROUPS = {"t1": ["word1"], "t2": ["a", "b"], "t3": ["m"], "t4": ["other", "help"]}


def shown(gaze, *texts, at_s=1.0):
    for text in texts:
        gaze.see(Marker(at_s, text))
    return gaze


def on_large(keys, words=None, held=None, eyes=None):
    tables = {markers.HELD: held or {}, markers.WORDS: words or {}, markers.GROUPS: GROUPS}
    texts = [markers.with_table(*table) for table in tables.items()]
    return shown(Gaze(LETTERS, keys, eyes), "free", "page/letters", PLACES, *texts)


def mean_size(gaze, name):
    return np.mean([gaze.visibility(time_s, name) for time_s in np.arange(3, 13, 0.07)])


@pytest.mark.parametrize(
    ("keys", "words", "target"),
    [
        ("b", {}, "t2"),
        ("z", {}, "t4"),
        ("7", {}, "t4"),
        ("my", {"word1": "my"}, "t1"),
        ("my", {"word1": "no", "word2": "my"}, "t3"),
    ],
)
def test_the_gaze_goes_to_its_key_or_a_shown_offer_and_else_to_other(keys, words, target):
    assert on_large(keys, words).looked_at(2.0) == target


def test_the_gaze_leaves_a_held_target_and_comes_back():
    gaze = on_large("m", held={"t3": 0})
    assert [gaze.looked_at(time_s) for time_s in (2.0, 4.0)] == [NO_KEY, "t3"]


def test_the_gaze_follows_the_pointer():
    assert shown(on_large(""), "gaze/t2").looked_at(2.0) == "t2"


def test_human_eyes_read_the_earlier_targets_first():
    gaze = on_large("m", eyes=Traits(eyes="human").new_eyes())
    looked = dict.fromkeys(gaze.looked_at(time_s) for time_s in np.arange(1, 5, 0.02))
    assert list(looked) == [NO_KEY, "t1", "t2", "t3"]


@pytest.mark.parametrize("kind", ["nystagmus", "vertical-only", "short-reach", "drooping-lids"])
def test_failing_eyes_lose_a_small_key_in_a_corner(kind):
    person = VirtualPerson.of(LETTERS, EASY)
    gaze = shown(person.gaze, "cue/word1", "start")
    assert mean_size(gaze, "word1") == 1
    person.change(sight=kind)
    assert mean_size(gaze, "word1") < 0.6


def test_eyes_that_move_only_up_and_down_see_only_the_middle_column():
    sizes = {}
    for name, patch in zip(PLACEMENT.names, PLACEMENT.patches, strict=True):
        gaze = VirtualPerson.of(LARGE, Traits(channels=1, sight="vertical-only")).gaze
        sizes[name] = mean_size(shown(gaze, PLACES, "task/calibration", f"cue/{name}"), name)
        assert sizes[name] > 1 if patch.x == 0 else sizes[name] < 0.1
    assert max(sizes.values()) > 1


def test_an_unknown_kind_of_eyes_is_refused():
    with pytest.raises(ValueError, match="use one of sound, nystagmus"):
        VirtualPerson.of(LARGE, Traits(sight="blue"))


@pytest.mark.parametrize("eyes", ["direct", "human", *KINDS])
def test_the_demo_hands_its_persons_traits_on(eyes):
    traits = traits_of(parse(["demo", "--eyes", eyes, "--seed", "3"]), LARGE)
    assert eyes in (traits.eyes, traits.sight)
    assert traits_of(parse(["simulate", *flags_of(traits)]), LARGE) == traits
    assert tuple(KINDS) == FAILING_EYES


@pytest.mark.parametrize(
    ("config", "flags", "said"),
    [(LARGE, [], "large targets"), (LETTERS, ["--eyes", "slow"], "--eyes changes")],
)
def test_a_recorded_person_has_neither_large_targets_nor_failing_eyes(config, flags, said):
    with pytest.raises(UsageError, match=said):
        traits_of(parse(["demo", "--recorded", *flags]), config)


@pytest.mark.slow
def test_the_person_writes_on_through_changes_of_keyboard(harness):
    run = harness(
        traits=replace(EASY, eyes="human"), calibrated=with_usual_targets(), layout="large"
    )
    run.write(["h", "use-yes-no", "no", "use-letters", "i"], 120)
    run.run(0.1)
    assert (run.keyboard.line, run.output.lines, run.unmeant) == ("hi", ["no"], [])

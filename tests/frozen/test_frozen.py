"""Nothing that is typed or scored changes by accident."""

import json

import numpy as np
import pytest

from fvep_speller.decoding.table import BUILT_IN
from tests.frozen.results import FILE, RECORDINGS, SESSIONS, decoded, kind_of, simulated

FROZEN = json.loads(FILE.read_text("utf-8"))


def test_every_decoder_is_frozen():
    frozen = {decoder for _, decoder in RECORDINGS.values()}
    frozen |= {settings.get("decoder") for settings, _ in SESSIONS.values()}
    assert frozen >= set(BUILT_IN), "add the new decoder to SESSIONS in results.py, and run that"
    assert FROZEN.keys() == RECORDINGS.keys() | SESSIONS.keys()


@pytest.mark.parametrize("name", RECORDINGS)
def test_a_released_recording_gives_the_same_selections_and_scores(name):
    now, then = decoded(name), FROZEN[name]
    assert (now["selections"], now["steps"]) == (then["selections"], then["steps"])
    for found, frozen in zip(now["scores"], then["scores"], strict=True):
        found, frozen = (np.array(x.split(), float) for x in (found, frozen))
        np.testing.assert_allclose(found, frozen, rtol=1e-3, atol=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("name", SESSIONS)
def test_a_simulated_session_sends_the_same_markers_and_may_add_new_kinds(name):
    now, then = simulated(name), FROZEN[name]
    kinds = {kind_of(line) for x in SESSIONS for line in FROZEN[x]["markers"]}
    assert [line for line in now["markers"] if kind_of(line) in kinds] == then["markers"]
    assert now["edges"] == then["edges"]

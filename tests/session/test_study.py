from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from fvep_speller.config.load import load_config
from fvep_speller.core.background import in_background
from fvep_speller.paradigms.base import BREAK
from fvep_speller.runtime.live.dashboard import Dashboard, View
from fvep_speller.session.settings import Options
from fvep_speller.session.states import Command
from fvep_speller.session.tasks.cued import needs_tones, study_steps
from fvep_speller.ui.monitor.replay import Replay
from tests.support.people import KEYS, configured, copying, profile_of
from tests.support.waiting import wait_for

CONFIGS = Path(__file__).parents[2] / "configs"


def test_the_ready_protocols_are_the_papers():
    assert (
        "".join(Options.of(load_config(CONFIGS / "copy-task.yaml").session_settings, True).copy)
        == "0287513694E" * 3
    )
    steps = study_steps(
        load_config(CONFIGS / "control-study.yaml").session_settings, np.random.default_rng(0)
    )
    assert len({step.cue for step in steps if step.flicker_s == 60}) == 25
    assert [i for i, step in enumerate(steps) if step.cue == BREAK] == [5, 11, 17, 23]


def test_only_the_auditory_saccade_study_needs_tones():
    def asks(task, **settings):
        return needs_tones(configured(protocol={"task": task}, **settings).session_settings)

    saccades = {"paradigm": "switch", "decoder": "saccade"}
    assert asks("saccade-auditory", **saccades) and not asks("saccade-visual", **saccades)
    assert not asks("keys") and not asks("keys", layout="large")


@pytest.mark.parametrize(
    ("protocol", "cues", "out"),
    [
        ({"task": "keys", "seconds": 2}, {"a", "b"}, []),
        ({"task": "copy", "text": "ba"}, {"a", "b"}, ["ba"]),
    ],
    ids=["keys", "copy"],
)
def test_a_protocol_runs_through_its_break_and_ends_by_itself(harness, protocol, cues, out):
    run = harness(layout=[["a", "b"]], protocol=protocol | {"break_every": 1, "break_s": 2})
    assert run.run(60) < 30 and run.session.completed and run.output.lines == out
    run.close()
    (recording,) = run.recordings()
    first, second = recording.spans
    assert {first.cue, second.cue} == cues and second.begin_s - first.end_s > 2.9
    assert recording.facts["screen"]["frames"] > 30 and recording.facts["simulated"]


@contextmanager
def replaying(speed):
    board = Dashboard(View(configured()), print)
    replay = Replay(copying(), configured(), profile_of(), board, print, speed)
    done = in_background(replay.run)
    yield replay, board
    replay.command(Command.STOP)
    done.result(30)


def test_replay_pauses_seeks_both_ways_and_changes_speed():
    with replaying(speed=0.1) as (replay, board):

        def paused_at(seconds):
            replay.seek(seconds)
            wait_for(
                lambda: (board.view.state, round(board.view.playback.at_s)) == ("Paused", seconds),
                "the seek",
            )
            return board.view.lines

        replay.command(Command.PAUSE)
        assert paused_at(30) == (KEYS[:3],) and paused_at(12) == (KEYS[:1],)
        replay.set_speed(100)
        replay.command(Command.START)
        wait_for(lambda: board.view.state == "End of the recording", "the end")
        assert board.view.lines == (KEYS,)

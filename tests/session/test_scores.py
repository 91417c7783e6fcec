"""The copy task, and the one figure that every part of the program gives for it."""

import pytest

from fvep_speller.offline.analysis.evaluate import evaluate
from fvep_speller.offline.transcript import Transcript
from fvep_speller.session.states import Command
from fvep_speller.storage.keyboard_files import TextFiles


def selections_of(recording, run):
    return evaluate(recording, run.config, recording.profile).selections


def test_the_session_replay_and_evaluate_give_one_rate(harness):
    run = harness({"copy": tuple("0287"), "once": True}, gaze_shift_s=0.6)
    run.run(30, lambda: run.selected and run.display.scene.flicker)
    run.carer(Command.PAUSE, Command.START)
    run.run(60)
    run.close()
    live, (recording,) = run.monitor.view["score"], run.recordings()
    transcript = Transcript(recording, run.config)
    for selection in selections_of(recording, run):
        transcript.add(selection)
    scored = evaluate(recording, run.config, recording.profile).summary()
    assert (live.right, live.trials) == (4, 4) and transcript.score(to_the_end=True) == live
    assert scored["itr_bits_per_min"] == pytest.approx(live.itr_bits_per_min)
    assert f"Copied: {live}." in run.notes


def test_after_a_copy_the_person_has_their_own_line_back_and_undo_keeps_it(harness, tmp_path):
    draft = TextFiles(tmp_path / "recordings", "subject")
    draft.keep("my le")
    run = harness({"copy": ("z", "q")}, layout="letters")
    run.run(60, lambda: run.monitor.view["state"] == "Typing")
    run.type("<undo><undo>")
    assert (run.output.lines, run.keyboard.line) == (["zq"], "my le")
    assert (draft.restore(), draft.finished()) == ("my le", [])
    assert "my le" not in " ".join(run.log)

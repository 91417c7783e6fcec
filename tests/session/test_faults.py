"""What goes wrong while the person is alone, in simulated time."""

import errno
from dataclasses import replace

import pytest

from fvep_speller.decoding.shared.bayesian import BayesianDecoder
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.offline.transcript import Transcript
from fvep_speller.session.states import Command, State
from fvep_speller.storage.keyboard_files import TextFiles
from tests.session.test_scores import selections_of


def test_one_look_types_one_key_however_long_the_application_stalls(harness):
    run = harness()
    run.type("02")
    run.intend(list("73"))
    run.run(1.2)
    run.stall(8)
    run.run(20, lambda: len(run.keyboard.line) >= 4)
    assert run.keyboard.line == "0273"
    run.close()
    (recording,) = run.recordings()
    transcript = Transcript(recording, run.config)
    transcript.advance(run.now_s)
    assert len(selections_of(recording, run)) > 5 and transcript.lines == ("0273",)


def test_a_key_that_the_window_never_showed_is_not_typed(harness):
    run = harness()
    run.intend(list("5"))
    play = run.display.play
    run.display.play = lambda count: (
        run.session.tasks.typing.chosen and run.display.ready and run.lose_window(),
        play(count),
    )[1]
    run.run(20, lambda: not run.display.ready)
    run.run(3)
    assert (run.keyboard.line, run.state) == ("", State.WAITING)
    run.display.play = play
    run.regain_window()
    run.run(12)
    assert (run.keyboard.line, run.selected) == ("5", ["5"])


def test_a_key_on_its_way_to_the_screen_outlives_the_application(harness):
    run = harness()
    run.intend(list("56"))
    run.run(20, lambda: run.session.tasks.typing.chosen)
    run.restart()
    run.run(12)
    assert (run.keyboard.line, run.selected) == ("56", ["5", "6"])


def test_a_restart_keeps_line_page_undo_learning_and_alarm(harness):
    run = harness(layout="letters")
    run.type("<help>xq<digits>")
    run.run(1)
    learned_s = run.memory.carried("learned").models["EdgeModel"].seconds
    assert learned_s > run.profile_on_disk().models["EdgeModel"].seconds
    run.restart()
    run.until_running()
    assert (run.keyboard.line, run.keyboard.page.name) == ("xq", "digits")
    assert "HELP CALLED" in run.screen
    run.type("<undo>")
    run.close()
    assert run.keyboard.line == "x"
    assert run.recordings()[-1].profile.models["EdgeModel"].seconds == learned_s


@pytest.mark.parametrize("accepted", [True, False], ids=["paused", "never accepted"])
def test_flicker_that_was_off_stays_off_after_a_restart(harness, accepted):
    run = harness({"accepted": accepted})
    run.carer(Command.PAUSE)
    run.restart()
    run.lose_window()
    run.run(1)
    run.regain_window()
    run.shown.clear()
    run.run(15)
    assert "start" not in [marker.text for marker in run.shown]
    run.carer(Command.START)
    run.type("1")
    assert run.keyboard.line == "1"


@pytest.mark.parametrize(
    ("owner", "name"), [(BayesianDecoder, "decide"), (OnScreenKeyboard, "press")]
)
def test_an_exception_is_logged_without_text_and_typing_goes_on(harness, monkeypatch, owner, name):
    run, real = harness(layout="letters", expects_faults=True), getattr(owner, name)
    run.type("<help>zq")

    def fail_once(self, *arguments):
        if self is run.person.gaze._view.keyboard:
            return real(self, *arguments)
        monkeypatch.undo()
        raise KeyError(run.keyboard.line)

    monkeypatch.setattr(owner, name, fail_once)
    run.type("j")
    run.type("k")
    assert run.keyboard.line.startswith("zq") and run.keyboard.line.endswith("k")
    assert len(run.faults) == 1 and "KeyError" in run.faults[0] and "fail_once" in run.faults[0]
    assert run.alarm.cause and "zq" not in " ".join(run.log)


def test_a_decoder_that_keeps_failing_calls_the_carer_and_all_is_recorded(harness, monkeypatch):
    run = harness(expects_faults=True)
    monkeypatch.setattr(BayesianDecoder, "decide", lambda *_: 1 / 0)
    assert run.run(90, lambda: run.alarm.cause) < 60 and "program" in run.alarm.cause
    run.close()
    assert sum(len(x.samples) for x in run.recordings()) == pytest.approx(run.now_s * 250, abs=30)


def test_a_window_that_does_not_come_back_calls_the_carer_whatever_the_settings(harness):
    run = harness(alarm={"no_signal_s": "never", "unattended_s": "never"})
    run.lose_window()
    assert 29 < run.run(60, lambda: run.alarm.cause) < 31


def test_a_jump_of_the_clock_begins_a_new_run_in_which_typing_goes_on(harness):
    run = harness()
    run.type("1")
    push = run.amplifier.push
    run.amplifier.push = lambda stamps_s, samples: push(stamps_s + 2, samples)
    run.run(3)
    run.amplifier.push = push
    run.type("23")
    assert run.keyboard.line == "123" and len(run.recordings()) == 2


def test_without_a_folder_typing_goes_on_and_all_is_written_once_there_is_one(harness, tmp_path):
    (blocker := tmp_path / "recordings").write_text("a file where the folder should be")
    run = harness()
    run.type("12E3")
    assert run.output.lines == ["12"] and "Cannot write the recording" in " ".join(run.notes)
    blocker.unlink()
    run.run(3)
    draft = TextFiles(run.config.recordings, run.config.subject)
    assert (draft.finished(), draft.restore()) == (["12"], "3")
    assert run.recordings()[0].stamps_s[0] == 0


def test_lines_that_a_full_disk_refused_outlive_a_restart(harness, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    run = harness()
    monkeypatch.setattr(TextFiles, "finish", refuse)
    run.type("4E")
    run.restart()
    monkeypatch.undo()
    run.run(3)
    assert TextFiles(run.config.recordings, run.config.subject).finished() == ["4"]


def test_a_study_goes_on_at_its_step_after_a_restart(harness):
    run = harness(protocol={"task": "keys", "seconds": 1}, layout=[["a", "b", "c"]])
    run.run(30, lambda: "(2 of 3)" in run.screen)
    run.restart()
    run.run(30)
    cues = [marker.text for marker in run.shown if marker.text.startswith("cue/")]
    assert run.session.completed and len(set(cues)) == 3 and cues[1] == cues[2]


def test_the_decoder_menu_keeps_the_configs_guards(harness):
    run = harness(
        decoder={"name": "sequential", "error_rate": 1e-4, "shortest_s": 2.5, "learn": False}
    )
    run.carer("ica", "sequential")
    run.restart()
    settings = run.monitor.view["settings"].condition.decoder.settings
    assert settings == replace(settings, error_rate=1e-4, shortest_s=2.5, learn=False)
    run.until_running()
    assert run.attempt("5") > 3.5


@pytest.mark.parametrize("dies_at", ["finish_line", "confirm"])
def test_a_death_in_the_middle_of_enter_never_doubles_the_line(harness, monkeypatch, dies_at):
    def die(*arguments):
        real(*arguments)
        raise KeyboardInterrupt

    run = harness()
    port = run.storage if dies_at == "finish_line" else run.output
    real = getattr(port, dies_at)
    run.type("1")
    monkeypatch.setattr(port, dies_at, die)
    with pytest.raises(KeyboardInterrupt):
        run.type("E")
    monkeypatch.undo()
    run.restart()
    run.intend([])
    run.run(3)
    draft = TextFiles(run.config.recordings, run.config.subject)
    assert (draft.finished(), draft.restore(), run.keyboard.line) == (["1"], "", "")
    assert run.output.lines == ["1"]

"""Paradigm, layout, decoder and phrases change in a running session, and the text stays."""

from concurrent.futures import Future
from dataclasses import replace
from types import SimpleNamespace

import pytest
import yaml

from fvep_speller.core.errors import SpellerError
from fvep_speller.offline.analysis.evaluate import evaluate
from fvep_speller.runtime.live.config_file import ConfigFile
from fvep_speller.session.states import Command, State
from fvep_speller.session.tuning import NewSettings
from fvep_speller.storage.profiles import load_profile, save_profile
from tests.support.people import EASY, profile_of


def reload(run, **settings):
    """As the dialog's button does, after these settings were written into the file."""
    path = run.config.profile_path.with_name("config.yaml")
    path.write_text(
        yaml.safe_dump({"subject": run.config.subject, "decoder": "sequential"} | settings)
    )

    def take(config, profile=None):
        run.config = config
        run.carer(NewSettings(config.session_settings, profile))

    return ConfigFile(path, SimpleNamespace(config=run.config, take=take, refresh_hz=60)).reload()


def test_the_layout_changes_and_the_line_can_still_be_undone(harness):
    run = harness()
    run.type("12E34")
    reload(run, layout="letters")
    run.until_running()
    run.type("<undo>x")
    assert run.keyboard.line == "3x" and "a" in run.display.keys
    assert run.keyboard.memory.recalled("earlier", 1) == ["12"]
    run.close()
    assert [x.settings["layout"] for x in run.recordings()] == ["keypad", "letters"]


def test_new_phrases_and_words_are_there_at_once_and_a_sleeper_sleeps_on(harness):
    run = harness(layout="letters", words=["Zygmunt"])
    run.type("z<sleep>")
    reload(run, layout="letters", phrases=["tea, please"], words=["Zbigniew"])
    run.until_running()
    assert run.keyboard.asleep
    run.carer(Command.START)
    assert "Zbigniew" in run.keyboard.offers.values()
    assert "Zygmunt" not in run.keyboard.offers.values()
    run.type("<phrase1>")
    assert run.output.lines == ["tea, please"] and run.keyboard.line == "z"


def test_each_paradigm_types_with_its_own_profile_and_keeps_what_it_learned(harness):
    run = harness()
    first, second = run.config.profile_path, run.config.profile_path.with_name("codes.profile")
    save_profile(profile_of(EASY, "cvep"), second)
    run.type("123")
    reload(run, paradigm="cvep", profile=second.name)
    run.until_running()
    run.type("45")
    run.restart_with(run.config)
    run.until_running()
    run.type("6")
    reload(run, decoder="ica")
    run.until_running()
    run.type("7E")
    run.close()
    assert run.output.lines == ["1234567"]
    shown = [(x.settings["paradigm"], x.profile.paradigm) for x in run.recordings() if x.spans]
    assert shown == [("fvep",) * 2, ("cvep",) * 2, ("cvep",) * 2, ("fvep",) * 2]
    assert (load_profile(first).paradigm, load_profile(second).paradigm) == ("fvep", "cvep")
    learned = {x.name.split(".")[0]: load_profile(x) for x in first.parent.glob("*learned*")}
    assert {name: x.paradigm for name, x in learned.items()} == {
        first.stem: "fvep",
        "codes": "cvep",
    }


def test_a_paradigm_without_a_profile_is_calibrated_and_the_way_back_stays_open(harness):
    run = harness()
    run.type("1")
    reload(run, paradigm="ssvep", decoder="fbcca", profile="sines.profile")
    run.run(10)
    assert run.session.tasks.top.cued_task == "calibration"
    assert run.monitor.view["may_change_settings"]
    assert any(text.startswith("frequencies/") for _, text in run.shown)
    reload(run)
    run.until_running()
    run.type("2")
    assert run.keyboard.line == "12" and run.profile_on_disk().paradigm == "fvep"


def test_a_second_reload_while_the_keyboard_is_built_keeps_the_profile(harness):
    run = harness(layout="letters")
    save_profile(profile_of(EASY, "cvep"), run.config.profile_path.with_name("codes.profile"))
    tuning = run.session._tuning
    ports, tuning._ports = tuning._ports, replace(tuning._ports, compute=lambda work: Future())
    reload(run, paradigm="cvep", profile="codes.profile")
    tuning._ports = ports
    reload(run, paradigm="cvep", profile="codes.profile")
    run.until_running()
    assert run.session.tasks.is_typing and any("no HELP key" in note for note in run.notes)


def test_what_cannot_change_is_named_and_no_profile_is_put_at_risk(harness):
    run = harness()
    with pytest.raises(SpellerError, match="set another `profile`"):
        reload(run, paradigm="cvep")
    assert "keystrokes" in reload(run, keystrokes=True)
    fast = {"frequencies": {"a": 13, "b": 40}, "layout": [["a", "b"]], "decoder": "fbcca"}
    with pytest.raises(SpellerError, match="cannot show 40 Hz"):
        reload(run, paradigm="ssvep", profile="sines.profile", **fast)
    run.type("1")
    assert run.keyboard.line == "1"


def test_nothing_flickers_while_a_keyboard_is_built_and_one_that_never_comes_calls(harness):
    run = harness()
    tuning = run.session._tuning
    tuning._ports = replace(tuning._ports, compute=lambda work: Future())
    reload(run, layout="grid")
    assert run.state is State.WAITING and "being changed" in run.screen
    assert run.run(60, lambda: run.alarm.cause) < 31


def test_erasing_is_marked_and_a_replay_forgets_the_same_selections(harness):
    run = harness(layout="letters")
    run.type("qx<backspace>z<undo><undo>")
    run.run(1)
    marked = [text for _, text in run.shown if text.startswith(("select", "retract"))]
    assert marked[2:] == [
        "select/backspace", "retract/2", "select/z",
        "select/undo", "retract/2", "select/undo", "retract/4",
    ]  # fmt: skip
    live = run.session._runs.run.engine.drift
    run.close()
    recording = run.recordings()[-1]
    assert recording.marks_retractions
    again = evaluate(recording, run.config, recording.profile).drift
    assert (again.size, again.shift_ms) == pytest.approx((live.size, live.shift_ms))

"""The siren and the checks of the loudspeaker, against a real PulseAudio server."""

import os
import shutil
import sys
import threading

import pytest

from fvep_speller.adapters.output import alarm, audio
from fvep_speller.adapters.output.alarm import Annunciator, check_loudspeaker, try_siren
from fvep_speller.adapters.output.loudspeaker import (
    DUMMY,
    HEADPHONES,
    MUTED,
    SILENT,
    STAYS_DOWN,
    TOO_QUIET,
)
from fvep_speller.core.background import in_background
from tests.support.waiting import wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's sound programs")


@pytest.fixture
def bell():
    told = []
    bell = Annunciator(told.append)
    bell.told = told
    yield bell
    bell.close()


def program(path, script):
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)


def hears_the_siren(pulse):
    pulse.peak = 0.0
    return wait_for(lambda: pulse.peak > 0.9, "the siren at full volume", 20)


def test_mute_volume_and_device_are_checked_at_the_start_and_then_regularly(
    pulse, bell, monkeypatch
):
    assert alarm.CHECK_S <= 60
    monkeypatch.setattr(alarm, "CHECK_S", 0.05)
    monkeypatch.setenv("LANGUAGE", "de")  # pactl translates what it prints
    pulse.pactl("set-sink-mute", "speaker", "1")
    bell.connect()
    wait_for(lambda: bell.told == [MUTED], "the warning at the start")
    pulse.pactl("set-sink-volume", "speaker", "0")
    pulse.pactl("set-sink-mute", "speaker", "0")
    wait_for(lambda: bell.warning == TOO_QUIET, "the volume")
    pulse.pactl("set-sink-volume", "speaker", "50%")
    wait_for(lambda: "works again" in bell.told[-1] and not bell.warning, "the good news")
    pulse.unplug()
    wait_for(lambda: bell.told[-1] == DUMMY, "the dummy")
    assert len(bell.told) == len(set(bell.told)) and pulse.peak == 0


def test_a_warning_from_before_the_session_is_told_again_when_it_works(pulse, bell):
    pulse.pactl("set-sink-mute", "speaker", "1")
    bell.connect()
    wait_for(lambda: bell.told, "the warning")
    bell.beat()
    bell.beat()
    assert bell.told == [MUTED, MUTED]


@pytest.mark.parametrize("ending", [lambda bell: bell.set(""), Annunciator.close])
def test_a_call_unmutes_and_raises_the_volume_and_puts_both_back(pulse, bell, ending):
    pulse.pactl("set-sink-volume", "speaker", "0%", "30%")
    pulse.pactl("set-sink-mute", "speaker", "1")
    bell.set("help")
    assert hears_the_siren(pulse) and pulse.levels == (False, 100, 100)
    assert bell.told == []
    ending(bell)
    wait_for(lambda: pulse.levels == (True, 0, 30), "the old settings")


def test_muting_does_not_end_a_call_and_a_second_call_restores_the_first_volume(pulse, bell):
    pulse.pactl("set-sink-volume", "speaker", "40%")
    for cause in ("fault", "", "help"):
        bell.set(cause)
    hears_the_siren(pulse)
    pulse.pactl("set-sink-mute", "speaker", "1")
    wait_for(lambda: pulse.levels == (False, 100, 100), "the siren to unmute it")
    bell.close()
    assert pulse.levels == (False, 40, 40)


def test_muted_speech_does_not_mute_the_siren(pulse):
    stop = threading.Event()
    speech = in_background(lambda: audio.play_wav(audio._as_wav(((0, 5),), 0, ""), 5, stop))
    pulse.mute_the_stream()
    stop.set()
    speech.result()
    assert audio.play(audio.BEEP) and pulse.peak == 0  # the server remembers, and paplay exits 0
    assert audio.play(audio.BEEP, stream=audio.Stream(audio.SIREN_STREAM))
    wait_for(lambda: pulse.peak > 0.3, "the siren's stream", 10)


def test_a_mute_that_the_server_remembers_for_the_siren_is_undone(pulse, bell):
    stream, stop = audio.Stream(audio.SIREN_STREAM), threading.Event()
    earlier = in_background(lambda: audio.play(((0, 5),), stream=stream, stop=stop))
    pulse.mute_the_stream()
    stop.set()
    earlier.result()
    assert audio.play(audio.BEEP, stream=stream) and pulse.peak == 0
    bell.set("help")
    assert hears_the_siren(pulse)


def test_the_dummy_output_never_counts_as_heard(pulse, bell):
    pulse.unplug()
    bell.set("help")
    assert wait_for(lambda: bell.told, "the warning") == [DUMMY]


def test_a_real_loudspeaker_is_used_when_the_default_is_a_dummy(pulse, bell):
    pulse.pactl("load-module", "module-null-sink", "sink_name=nowhere")
    pulse.pactl("set-default-sink", "nowhere")
    bell.set("help")
    assert hears_the_siren(pulse) and bell.told == []


def test_a_mute_that_cannot_be_undone_never_counts_as_heard(pulse, tmp_path, monkeypatch):
    pulse.pactl("set-sink-mute", "speaker", "1")
    program(tmp_path / "pactl", f'case $1 in set-*) exit 1;; esac; {shutil.which("pactl")} "$@"')
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    assert try_siren() == STAYS_DOWN and pulse.peak == 0


def test_headphones_get_a_warning(pulse, tmp_path):
    traits = (
        "sink_name=ears",
        f"file={tmp_path}/ears",
        "sink_properties=device.form_factor=headset",
    )
    pulse.pactl("load-module", "module-pipe-sink", *traits)
    assert check_loudspeaker() == ""
    pulse.pactl("set-default-sink", "ears")
    assert check_loudspeaker() == HEADPHONES


def test_without_pactl_the_siren_repeats_and_only_the_device_is_checked(
    bell, tmp_path, monkeypatch
):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert check_loudspeaker() == try_siren() == SILENT
    (played := tmp_path / "played").touch()
    program(tmp_path / "aplay", f"echo >> {played}")
    assert check_loudspeaker() == ""
    bell.set("help")
    wait_for(lambda: len(played.read_text()) >= 3, "two sirens")
    assert bell.told == []


def test_a_pactl_that_hangs_does_not_keep_the_siren_silent(pulse, bell, tmp_path, monkeypatch):
    program(tmp_path / "pactl", "exec sleep 60")
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setattr("fvep_speller.adapters.output.mixer.TIMEOUT_S", 0.2)
    bell.connect()
    bell.set("help")
    assert hears_the_siren(pulse)

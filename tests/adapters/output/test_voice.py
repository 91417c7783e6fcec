import os
import sys

import pytest

from fvep_speller.adapters.output.audio import SIREN, play
from fvep_speller.adapters.output.voice import Speech, Voice

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="stands in for Linux's programs")


def test_words_reach_the_speech_program_as_input_only(tmp_path, monkeypatch):
    for name, script in (("espeak-ng", f'echo "$@" $(cat) > {tmp_path}/said'), ("afplay", "")):
        (tmp_path / name).write_text(f'#!/bin/sh\n{script}\ncp "$1" {tmp_path}/click.wav; true')
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    told = []
    voice = Voice(click=True, speech=Speech("fr"), tell=told.append)
    voice.confirm("--help; $HOME")
    voice.close()
    assert (tmp_path / "said").read_text() == "--stdin -v fr --help; $HOME\n"
    assert (tmp_path / "click.wav").read_bytes()[:4] == b"RIFF" and not told


def test_a_machine_without_sound_says_so_once(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    told = []
    voice = Voice(click=True, speech=Speech("fr"), tell=told.append)
    voice.confirm("1")
    voice.confirm("2", "a message")
    voice.close()
    assert len(told) == 1 and "No sound" in told[0]


def test_the_siren_needs_no_room_on_the_disk(tmp_path, monkeypatch):
    (tmp_path / "aplay").write_text(f"#!/bin/sh\n/bin/cat > {tmp_path}/played")
    (tmp_path / "aplay").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "no such folder"))
    assert play(SIREN) and (tmp_path / "played").read_bytes()[:4] == b"RIFF"

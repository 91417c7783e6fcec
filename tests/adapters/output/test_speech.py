"""Real Piper, real sound files and real espeak-ng. Only the loudspeaker is stood in for."""

import os
import shutil
import subprocess
import sys

import numpy as np
import psutil
import pytest
import soundfile

from fvep_speller.adapters.output import audio, neural
from fvep_speller.adapters.output.clips import Unusable
from fvep_speller.adapters.output.sound_files import decode
from fvep_speller.adapters.output.voice import Speech, Voice, sound_file_fault, voice_fault
from tests.support.waiting import wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="stands in for Linux's programs")
ESPEAK = shutil.which("espeak-ng")
FORMATS = ["wav", "flac", "ogg", "mp3"]


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    """The voice has the lowest priority, and the live tests can starve it for a long time."""
    monkeypatch.setattr(neural, "PATIENCE_S", 120.0)


class Room:
    """Keeps what the player and the system's voice get. While `hold` exists they never end."""

    def __init__(self, folder):
        self.folder, self.hold, self.told, self.voices = folder, folder / "hold", [], []
        self.install("aplay", '/bin/cat $2 > "$0.$$"', "wav")
        self.install("espeak-ng", '/bin/cat > "$0.$$"; echo "$@" > "$0.options"', "text")

    def install(self, name, keep, kind):
        (self.folder / kind).touch()
        (self.folder / name).write_text(
            f'#!/bin/sh\n{keep}\necho "$0.$$" >> {self.folder / kind}\n'
            f"if [ -e {self.hold} ]; then exec /bin/sleep 60; fi"
        )
        (self.folder / name).chmod(0o755)

    def voice(self, click=False, **settings):
        self.voices.append(Voice(click, Speech(**settings), self.told.append))
        return self.voices[-1]

    def files(self, kind, count):
        log = self.folder / kind
        wait_for(lambda: log.read_text().count("\n") >= count, f"{count} of {kind}")
        return [self.folder / line for line in log.read_text().splitlines()]

    def played(self, count=0):
        return [soundfile.read(file)[0] for file in self.files("wav", count)]

    def said(self, count=0):
        return [file.read_text().strip() for file in self.files("text", count)]

    def sounding(self, kind):
        return psutil.pid_exists(int(self.files(kind, 1)[0].suffix[1:]))


@pytest.fixture
def room(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    yield (room := Room(tmp_path))
    for voice in room.voices:
        voice.close()
    assert not pipers()


def pipers(parent=None):
    def is_piper(process):
        try:
            return "fvep_speller.adapters.output.child" in process.cmdline()
        except psutil.Error:
            return False

    return list(filter(is_piper, psutil.Process(parent).children()))


def recording(file, seconds=3):
    tone = 0.5 * np.sin(2 * np.pi * 440 * np.arange(seconds * 44100) / 44100)
    tone += np.random.default_rng(0).normal(0, 0.002, len(tone))
    soundfile.write(file, np.column_stack([tone, tone]), 44100)
    return file


def test_piper_speaks_sentences_and_the_system_single_keys(room, piper_voice):
    voice = room.voice(voice=piper_voice)
    voice.confirm("", "thank you. that is much better")
    first, second = room.played(2)
    assert 0.3 < len(first) / 22050 < len(second) / 22050 < 3 and first.std() > 0.03
    voice.set_volume(0.25)
    voice.confirm("", "[[ ]] odd\x00\n\ud800 ☃")
    assert abs(room.played(3)[2]).max() == pytest.approx(abs(first).max() / 4, rel=0.01)
    voice.confirm("e")
    voice.confirm("", "?!")
    assert room.said(2) == ["e", "?!"] and not room.told
    (piper,) = pipers()
    assert piper.nice() > os.nice(0) or piper.nice() == 19

    (room.folder / "espeak-ng").unlink()
    voice.confirm("e")
    assert room.played(4)[3].std() > 0.01


def test_the_rate_sets_the_length_and_nothing_is_kept_for_telemetry(room, piper_voice, monkeypatch):
    monkeypatch.delenv("ORT_DISABLE_TELEMETRY", raising=False)
    for variable in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(variable, str(room.folder / "home"))
    (room.folder / "home").mkdir()
    for count, rate in enumerate((0.5, 2), 1):
        room.voice(voice=piper_voice, rate=rate).confirm("", "I would like some water")
        room.played(count)
    slow, fast = room.played()
    assert len(slow) > 1.7 * len(fast)
    assert not list((room.folder / "home").iterdir())


def test_hush_stops_piper_and_drops_what_waits(room, piper_voice):
    voice = room.voice(voice=piper_voice)
    voice.confirm("", "This is dropped before it is made.")
    voice.hush()
    room.hold.touch()
    voice.confirm("", "Hello. " + "This would take an hour. " * 2000)
    voice.confirm("", "This waits.")
    wait_for(lambda: room.sounding("wav"), "the first sentence")
    voice.hush()
    wait_for(lambda: not room.sounding("wav"), "silence", 10)
    room.hold.unlink()
    voice.confirm("", "x")
    assert room.said(1) == ["x"] and len(room.played()) == 1 and not room.told


def test_hush_stops_the_system_voice_but_not_the_siren(room):
    room.hold.touch()
    voice = room.voice(volume=0.05)
    voice.confirm("", "one")
    voice.confirm("", "two")
    room.said(1)
    voice.hush()
    wait_for(lambda: not room.sounding("text"), "silence", 10)
    room.hold.unlink()
    assert audio.play(audio.SIREN, 0.95) and abs(room.played(1)[0]).max() > 0.94
    voice.confirm("", "three")
    assert room.said(2) == ["one", "three"] and not room.told


def test_a_voice_that_dies_or_hangs_is_replaced_and_loses_no_line(room, piper_voice, monkeypatch):
    voice = room.voice(voice=piper_voice)
    voice.confirm("", "one")
    room.played(1)
    (piper,) = pipers()
    piper.kill()
    wait_for(lambda: os.waitid(os.P_PID, piper.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT), "death")
    voice.confirm("", "two")
    room.played(2)
    pipers()[0].suspend()
    with monkeypatch.context() as patch:
        patch.setattr(neural, "PATIENCE_S", 0.2)
        voice.confirm("", "three. four")
        assert room.said(1) == ["three. four"]
    voice.confirm("", "five")
    assert room.played(3) and len(room.told) == len(pipers()) == 1


def test_the_voice_ends_with_its_parent(piper_voice):
    script = (
        "import sys, pathlib; from fvep_speller.adapters.output.neural import NEVER, NeuralVoice\n"
        "voice = NeuralVoice(pathlib.Path(sys.argv[1]), 1, print)\n"
        "voice.ask('hi', NEVER).result(); voice.ask('on and on ' * 999, NEVER)\n"
        "print(flush=True); input()"
    )
    pipe = subprocess.PIPE
    with subprocess.Popen(
        [sys.executable, "-c", script, piper_voice], stdin=pipe, stdout=pipe
    ) as p:
        p.stdout.readline()
        (piper,) = pipers(p.pid)
        p.kill()

    def ended():
        try:
            return piper.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_for(ended, "the voice to end", 10)


def test_a_cut_voice_is_told_once_and_the_system_speaks(room, piper_voice):
    cut = room.folder / "cut.onnx"
    with piper_voice.open("rb") as whole:
        cut.write_bytes(whole.read(1_000_000))
    shutil.copy(f"{piper_voice}.json", f"{cut}.json")
    voice = room.voice(voice=cut)
    for line in ("one", "two", "three"):
        voice.confirm("", line)
    assert room.said(3) == ["one", "two", "three"]
    assert len(room.told) == 1 and str(cut) in room.told[0] and "cut short" in room.told[0]


def test_doctor_learns_what_is_wrong_with_a_file(tmp_path, piper_voice):
    assert voice_fault(piper_voice) == sound_file_fault(recording(tmp_path / "a.ogg")) == ""
    assert "gone.onnx cannot be used (it is not there)" in voice_fault(tmp_path / "gone.onnx")
    (tmp_path / "b.wav").write_text("not sound")
    assert "b.wav cannot be played (it is damaged" in sound_file_fault(tmp_path / "b.wav")


@pytest.mark.parametrize("kind", FORMATS)
def test_a_sound_file_is_read_whole_or_refused(tmp_path, kind):
    clip = decode(file := recording(tmp_path / f"love.{kind}"))
    samples = np.frombuffer(clip.samples, np.int16)
    assert clip.seconds == pytest.approx(3, abs=0.1)
    assert abs(np.fft.rfft(samples)).argmax() / clip.seconds == pytest.approx(440, abs=1)
    whole = file.read_bytes()
    for share in (0, 0.3, 0.8):
        file.write_bytes(whole[: int(share * len(whole))])
        with pytest.raises(Unusable):
            decode(file)


def test_a_banked_message_plays_its_file_or_else_is_spoken(room):
    banked = {"I love you": recording(room.folder / "a.flac"), "Bye": room.folder / "gone.wav"}
    voice = room.voice(banked=banked, volume=0.5)
    for message in ("I love you", "Bye", "Bye", "I love you too"):
        voice.confirm("", message)
    assert room.said(3) == ["Bye", "Bye", "I love you too"]
    assert [abs(sound).max() for sound in room.played()] == [pytest.approx(0.25, abs=0.01)]
    assert len(room.told) == 1 and "gone.wav" in room.told[0]


def test_a_full_disk_or_a_broken_player_loses_no_message(room, monkeypatch):
    voice = room.voice(banked={"Hello": recording(room.folder / "a.wav")})
    monkeypatch.setattr("tempfile.tempdir", str(room.folder / "no such folder"))
    voice.confirm("", "Hello")
    assert len(room.played(1)[0]) == 3 * 44100
    (room.folder / "aplay").unlink()
    voice.confirm("", "Hello")
    assert room.said(1) == ["Hello"] and len(room.told) == 1


def test_rate_and_volume_reach_the_click_and_the_system_voice(room):
    room.voice(click=True, rate=2, volume=0.5).confirm("a")
    room.said(1)
    assert (room.folder / "espeak-ng.options").read_text() == "--stdin -v en -s 350 -a 50\n"
    assert abs(room.played()[0]).max() == pytest.approx(audio.LOUDNESS / 2, abs=0.01)


@pytest.mark.skipif(not ESPEAK, reason="needs espeak-ng")
@pytest.mark.parametrize("words", ["b", "cat", "café"])
def test_espeak_says_the_last_character(room, words):
    room.install("espeak-ng", f'{ESPEAK} -q -x "$@" > "$0.$$"', "text")
    assert audio.speak(words, "en")
    expected = subprocess.check_output([ESPEAK, "-q", "-x", "-v", "en", words], text=True)
    assert room.said(1) == [expected.strip()]

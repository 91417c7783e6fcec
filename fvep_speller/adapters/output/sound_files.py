"""Decodes a WAV, FLAC, OGG or MP3 file into a mono clip. Only the child process imports this."""

import re
from pathlib import Path

import numpy as np
import soundfile  # type: ignore[import-untyped, unused-ignore]

from fvep_speller.adapters.output.clips import Clip, Unusable

LONGEST_MIN = 5  # minutes
_FASTEST_HZ = 96000  # the highest sampling rate accepted
_BLOCK_FRAMES = 1 << 16
_OPEN_ENDED_BYTES = 0x7FFF0000  # a recorder that writes to a pipe declares this size or more


def decode(file: Path) -> Clip:
    """Read a sound file. Raise Unusable if it is missing, damaged, silent or too long."""
    if not file.is_file():
        raise Unusable("it is not there")
    try:
        with soundfile.SoundFile(file) as sound:
            rate_hz, blocks, frames = sound.samplerate, [], 0
            if rate_hz > _FASTEST_HZ:
                raise Unusable(f"its sampling rate is above {_FASTEST_HZ // 1000} kHz")
            while len(block := sound.read(_BLOCK_FRAMES, "float32", always_2d=True)):
                blocks.append(Clip.of(np.nan_to_num(block).mean(axis=1), rate_hz).samples)
                if (frames := frames + len(block)) > LONGEST_MIN * 60 * rate_hz:
                    raise Unusable(f"it is longer than {LONGEST_MIN} minutes")
            if _is_cut(sound, frames):
                raise Unusable("it is cut short")
    except soundfile.SoundFileError as error:
        raise Unusable("it is damaged, or not WAV, FLAC, OGG or MP3") from error
    if not any(block.strip(b"\0") for block in blocks):
        raise Unusable("it has no sound in it")
    return Clip(b"".join(blocks), rate_hz)


def _is_cut(sound: soundfile.SoundFile, frames: int) -> bool:
    """Return whether the file is truncated, which libsndfile only logs.

    Such a file is not played, because half a message can mean its opposite.
    """
    log = sound.extra_info
    # For a WAV file, the log has the bytes that the header declares, and those that are there.
    # Here and below, up to 1% may be missing.
    if sizes := re.search(r"^data : (\d+) \(should be (\d+)\)", log, re.MULTILINE):
        promised, found = map(int, sizes.groups())
        return promised < _OPEN_ENDED_BYTES and found < 0.99 * promised
    if sound.format == "OGG" and "lacks an end-of-stream" in log:
        return True
    if sound.format == "MP3" and not _states_length(Path(sound.name)):
        return False
    return bool(frames < 0.99 * sound.frames)


def _states_length(mp3: Path) -> bool:
    """Return whether an MP3 has a length tag. Without one its length is only a rough guess."""
    content = mp3.read_bytes()
    return b"Xing" in content or b"Info" in content

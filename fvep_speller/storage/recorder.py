"""Writes a session to XDF as it runs."""

import base64
import json
import os
from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any, BinaryIO

from fvep_speller.config.languages import FOR_PREDICTION
from fvep_speller.config.model import Config
from fvep_speller.config.phrases import without_sounds
from fvep_speller.config.values import MODEL_NAME, VOICE_NAME
from fvep_speller.core import markers
from fvep_speller.core.arrays import Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.condition import GUARDS
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.preprocessing.channels import StreamDescription
from fvep_speller.preprocessing.remap import ClockMap
from fvep_speller.storage import profiles
from fvep_speller.storage import xdf_format as xdf
from fvep_speller.storage.files import create_new

_EEG, _MARKERS, _SESSION = 1, 2, 3
_SYNC_EVERY_S = 5.0
MOST_UNWRITTEN_BYTES = 100_000_000


def recorded_settings(config: Config) -> dict[str, Any]:
    """Without paths, the names from the person's life in `words`, or a pager's password.

    The decoder's guards are spelled out, so that a change of their defaults changes no replay.
    """
    settings = config.model_dump(mode="json", exclude={"profile", "recordings", "alarm", "words"})
    settings["eeg"]["board"] = config.eeg.board and config.eeg.board.name
    settings["phrases"] = without_sounds(config.phrases)
    own_file = (config.language_file or {}).items()
    settings["language_file"] = {k: v for k, v in own_file if k not in FOR_PREDICTION} or None
    if not MODEL_NAME.fullmatch(config.language_model or "none"):
        del settings["language_model"]
    if not VOICE_NAME.fullmatch(config.sound.voice or "system"):
        del settings["sound"]["voice"]
    own = vars(config.decoder.settings)
    settings["decoder"] |= {name: own[name] for name in sorted(GUARDS & own.keys())}
    return settings


class Recorder:
    """The file only ever holds whole chunks. What the disk refuses waits for the next `flush`."""

    def __init__(
        self,
        path: Path,
        stream: StreamDescription,
        dtype: str,
        config: Config,
        profile: Profile | None = None,
    ) -> None:
        self.path = path  # or one like it, if that exists when the file is created
        self._file: BinaryIO | None = None
        self.failure: str | None = None
        self._size = 0
        self._counts = dict.fromkeys((_EEG, _MARKERS, _SESSION), 0)
        self._clock: ClockMap | None = None
        self._now_s = 0.0
        self._synced_s = float("-inf")
        self._unwritten = bytearray(xdf.file_header(datetime.now().astimezone().isoformat()))
        self._unwritten += xdf.stream_header(_EEG, stream, "EEG", dtype)
        for number, name, kind in (
            (_MARKERS, markers.STREAM_NAME, "Markers"),
            (_SESSION, xdf.SESSION_STREAM, "Session"),
        ):
            text = StreamDescription(name, 0, (kind,), ("",), ("",))
            self._unwritten += xdf.stream_header(number, text, kind, "str")
        self.note(
            format_version=xdf.FORMAT_VERSION,
            software=version("fvep-speller"),
            config=recorded_settings(config),
            profile=base64.b64encode(profiles.to_bytes(profile)).decode() if profile else None,
        )

    @property
    def size(self) -> int:
        """In bytes, on the disk."""
        return self._size

    @property
    def has_eeg(self) -> bool:
        return self._counts[_EEG] > 0

    def add_eeg(self, samples: Floats, raw_stamps: Floats, clock: ClockMap) -> None:
        if len(self._unwritten) > MOST_UNWRITTEN_BYTES:
            return
        self._now_s = float(clock(raw_stamps)[-1])
        if clock != self._clock:
            # Exactly what the engine was given, so that a replay gives the same selections.
            self.note(clock={"from_sample": self._counts[_EEG], **asdict(clock)})
            self._clock = clock
        self._unwritten += xdf.numbers(_EEG, samples, raw_stamps)
        self._counts[_EEG] += len(samples)
        if abs(self._now_s - self._synced_s) >= _SYNC_EVERY_S:
            self._synced_s = self._now_s
            self._unwritten += xdf.clock_offset(_EEG, raw_stamps[-1], self._now_s - raw_stamps[-1])
            for number in (_MARKERS, _SESSION):
                self._unwritten += xdf.clock_offset(number, self._now_s, 0.0)
            self._unwritten += xdf.boundary()

    def add_markers(self, new: Sequence[Marker]) -> None:
        if new and len(self._unwritten) <= MOST_UNWRITTEN_BYTES:
            self._unwritten += xdf.strings(_MARKERS, new)
            self._counts[_MARKERS] += len(new)

    def note(self, **facts: Any) -> None:
        """Add a JSON object to the session stream."""
        self._unwritten += xdf.strings(_SESSION, [Marker(self._now_s, json.dumps(facts))])
        self._counts[_SESSION] += 1

    def flush(self) -> None:
        """Hand everything to the system, after which it outlives this process."""
        try:
            if self._file is None:
                self.path, self._file = create_new(self.path)
            done = 0
            while done < len(self._unwritten):
                done += self._file.write(self._unwritten[done:])
        except OSError as error:
            self.failure = error.strerror
            self._take_back()
        else:
            self._size += len(self._unwritten)
            self._unwritten.clear()
            self.failure = None

    def close(self) -> None:
        for number, count in self._counts.items():
            self._unwritten += xdf.stream_footer(number, count)
        self.flush()
        if self._file is None:
            return
        try:
            with self._file:
                os.fsync(self._file.fileno())
        except OSError as error:
            self.failure = error.strerror

    def _take_back(self) -> None:
        if self._file is None:
            return
        try:
            self._file.seek(self._size)
            self._file.truncate()
        except OSError:
            pass  # the disk is gone; a reader copes with the torn last chunk


def write_recording(recording: Recording, path: Path, config: Config) -> Path:
    """Save a whole recording; return the path, which is another if `path` exists."""
    dtype = recording.samples.dtype.name
    recorder = Recorder(path, recording.stream, dtype, config, recording.profile)
    recorder.note(**recording.facts)
    for new_markers, samples, stamps_s in recording.chunks(1.0):
        recorder.add_markers(new_markers)
        recorder.add_eeg(samples, stamps_s, ClockMap())
        recorder.flush()
    recorder.close()
    if recorder.failure:
        raise SpellerError(
            f"Cannot write {recorder.path} ({recorder.failure}): free some space, or name a folder "
            "that you may write to."
        )
    return recorder.path

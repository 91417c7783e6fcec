"""Write a recording to an XDF file while the session runs.

The file has three streams: the EEG, the markers, and a session stream of JSON objects that hold the
settings, the profile, clock corrections and other facts that a replay needs.

This is format 1. The EEG has all channels, with samples and timestamps as they came. A private line
leaves a gap in the EEG and the markers. The objects of the stream `fvep-speller-session` have these
fields:

- In the first: `format_version`; `software`, the release; `config`, as `recorded_settings` gives
  it, with the rows of any `code_file`; and `profile`, that file in base64, or null.
- `simulated`: true if no person took part. `origin`: `live`, `simulated`, or `recorded` for real
  EEG that simulated eyes chose.
- `task`: what the file's name ends in.
- `retracts`: true if erased selections have `retract/` markers.
- `study`: an object of `study`, `subject`, `session`, `order`, `condition`, `position` and `block`.
- `screen_at_start`, and `screen` every 10 s and at the end: `refresh_hz`, `timed`, `key_deg` as
  shown, `is_shrunk`, and the `frames` and `dropped` so far.
- `clock`: from the sample `from_sample` on, a timestamp times `seconds_per_unit` plus `offset_s` is
  on the markers' clock.
- `late`: markers from the time `from_s` on reached the decoder only after `after_samples` samples.
  A replay holds them back likewise.
- `today`, after a key or a check: the response's `shift_ms` and `size` against the calibration's.
- `passed`: whether a check passed, once it is over.
- `brightness`: as the person has just set it.
- `result`: that of a training task, in words.

Recordings of release 1.1 and before have no `origin` and no `retract/` markers. A `config` without
`capitals` is of release 1.0: its layout `letters` is read as `letters-1.0`, and its keys become
text by the rules of that release.
"""

import base64
import json
import os
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from fvep_speller.config.boards import without_media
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

_NOT_RECORDED = {"profile", "recordings", "alarm", "words", "study"}
_SYNC_EVERY_S = 5.0  # between XDF clock offsets and boundary chunks
_PIECE_BYTES = 2**15  # written at a time, so that a try on a full disk costs little
MARKER_BYTES_A_S = 3500  # of random flashes on `letters`
MOST_UNWRITTEN_BYTES = 100_000_000  # with more than this in memory, new EEG and markers are dropped


def recorded_settings(config: Config) -> dict[str, Any]:
    """Return the config as it is stored in a recording, without private details.

    Left out are paths, the names from the person's life in `words`, and `alarm` and what room keys
    operate, which can hold passwords. The decoder's guards are spelled out, so that a change of
    their defaults changes no replay.
    """
    settings = config.model_dump(mode="json", exclude=_NOT_RECORDED)
    settings["eeg"]["board"] = config.eeg.board and config.eeg.board.name
    settings["room"] = config.room.recorded
    settings["boards"] = config.boards and without_media(config.boards)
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
    """Collects EEG, markers and notes in memory, and appends them to an XDF file on `flush`.

    The file only ever holds whole XDF chunks. A failed write raises nothing: it sets `failure`, and
    the data waits for the next `flush`.
    """

    def __init__(
        self,
        path: Path,
        stream: StreamDescription,
        dtype: str,
        config: Config,
        profile: Profile | None = None,
    ) -> None:
        self.path = path  # changed to a similar name, if this one is taken at the first flush
        self._file: BinaryIO | None = None
        self.failure: str | None = None  # why the last write failed, if it did
        self.size = 0  # bytes on the disk
        self._counts = dict.fromkeys((xdf.EEG, xdf.MARKERS, xdf.SESSION), 0)
        self._clock: ClockMap | None = None
        self._now_s = 0.0
        self._synced_s = float("-inf")
        self._unwritten: deque[bytearray] = deque()  # each piece is whole chunks
        self._waiting_bytes = 0
        row_bytes = xdf.row_type(np.dtype(dtype), len(stream.ch_names)).itemsize
        self.bytes_a_day = 86400 * (row_bytes * stream.rate_hz + MARKER_BYTES_A_S)
        self._add(xdf.file_header(datetime.now().astimezone().isoformat()))
        self._add(xdf.stream_header(xdf.EEG, stream, "EEG", dtype))
        for number, name, kind in (
            (xdf.MARKERS, markers.STREAM_NAME, "Markers"),
            (xdf.SESSION, xdf.SESSION_STREAM, "Session"),
        ):
            text = StreamDescription(name, 0, (kind,), ("",), ("",))
            self._add(xdf.stream_header(number, text, kind, "str"))
        self.note(
            format_version=xdf.FORMAT_VERSION,
            software=version("fvep-speller"),
            config=recorded_settings(config),
            profile=base64.b64encode(profiles.to_bytes(profile)).decode() if profile else None,
        )

    @property
    def has_eeg(self) -> bool:
        return self._counts[xdf.EEG] > 0

    def add_eeg(self, samples: Floats, raw_stamps: Floats, clock: ClockMap) -> None:
        """Add `samples`, shape (samples, channels), with the amplifier's own timestamps.

        `clock` maps `raw_stamps`, shape (samples,), to the markers' time.
        """
        if self._waiting_bytes > MOST_UNWRITTEN_BYTES:
            return
        self._now_s = float(clock(raw_stamps)[-1])
        if clock != self._clock:
            # Exactly what the engine was given, so that a replay gives the same selections.
            self.note(clock={"from_sample": self._counts[xdf.EEG], **asdict(clock)})
            self._clock = clock
        self._add(xdf.numbers(xdf.EEG, samples, raw_stamps))
        self._counts[xdf.EEG] += len(samples)
        if abs(self._now_s - self._synced_s) >= _SYNC_EVERY_S:
            self._synced_s = self._now_s
            self._add(xdf.clock_offset(xdf.EEG, raw_stamps[-1], self._now_s - raw_stamps[-1]))
            for number in (xdf.MARKERS, xdf.SESSION):
                self._add(xdf.clock_offset(number, self._now_s, 0.0))
            self._add(xdf.boundary())

    def add_markers(self, new: Sequence[Marker]) -> None:
        if new and self._waiting_bytes <= MOST_UNWRITTEN_BYTES:
            self._add(xdf.strings(xdf.MARKERS, new))
            self._counts[xdf.MARKERS] += len(new)

    def note(self, **facts: Any) -> None:
        """Add a JSON object to the session stream."""
        self._add(xdf.strings(xdf.SESSION, [Marker(self._now_s, json.dumps(facts))]))
        self._counts[xdf.SESSION] += 1

    def flush(self) -> None:
        """Write what waits to the operating system, so that it survives a crash of ours."""
        try:
            if self._file is None:
                self.path, self._file = create_new(self.path)
            while self._unwritten:
                piece, done = self._unwritten[0], 0
                while done < len(piece):
                    done += self._file.write(piece[done:])
                self.size, self._waiting_bytes = self.size + done, self._waiting_bytes - done
                self._unwritten.popleft()
        except OSError as error:
            self.failure = error.strerror
            self._truncate_failed_write()
        else:
            self.failure = None

    def close(self) -> None:
        """Write the streams' footers, sync the file to the disk and close it."""
        for number, count in self._counts.items():
            self._add(xdf.stream_footer(number, count))
        self.flush()
        if self._file is None:
            return
        try:
            with self._file:
                os.fsync(self._file.fileno())
        except OSError as error:
            self.failure = error.strerror

    def _add(self, chunk: bytes) -> None:
        if not self._unwritten or len(self._unwritten[-1]) > _PIECE_BYTES:
            self._unwritten.append(bytearray())
        self._unwritten[-1] += chunk
        self._waiting_bytes += len(chunk)

    def _truncate_failed_write(self) -> None:
        """Cut the file back to the end of the last successful write; delete it if none was."""
        with suppress(OSError):  # the disk is gone; a reader copes with the torn last chunk
            if self._file and self.size:
                self._file.seek(self.size)
                self._file.truncate()
            elif self._file:
                file, self._file = self._file, None
                file.close()
                self.path.unlink()


def write_recording(recording: Recording, path: Path, config: Config) -> Path:
    """Save a whole recording, and return its path, which differs from `path` if that exists."""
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

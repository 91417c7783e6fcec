"""A session's files. What the disk refuses waits in memory, and is tried again."""

import itertools
from collections import deque
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from fvep_speller.config.model import Config
from fvep_speller.core.arrays import Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.core.processes import UNSAVED
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.keyboard.memory import Preferences
from fvep_speller.preprocessing.remap import ClockMap
from fvep_speller.session.ports import Connection, MonitorPort
from fvep_speller.session.settings import SessionSettings
from fvep_speller.storage import profiles
from fvep_speller.storage.encodings import code_page_of
from fvep_speller.storage.files import Housekeeper, room_warning
from fvep_speller.storage.keyboard_files import PreferencesFile, TextFiles
from fvep_speller.storage.recorder import Recorder

FLUSH_EVERY_S = 0.25
RETRY_EVERY_S = 2.0
TIDY_EVERY_S = 300.0
FILES_IN_LIMIT = 5  # so that a long session's oldest part can go too
MOST_WAITING_RUNS = 5
UNSAVED_PREFERENCES, UNSAVED_PROFILES = "preferences", "unsaved profiles"

Defer = Callable[[Callable[[], object]], object]


class Carrier(Protocol):
    def carry(self, name: str, value: Any) -> None: ...

    def carried(self, name: str) -> Any: ...


class _RunFile:
    def __init__(self, recorder: Recorder, defer: Defer, most_bytes: float) -> None:
        self.recorder, self._defer, self._most_bytes = recorder, defer, most_bytes
        self.announced = self.ended = False

    @property
    def is_full(self) -> bool:
        return self.recorder.size > self._most_bytes

    def add_eeg(self, samples: Floats, raw_stamps: Floats, clock: ClockMap) -> None:
        self._defer(partial(self.recorder.add_eeg, samples, raw_stamps, clock))

    def add_markers(self, new: Sequence[Marker]) -> None:
        self._defer(partial(self.recorder.add_markers, new))

    def note(self, **facts: Any) -> None:
        self._defer(partial(self.recorder.note, **facts))

    def close(self) -> None:
        self._defer(partial(setattr, self, "ended", True))


class SessionFiles:
    """The storage port. All writing goes through `defer`, which live is a thread of its own."""

    def __init__(
        self, config: Config, monitor: MonitorPort, defer: Defer, carrier: Carrier
    ) -> None:
        self.carry, self.carried = carrier.carry, carrier.carried
        self.profile_failure: SpellerError | None = None
        self._config, self._monitor, self._defer = config, monitor, defer
        self._draft = TextFiles(config.recordings, config.subject, code_page_of(config))
        self._runs: list[_RunFile] = []
        # What has not reached the disk yet:
        # Finished lines have their numbers in the file, so that none is written twice.
        earlier, (lines, line) = self._draft.finished(), self.carried(UNSAVED) or ((), None)
        self._lines: deque[tuple[int, str]] = deque(x for x in lines if x[0] >= len(earlier))
        self._line: str | None = line
        self._numbers = itertools.count(len(earlier) + len(self._lines))
        self._finished = [*earlier, *(text for _, text in self._lines)]
        # By path: the profile, and whether to keep the previous file.
        self._profiles: dict[Path, tuple[Profile, bool]] = self.carried(UNSAVED_PROFILES) or {}
        self._carry_text()
        self._preferences_file = PreferencesFile(
            config.recordings, config.subject, code_page_of(config)
        )
        self._unsaved_preferences: Preferences | None = self.carried(UNSAVED_PREFERENCES)
        self._preferences = self._unsaved_preferences or self._read_preferences()
        self._profile_path = config.profile_path
        self._text_failed = self._preferences_failed = self._learned_failed = False
        self._flushed_s = self._retried_s = self._tidied_s = float("-inf")
        self._housekeeper, self._was_low = Housekeeper(config), False

    def finished_lines(self) -> list[str]:
        return list(self._finished)

    def unfinished_line(self) -> str:
        return self._draft.restore()

    def keep_line(self, line: str) -> None:
        self._defer(partial(self._write_text, line=line))

    def finish_line(self, line: str) -> None:
        self._finished.append(line)
        self._lines.append((next(self._numbers), line))
        self._carry_text()
        self._defer(self._write_text)

    def preferences(self) -> Preferences:
        return self._preferences

    def keep_preferences(self, preferences: Preferences) -> None:
        if preferences != self._preferences:
            self._preferences = preferences
            self.carry(UNSAVED_PREFERENCES, preferences)
            self._defer(partial(self._write_preferences, preferences))

    def use_profile_of(self, settings: SessionSettings) -> None:
        self._profile_path = Path(settings.profile)

    def save_profile(self, profile: Profile, keep_previous: bool) -> None:
        self._defer(partial(self._add_profile, self._profile_path, profile, keep_previous))

    def learned_profile(self) -> Profile | None:
        path = profiles.learned_path(self._profile_path)
        try:
            return profiles.load_profile(path)
        except SpellerError:
            self._monitor.note(
                f"What earlier sessions learned, in {path}, cannot be read. This one "
                "begins with the calibration, learns afresh, and keeps that file as `.previous`."
            )
            return None

    def save_learned(self, profile: Profile) -> None:
        self._defer(
            partial(self._write_learned, profile, profiles.learned_path(self._profile_path))
        )

    def record(
        self, task: str, source: Connection, settings: SessionSettings, profile: Profile | None
    ) -> _RunFile:
        config = Config.of(settings)
        path = config.recordings / f"{config.subject}-{datetime.now():%Y%m%d-%H%M%S}-{task}.xdf"
        recorder = Recorder(path, source.stream, source.dtype, config, profile)
        run = _RunFile(recorder, self._defer, self._housekeeper.most_bytes / FILES_IN_LIMIT)
        self._defer(partial(self._runs.append, run))
        return run

    def flush(self, now_s: float) -> None:
        """Call often."""
        if now_s - self._flushed_s >= FLUSH_EVERY_S:
            self._flushed_s = now_s
            self._defer(self._write_runs)
        if now_s - self._retried_s >= RETRY_EVERY_S:
            self._retried_s = now_s
            self._defer(self._write_text)
            self._defer(self._write_preferences)
            self._defer(self._write_profiles)
        if now_s - self._tidied_s >= TIDY_EVERY_S:
            self._tidied_s = now_s
            self._defer(self._tidy)

    def close(self) -> None:
        self._defer(self._close)

    def _close(self) -> None:
        self._write_text()
        self._write_preferences()
        self._write_profiles()
        self._write_runs()
        for run in self._runs:
            self._close_run(run.recorder)

    def _tidy(self) -> None:
        for path in self._housekeeper.prune([run.recorder.path for run in self._runs]):
            self._monitor.note(f"Deleted {path.name}, as keep_typing_gb asks.")
        warning = room_warning(self._config.recordings)
        self._monitor.set(reminder=warning)
        if warning and not self._was_low:
            self._monitor.note(f"{warning} `keep_typing_gb` would limit them.")
        self._was_low = bool(warning)

    def _write_text(self, line: str | None = None) -> None:
        self._line = self._line if line is None else line
        if self._line is None and not self._lines:
            return
        failure = None
        try:
            while self._lines:
                self._draft.finish(self._lines[0][1])
                self._lines.popleft()
        except OSError as error:
            failure = error
        try:
            if self._line is not None:
                self._draft.keep(self._line)
                self._line = None
        except OSError as error:
            failure = error
        if failure and not self._text_failed:
            self._monitor.note(
                f"Cannot save the typed text ({failure.strerror}). It waits in memory: free some "
                "space before this session ends."
            )
        self._text_failed = failure is not None
        self._carry_text()

    def _carry_text(self) -> None:
        self.carry(UNSAVED, (tuple(self._lines), self._line))

    def _read_preferences(self) -> Preferences:
        try:
            return self._preferences_file.load()
        except SpellerError as error:
            self._monitor.note(str(error))
            return Preferences()

    def _write_preferences(self, new: Preferences | None = None) -> None:
        if (unsaved := new or self._unsaved_preferences) is None:
            return
        try:
            self._preferences_file.save(unsaved)
            self._unsaved_preferences, self._preferences_failed = None, False
        except OSError as error:
            if not self._preferences_failed:
                self._monitor.note(
                    f"Cannot save {self._preferences_file.path} ({error.strerror}). The person's "
                    "phrases and settings wait in memory: free some space before this session ends."
                )
            self._unsaved_preferences, self._preferences_failed = unsaved, True

    def _add_profile(self, path: Path, profile: Profile, keep_previous: bool) -> None:
        if path in self._profiles:  # one that never reached the disk has made no backup either
            keep_previous |= self._profiles[path][1]
        self._profiles[path] = (profile, keep_previous)
        self.carry(UNSAVED_PROFILES, self._profiles)
        self._write_profiles()

    def _write_profiles(self) -> None:
        for path, (profile, keep_previous) in list(self._profiles.items()):
            try:
                profiles.save_profile(profile, path, keep_previous)
            except SpellerError as error:
                if not self.profile_failure:
                    self._monitor.note(str(error))
                self.profile_failure = error
            else:
                del self._profiles[path]
                self.profile_failure = self.profile_failure if self._profiles else None
                self.carry(UNSAVED_PROFILES, self._profiles)
                if keep_previous:
                    self._monitor.note(f"Profile written to {path}.")

    def _write_learned(self, profile: Profile, path: Path) -> None:
        """A failure needs no retry, since a newer one follows within minutes."""
        try:
            profiles.save_learned(profile, path)
            self._learned_failed = False
        except OSError as error:
            if not self._learned_failed:
                self._monitor.note(
                    f"Cannot save {path} ({error.strerror}). Typing goes on; make "
                    "that file writable, or free some space, to keep what is learned today."
                )
            self._learned_failed = True

    def _write_runs(self) -> None:
        for run in list(self._runs):
            recorder, before = run.recorder, run.recorder.failure
            if not self._is_wanted(recorder):
                self._runs = [x for x in self._runs if not (x is run and run.ended)]
                continue
            recorder.flush()
            if recorder.failure and not before:
                self._monitor.note(
                    f"Cannot write the recording {recorder.path} ({recorder.failure}). Typing goes "
                    "on and the data waits in memory: free some space, or make that folder "
                    "writable, before this session ends."
                )
            elif not recorder.failure and (before or not run.announced):
                run.announced = True
                self._monitor.note(f"Recording to {recorder.path}")
            if run.ended and (not recorder.failure or len(self._runs) > MOST_WAITING_RUNS):
                self._runs.remove(run)
                self._close_run(recorder)

    def _is_wanted(self, recorder: Recorder) -> bool:
        """If free typing is not recorded, a session of nothing else leaves no file."""
        return self._config.record_typing or recorder.has_eeg

    def _close_run(self, recorder: Recorder) -> None:
        if not self._is_wanted(recorder):
            return
        recorder.close()
        if recorder.failure:
            self._monitor.note(f"The end of {recorder.path} is missing: {recorder.failure}.")

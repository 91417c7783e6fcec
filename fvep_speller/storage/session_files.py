"""Read and write a session's files: typed text, preferences, profiles and recordings.

A full or missing disk must not stop the person from typing. So what cannot be written waits in
memory and is tried again, and the monitor shows one warning until the write succeeds.

The monitor is the operator's window. A profile is the person's calibration: the fitted models. A
run is one recording. To carry a value is to keep it outside this process, for the one that takes
over after a crash.
"""

import itertools
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date, datetime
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
from fvep_speller.session.usage import Usage
from fvep_speller.storage import profiles
from fvep_speller.storage.encodings import code_page_of
from fvep_speller.storage.keyboard_files import DocumentFiles, PreferencesFile, TextFiles
from fvep_speller.storage.pruning import RecordingPruner
from fvep_speller.storage.recorder import Recorder
from fvep_speller.storage.usage_file import UsageFile

FLUSH_EVERY_S = 0.25  # for recordings
RETRY_EVERY_S = 2.0  # for text, preferences and profiles that could not be written
OVERDUE_S = 3.0  # the carer is warned of a finished line that has waited so long for the disk
OVERDUE = "The person's last lines are not saved yet: check the disk before you switch off."
TIDY_EVERY_S = 300.0  # for deleting old recordings and checking the free space
# A recording is full at 1/5 of `keep_typing_gb`, so a long session's oldest part can be deleted.
FILES_IN_LIMIT = 5
MOST_WAITING_RUNS = 5  # with more unwritten recordings in memory, ended ones are given up
# Names in the `RestartStore`.
UNSAVED_PREFERENCES, UNSAVED_PROFILES = "preferences", "unsaved profiles"
UNSAVED_DOCUMENTS = "unsaved documents"

Defer = Callable[[Callable[[], object]], object]  # runs a job, now or later but in order


class RestartStore(Protocol):
    """Keeps values outside this process, for the one that takes over if it dies."""

    def carry(self, name: str, value: Any) -> None: ...

    def carried(self, name: str) -> Any: ...


class _RunFile:
    """The `RunFile` of one recording, which passes each call to its `Recorder` through `defer`."""

    def __init__(self, recorder: Recorder, defer: Defer, most_bytes: float) -> None:
        self.recorder, self._defer, self._most_bytes = recorder, defer, most_bytes
        self.announced = self.ended = False  # its path was shown to the user; the session closed it

    @property
    def name(self) -> str:
        return self.recorder.path.name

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
    """The session's `StoragePort`, backed by the person's files.

    All writing goes through `defer`, which in a live session runs it on another thread. Unsaved
    text, preferences and profiles are also given to `store`, so that they survive a restart.
    """

    def __init__(
        self, config: Config, monitor: MonitorPort, defer: Defer, store: RestartStore
    ) -> None:
        self.carry, self.carried = store.carry, store.carried
        self.profile_failure: SpellerError | None = None
        self._config, self._monitor, self._defer = config, monitor, defer
        location = (config.recordings, config.subject, code_page_of(config))
        self._text_files, self._preferences_file = TextFiles(*location), PreferencesFile(*location)
        self._document_files = DocumentFiles(*location)
        self._unsaved_documents: dict[str, str] = self.carried(UNSAVED_DOCUMENTS) or {}
        self._documents = self._document_files.load() | self._unsaved_documents
        self._usage_file, self._unsaved_usage = UsageFile(*location[:2]), dict[date, Usage]()
        self._runs: list[_RunFile] = []
        # Unsaved text: the finished `_lines`, and the `_line` being typed. Each finished line has
        # its number in the file, so that none is written twice after a restart.
        earlier, (lines, line) = self._text_files.finished(), self.carried(UNSAVED) or ((), None)
        self._lines: deque[tuple[int, str]] = deque(x for x in lines if x[0] >= len(earlier))
        self._line: str | None = line
        self._oldest: tuple[int | None, float] = (None, 0.0)  # unsaved line, and since when
        self._numbers = itertools.count(len(earlier) + len(self._lines))
        self._finished = [*earlier, *(text for _, text in self._lines)]
        # Unsaved profiles, by path: the profile, and whether to keep the previous file.
        self._profiles: dict[Path, tuple[Profile, bool]] = self.carried(UNSAVED_PROFILES) or {}
        self._carry_text()
        self._unsaved_preferences: Preferences | None = self.carried(UNSAVED_PREFERENCES)
        self._preferences = self._unsaved_preferences or self._read_preferences()
        self._profile_path = config.profile_path
        self._warnings: dict[str, str | None] = {}  # the warning that now holds, by topic
        self._flushed_s = self._retried_s = self._tidied_s = float("-inf")
        self._pruner = RecordingPruner(config)

    def finished_lines(self) -> list[str]:
        return list(self._finished)

    def unfinished_line(self) -> str:
        return self._text_files.restore()

    def keep_line(self, line: str) -> None:
        """Save the line being typed, so that a later session can restore it."""
        self._defer(partial(self._write_text, line=line))

    def finish_line(self, line: str) -> None:
        """Append a line to the person's file of finished lines."""
        self._finished.append(line)
        self._lines.append((next(self._numbers), line))
        self._carry_text()
        self._defer(self._write_text)

    def documents(self) -> dict[str, str]:
        return dict(self._documents)

    def keep_document(self, name: str, text: str) -> None:
        if text != self._documents.get(name, ""):
            self._documents[name] = text
            self._defer(partial(self._write_documents, {name: text}))

    def count(self, usage: Usage) -> None:
        self._defer(partial(self._write_usage, date.today(), usage))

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
        """Return the profile that earlier sessions adapted, or None if absent or unreadable."""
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
        path = profiles.learned_path(self._profile_path)
        self._defer(partial(self._write_learned, profile, path))

    def record(
        self, task: str, source: Connection, settings: SessionSettings, profile: Profile | None
    ) -> _RunFile:
        """Begin a recording, named after the subject, the time and the task."""
        config = Config.of(settings)
        path = config.recordings / f"{config.subject}-{datetime.now():%Y%m%d-%H%M%S}-{task}.xdf"
        recorder = Recorder(path, source.stream, source.dtype, config, profile)
        run = _RunFile(recorder, self._defer, self._pruner.most_bytes / FILES_IN_LIMIT)
        self._defer(partial(self._runs.append, run))
        return run

    def flush(self, now_s: float) -> None:
        """Start whichever periodic writes, retries and clean-ups are due. Call this often."""
        if now_s - self._flushed_s >= FLUSH_EVERY_S:
            self._flushed_s = now_s
            self._watch_lines(now_s)
            self._defer(self._write_runs)
        if now_s - self._retried_s >= RETRY_EVERY_S:
            self._retried_s = now_s
            self._defer(self._write_unsaved)
        if now_s - self._tidied_s >= TIDY_EVERY_S:
            self._tidied_s = now_s
            self._defer(self._tidy)

    def after_recordings(self, job: Callable[[], object]) -> None:
        """Run a job on the disk's thread, once all that has been recorded so far is written."""
        self._defer(self._write_runs)
        self._defer(job)

    def close(self) -> None:
        """Try once more to write all that is unsaved, and close the recordings."""
        self._defer(self._close)

    def _write_unsaved(self) -> None:
        self._write_text()
        self._write_documents({})
        self._write_preferences()
        self._write_profiles()

    def _close(self) -> None:
        self._write_unsaved()
        self._write_runs()
        for run in self._runs:
            self._close_run(run.recorder)

    def _warn_once(self, topic: str, warning: str | None) -> None:
        """Show a warning, unless `topic` already has one. None means that the problem is over."""
        if warning and not self._warnings.get(topic):
            self._monitor.note(warning)
        self._warnings[topic] = warning

    def _watch_lines(self, now_s: float) -> None:
        """Warn while a finished line is overdue. A disk that hangs raises no error to warn of."""
        number = min((number for number, _ in self._lines.copy()), default=None)
        if number != self._oldest[0]:
            self._oldest = (number, now_s)
        is_overdue = number is not None and now_s - self._oldest[1] >= OVERDUE_S
        if (warning := OVERDUE if is_overdue else None) != self._warnings.get(OVERDUE):
            self._monitor.set(unsaved=warning or "")
            self._warn_once(OVERDUE, warning)

    def _try_to_save(self, what: str | Path, advice: str, *writes: Callable[[], object]) -> bool:
        """Try each write, and return whether all succeeded. A lasting failure is reported once."""
        warning = None
        for write in writes:
            try:
                write()
            except OSError as error:
                warning = f"Cannot save {what} ({error.strerror}). {advice}"
        self._warn_once(topic=advice, warning=warning)
        return warning is None

    def _tidy(self) -> None:
        """Delete the recordings that exceed `keep_typing_gb`, and warn if space is low."""
        for path in self._pruner.prune([run.recorder.path for run in self._runs]):
            self._monitor.note(f"Deleted {path.name}, as keep_typing_gb asks.")
        rates = [run.recorder.bytes_a_day for run in self._runs if self._config.record_typing]
        warning = self._pruner.space_warning(max(rates, default=0))
        self._monitor.set(reminder=warning)
        advised = f"{warning} `keep_typing_gb` would limit them." if warning else None
        self._warn_once("space", advised)

    def _write_text(self, line: str | None = None) -> None:
        """Write the unsaved finished lines and the line being typed, which `line` replaces."""
        self._line = self._line if line is None else line
        if self._line is not None or self._lines:
            advice = "It waits in memory: free some space before this session ends."
            self._try_to_save("the typed text", advice, self._write_finished, self._write_line)
            self._carry_text()

    def _write_finished(self) -> None:
        while self._lines:
            self._text_files.finish(self._lines[0][1])
            self._lines.popleft()

    def _write_line(self) -> None:
        """Write the line being typed, after any finished lines that could not be appended.

        Its file is their only place on a full disk, and the next start shows what it holds.
        """
        if self._line is not None:
            waiting = [text for _, text in self._lines.copy()]
            self._text_files.keep(" ".join(filter(None, [*waiting, self._line])))
            self._line = self._line if waiting else None  # to be written again without them

    def _write_documents(self, changed: dict[str, str]) -> None:
        advice = "The document waits in memory: free some space before this session ends."
        files, before = self._document_files, self._unsaved_documents
        self._unsaved_documents = {
            name: text
            for name, text in (before | changed).items()
            if not self._try_to_save(files.folder, advice, partial(files.save, name, text))
        }
        if self._unsaved_documents != before:
            self.carry(UNSAVED_DOCUMENTS, self._unsaved_documents)

    def _write_usage(self, day: date, usage: Usage) -> None:
        """Add to that day's row. If that fails, the counts wait for the next key's."""
        unsaved = self._unsaved_usage
        unsaved[day] = unsaved.get(day, Usage()).plus(usage)
        with suppress(OSError):  # the failure to save the text is told
            for waiting in list(unsaved):
                self._usage_file.add(waiting, unsaved[waiting])
                del unsaved[waiting]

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
        advice = (
            "The person's phrases and settings wait in memory: free some space before this "
            "session ends."
        )
        file = self._preferences_file
        is_saved = self._try_to_save(file.path, advice, partial(file.save, unsaved))
        self._unsaved_preferences = None if is_saved else unsaved

    def _add_profile(self, path: Path, profile: Profile, keep_previous: bool) -> None:
        if path in self._profiles:  # one that never reached the disk has made no backup either
            keep_previous |= self._profiles[path][1]
        self._profiles[path] = (profile, keep_previous)
        self.carry(UNSAVED_PROFILES, self._profiles)
        self._write_profiles()

    def _write_profiles(self) -> None:
        """Write the unsaved profiles. `profile_failure` stays set until all are written."""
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
        """Write the adapted profile, with no retry, since a newer one follows in minutes."""
        advice = (
            "Typing goes on; make that file writable, or free some space, to keep what is "
            "learned today."
        )
        self._try_to_save(path, advice, partial(profiles.save_learned, profile, path))

    def _write_runs(self) -> None:
        """Flush the recordings, report failures and recoveries, and close those that ended."""
        for run in list(self._runs):
            recorder, had_failed = run.recorder, run.recorder.failure
            if not self._is_wanted(recorder):
                if run.ended:
                    self._runs.remove(run)
                continue
            recorder.flush()
            if recorder.failure and not had_failed:
                self._monitor.note(
                    f"Cannot write the recording {recorder.path} ({recorder.failure}). Typing goes "
                    "on and the data waits in memory: free some space, or make that folder "
                    "writable, before this session ends."
                )
            elif not recorder.failure and (had_failed or not run.announced):
                if not run.announced:
                    self._pruner.add(recorder.path)
                run.announced = True
                self._monitor.note(f"Recording to {recorder.path}")
            if run.ended and (not recorder.failure or len(self._runs) > MOST_WAITING_RUNS):
                self._runs.remove(run)
                self._close_run(recorder)

    def _is_wanted(self, recorder: Recorder) -> bool:
        """Return whether to write a file: without `record_typing`, only one that has EEG."""
        return self._config.record_typing or recorder.has_eeg

    def _close_run(self, recorder: Recorder) -> None:
        if not self._is_wanted(recorder):
            return
        recorder.close()
        if recorder.failure:
            self._monitor.note(f"The end of {recorder.path} is missing: {recorder.failure}.")

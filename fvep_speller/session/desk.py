"""Everything that follows a selection: the text, its copy on disk, the sound and stdout."""

from collections.abc import Callable

from fvep_speller.config.model import Config
from fvep_speller.output.voice import Voice
from fvep_speller.session.options import Options
from fvep_speller.session.typist import Typist
from fvep_speller.session.view import Board
from fvep_speller.storage.draft import Draft

LINES_SHOWN = 20


class Desk:
    def __init__(
        self, config: Config, options: Options, board: Board, emit: Callable[[str], None]
    ) -> None:
        self._layout, self._board, self._emit = config.keyboard, board, emit
        self._draft = Draft(config.recordings, config.subject)
        self._voice = Voice(config.sound.click, config.sound.speech, board.note)
        self._ended: list[str] = []
        self._unsaved = False
        self._copying = bool(options.copy)
        # A copy task is not the person's own text: that waits on disk until it is over.
        self.typist = Typist(self._layout, config.gaze_shift_s, "", options.copy, options.hints)
        if not options.copy and not options.calibrate_only:
            self._restore()
        self._show()

    def select(self, key: str, now_s: float) -> bool:
        """The quick part, before the screen is told. True if the key ended a line."""
        self._voice.confirm(self._layout.keys[key].spoken)
        line = self.typist.select(key, now_s)
        self._ended += [] if line is None else [line]
        return line is not None

    def settle(self) -> str | None:
        """The slow part. Returns the score if a copy task has just ended."""
        ended, self._ended = self._ended, []
        self._store(ended)
        for line in ended:
            self._emit(line)
        summary = None
        if self._copying and self.typist.cue is None:
            self._copying, summary = False, str(self.typist.score)
            self._board.note(f"Copied: {summary}.")
            self._restore()
        self._show()
        return summary

    def close(self) -> None:
        self._voice.close()
        if self._unsaved and not self._store([]):
            self._board.note(f"The unfinished line could not be saved: {self.typist.editor.line}")

    def _restore(self) -> None:
        if line := self._draft.restore():
            self.typist.editor.line = line
            self._board.note(f"Restored the line that was left unfinished: {line}")

    def _store(self, ended: list[str]) -> bool:
        if self._copying:
            return True
        try:
            for line in ended:
                self._draft.finish(line)
            self._draft.keep(self.typist.editor.line)
        except OSError as error:
            if not self._unsaved:
                self._board.note(f"Cannot save the typed text ({error.strerror}): free some space.")
            self._unsaved = True
        else:
            self._unsaved = False
        return not self._unsaved

    def _show(self) -> None:
        editor = self.typist.editor
        lines = (*editor.finished[-LINES_SHOWN:], editor.line)
        self._board.set(lines=lines, score=self.typist.score)

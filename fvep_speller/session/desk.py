"""Everything that follows a selection: the text on disk, sound, keystrokes and stdout."""

from collections.abc import Callable

from fvep_speller.config.model import Config
from fvep_speller.keyboard.composer import Composer, Effect
from fvep_speller.keyboard.layout import Action
from fvep_speller.keyboard.prediction import Predictor
from fvep_speller.output.alarm import Alarm
from fvep_speller.output.keystrokes import Keystrokes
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
        self._board, self._emit, self._speech = board, emit, config.sound.speech
        self._keystrokes = Keystrokes(board.note) if config.keystrokes else None
        self._draft = Draft(config.recordings, config.subject)
        self._voice = Voice(config.sound.click, config.language, board.note)
        self.alarm = Alarm(board.note)
        self._ended: list[str] = []
        self._unsaved = False
        self._copying = bool(options.copy)
        composer = Composer(config.keyboard, self._predictor(config), config.spaced)
        self._editor = composer.editor
        self.typist = Typist(
            composer,
            config.gaze_shift_s,
            options.copy,
            options.hints,
            (config.protocol.break_every, config.protocol.break_s),
        )
        # A copy task is not the person's own text: that waits on disk until it is over.
        if not options.copy and not options.calibrate_only:
            self._restore()
        self._show()

    @property
    def pressing_keys(self) -> bool:
        return self._keystrokes is not None and self._keystrokes.busy

    def select(self, key: str, now_s: float) -> bool:
        """The quick part, before the screen is told. True if the key ended a line."""
        effect = self.typist.select(key, now_s)
        if effect.key.action is Action.HELP:
            self.alarm.sound()
            self._board.note("CALL FOR HELP")
        self._voice.confirm(*self._words_for(effect))
        if self._keystrokes and not self._copying:
            self._keystrokes.send(effect.erased, effect.typed)
        self._ended += [] if effect.line is None else [effect.line]
        return effect.line is not None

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
        self.alarm.clear()
        self._voice.close()
        if self._keystrokes:
            self._keystrokes.close()
        if self._unsaved and not self._store([]):
            self._board.note(f"The unfinished line could not be saved: {self._editor.line}")

    def _predictor(self, config: Config) -> Predictor | None:
        if config.keyboard.key_for(Action.WORD) is None:
            return None
        predictor = Predictor.for_language(config.language)
        if not predictor.has_word_list:
            self._board.note(
                f"There is no word list for language '{config.language}', so only the person's "
                "own words are offered."
            )
        for line in (*config.words, *self._draft.finished()):
            predictor.learn(line)
        return predictor

    def _words_for(self, effect: Effect) -> tuple[str, str]:
        """The echo of a key, and the message that it completes."""
        speaks_line = "line" in self._speech or (self._speech and effect.key.action is Action.SAY)
        echo = effect.word if "word" in self._speech else ""
        echo = echo or (effect.shown if "key" in self._speech else "")
        return echo, (effect.line or "") if speaks_line else ""

    def _restore(self) -> None:
        if line := self._draft.restore():
            self._editor.line = line
            self._board.note(f"Restored the line that was left unfinished: {line}")

    def _store(self, ended: list[str]) -> bool:
        if self._copying:
            return True
        try:
            for line in ended:
                self._draft.finish(line)
            self._draft.keep(self._editor.line)
        except OSError as error:
            if not self._unsaved:
                self._board.note(f"Cannot save the typed text ({error.strerror}): free some space.")
            self._unsaved = True
        else:
            self._unsaved = False
        return not self._unsaved

    def _show(self) -> None:
        lines = (*self._editor.finished[-LINES_SHOWN:], self._editor.line)
        self._board.set(lines=lines, score=self.typist.score)

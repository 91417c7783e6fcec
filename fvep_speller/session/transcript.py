"""The text and the score that a recording's selections give."""

from bisect import bisect_left

from fvep_speller import markers
from fvep_speller.config.model import Config
from fvep_speller.engine.events import Selected
from fvep_speller.engine.recording import Recording
from fvep_speller.keyboard.composer import Composer
from fvep_speller.keyboard.scanner import Scanner
from fvep_speller.session.view import CopyScore

ROUNDING_S = 0.003  # a selection's time is that of a sample


class Transcript:
    def __init__(self, recording: Recording, config: Config) -> None:
        self.score: CopyScore | None = None
        self._config = config
        self._composer = Composer(config.keyboard, spaced=config.spaced)
        self._scanner = Scanner(self._composer.page) if config.switch else None
        self._trials = [span for span in recording.spans if span.is_trial]
        self._answered: set[int] = set()
        self._offers = [m for m in recording.markers if markers.split(m.text)[0] == markers.WORDS]

    @property
    def lines(self) -> tuple[str, ...]:
        """The last is unfinished."""
        return (*self._composer.editor.finished, self._composer.editor.line)

    def add(self, selected: Selected) -> str | None:
        """The line, if this ended one."""
        if not self._counts(selected):
            return None
        if self._scanner is None:
            return self.type(selected)
        if self._scanner.page is not self._composer.page:
            self._scanner.turn_to(self._composer.page)
        key = self._scanner.command(selected.key, selected.time_s)
        return self.type(Selected(selected.time_s, key)) if key else None

    def type(self, selected: Selected) -> str | None:
        """A key of the layout, not a switch's command."""
        if selected.key not in self._config.keyboard.keys:
            return None
        i = bisect_left(self._offers, selected.time_s, key=lambda marker: marker.time_s)
        words = markers.table_in(self._offers[i - 1].text) if i else {}
        return self._composer.press(selected.key, {k: str(w) for k, w in words.items()}).line

    def _counts(self, selected: Selected) -> bool:
        """Score a trial's first selection; its later ones are not typed."""
        i = bisect_left(self._trials, selected.time_s, key=lambda span: span.begin_s) - 1
        if i < 0 or selected.time_s > self._trials[i].end_s + ROUNDING_S:
            return True
        if i in self._answered:
            return False
        self._answered.add(i)
        score = self.score or CopyScore(len(self._config.targets))
        seconds = selected.time_s - self._trials[i].begin_s + self._config.gaze_shift_s
        self.score = score.after(selected.key == self._trials[i].cue, seconds)
        return True

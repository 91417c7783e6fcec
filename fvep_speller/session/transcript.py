"""The text and the score that a recording's selections give."""

from bisect import bisect_left

from fvep_speller import markers
from fvep_speller.config.model import Config
from fvep_speller.engine.events import Selected
from fvep_speller.engine.recording import Recording
from fvep_speller.engine.scoring import Score, selections_in, trials_so_far
from fvep_speller.session.writing import keyboard_for


class Transcript:
    """The page and the offers are those that the markers say were shown."""

    def __init__(self, recording: Recording, config: Config) -> None:
        self._keyboard, self._targets = keyboard_for(config, None), len(config.targets)
        self._spans = recording.spans
        self._selections: list[Selected] = []
        self._told = {
            kind: [m for m in recording.markers if m.text.startswith(f"{kind}/")]
            for kind in (markers.WORDS, markers.PAGE, markers.SELECT)
        }

    @property
    def lines(self) -> tuple[str, ...]:
        """The last is unfinished."""
        return (*self._keyboard.editor.finished, self._keyboard.line)

    def score(self, to_the_end: bool = False) -> Score | None:
        last = [Selected(float("inf"), "")] if to_the_end else []
        return Score.of(self._targets, trials_so_far(self._spans, self._selections + last))

    def add(self, selected: Selected) -> str | None:
        """The line, if this ended one."""
        self._selections.append(selected)
        if self._repeats(selected):
            return None
        if page := self._latest(markers.PAGE, selected.time_s):
            self._keyboard.turn_to(markers.split(page)[1])
        key = self._keyboard.key_for(selected.key, selected.time_s)
        return self.type(Selected(selected.time_s, key)) if key else None

    def type(self, selected: Selected) -> str | None:
        """A key of the layout, not a switch's command."""
        if selected.key not in self._keyboard.layout.keys:
            return None
        words = markers.table_in(self._latest(markers.WORDS, selected.time_s))
        return self._keyboard.press(selected.key, {k: str(w) for k, w in words.items()}).line

    def _latest(self, kind: str, time_s: float) -> str:
        i = bisect_left(self._told[kind], time_s, key=lambda marker: marker.time_s)
        return self._told[kind][i - 1].text if i else ""

    def _repeats(self, selected: Selected) -> bool:
        """A trial has one answer, and so has every stretch of flicker in a live session."""
        i = bisect_left(self._spans, selected.time_s, key=lambda span: span.begin_s) - 1
        if i < 0 or not (self._spans[i].is_trial or self._told[markers.SELECT]):
            return False
        return selected in selections_in(self._spans[i], self._selections)[1:]

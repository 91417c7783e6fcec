"""The text and the score that a recording's selections give."""

from bisect import bisect_left
from collections import deque

from fvep_speller import markers
from fvep_speller.config.model import Config
from fvep_speller.engine.events import Selected
from fvep_speller.engine.recording import Recording
from fvep_speller.engine.scoring import Score, selections_in, trials_so_far
from fvep_speller.session.writing import keyboard_for


class Transcript:
    """The page and the offers are those that the markers say were shown.

    So are the keys, if the recording has them and its own decoder is asked for: what a person wrote
    does not change with the release that replays it.
    """

    def __init__(self, recording: Recording, config: Config, as_typed: bool = False) -> None:
        """`as_typed` takes the keys from the markers whichever decoder is asked for."""
        self._keyboard, self._targets = keyboard_for(config, None), len(config.targets)
        self._spans = recording.spans
        self._selections: list[Selected] = []
        self._told = {
            kind: [m for m in recording.markers if m.text.startswith(f"{kind}/")]
            for kind in (markers.WORDS, markers.PAGE, markers.SELECT)
        }
        recorded = ((recording.settings or {}).get("decoder") or {}).get(
            "name", config.decoder.name
        )
        self._is_as_typed = bool(self._told[markers.SELECT]) and (
            as_typed or recorded == config.decoder.name
        )
        self._untyped = deque(self._told[markers.SELECT] if self._is_as_typed else ())

    @property
    def lines(self) -> tuple[str, ...]:
        """The last is unfinished."""
        return (*self._keyboard.editor.finished, self._keyboard.line)

    def score(self, to_the_end: bool = False) -> Score | None:
        last = [Selected(float("inf"), "")] if to_the_end else []
        return Score.of(self._targets, trials_so_far(self._spans, self._selections + last))

    def add(self, selected: Selected) -> None:
        """A selection that the decoder makes now."""
        self._selections.append(selected)
        if self._is_as_typed or self._repeats(selected):
            return
        if page := self._latest(markers.PAGE, selected.time_s):
            self._keyboard.turn_to(markers.split(page)[1])
        key = self._keyboard.key_for(selected.key, selected.time_s)
        self._press(key or "", selected.time_s)

    def advance(self, until_s: float) -> None:
        """Type the keys that were typed live up to that time."""
        while self._untyped and self._untyped[0].time_s <= until_s:
            time_s, text = self._untyped.popleft()
            self._press(markers.split(text)[1], time_s)

    def _press(self, key: str, time_s: float) -> None:
        if key in self._keyboard.layout.keys:
            words = markers.table_in(self._latest(markers.WORDS, time_s))
            self._keyboard.press(key, {name: str(word) for name, word in words.items()})

    def _latest(self, kind: str, time_s: float) -> str:
        i = bisect_left(self._told[kind], time_s, key=lambda marker: marker.time_s)
        return self._told[kind][i - 1].text if i else ""

    def _repeats(self, selected: Selected) -> bool:
        """A trial has one answer, and so has every stretch of flicker in a live session."""
        i = bisect_left(self._spans, selected.time_s, key=lambda span: span.begin_s) - 1
        if i < 0 or not (self._spans[i].is_trial or self._told[markers.SELECT]):
            return False
        return selected in selections_in(self._spans[i], self._selections)[1:]

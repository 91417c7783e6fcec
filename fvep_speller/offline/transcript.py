"""The text and the score that a recording's selections give."""

from bisect import bisect_left
from collections import deque
from contextlib import suppress

from fvep_speller.config.load import config_from
from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.scoring import Score, selections_in, trials_so_far
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.keyboard.joining import Detokenizer, FirstDetokenizer, Text

OF_THE_TEXT = (
    "paradigm", "code", "code_file", "layout", "phrases", "language", "language_file", "capitals",
)  # fmt: skip


class Transcript:
    """The page and the offers are those that the markers say were shown.

    So are the keys, if the recording has them and its own decoder is asked for: what a person wrote
    does not change with the release that replays it.
    """

    def __init__(self, recording: Recording, config: Config, as_typed: bool = False) -> None:
        """`as_typed` takes the keys from the markers whichever decoder is asked for."""
        self._targets = len(config.targets)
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
        typing = (f"{markers.SELECT}/", f"{markers.LINE}/") if self._is_as_typed else ()
        self._untyped = deque(m for m in recording.markers if m.text.startswith(typing))
        self._keyboard = _keyboard_of(recording, config, self._is_as_typed)
        self._capitals = self._keyboard.editor.joiner.capitals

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
        key = self._keyboard.scheme.select(selected.key, selected.time_s)
        self._press(key or "", selected.time_s)

    def advance(self, until_s: float) -> None:
        """Type the keys that were typed live up to that time."""
        while self._untyped and self._untyped[0].time_s <= until_s:
            time_s, text = self._untyped.popleft()
            kind, rest = markers.split(text)
            if kind == markers.LINE:
                self._keyboard.editor.text = Text(rest)
            else:
                self._press(rest, time_s)

    def _press(self, key: str, time_s: float) -> None:
        if key in self._keyboard.layout.keys:
            span = self._span_at(time_s)  # a copy is written just as it is cued
            self._keyboard.editor.joiner.capitals = self._capitals and not (span and span.is_trial)
            words = markers.table_in(self._latest(markers.WORDS, time_s))
            self._keyboard.press(key, {name: str(word) for name, word in words.items()})
            if self._keyboard.editor.text.private:  # the rest of that line was not recorded
                self._keyboard.editor.text = Text()

    def _latest(self, kind: str, time_s: float) -> str:
        i = bisect_left(self._told[kind], time_s, key=lambda marker: marker.time_s)
        return self._told[kind][i - 1].text if i else ""

    def _repeats(self, selected: Selected) -> bool:
        """A trial has one answer, and so has every stretch of flicker in a live session."""
        span = self._span_at(selected.time_s)
        if not span or not (span.is_trial or self._told[markers.SELECT]):
            return False
        return selected in selections_in(span, self._selections)[1:]

    def _span_at(self, time_s: float) -> markers.Span | None:
        """The last to begin before it."""
        i = bisect_left(self._spans, time_s, key=lambda span: span.begin_s)
        return self._spans[i - 1] if i else None


def _keyboard_of(recording: Recording, config: Config, as_typed: bool) -> OnScreenKeyboard:
    settings, scheme = recording.settings or {}, config.flicker.scheme
    if as_typed and settings:
        with suppress(SpellerError):
            config = config_from({x: settings[x] for x in OF_THE_TEXT if x in settings}, "")
    config = recording.as_shown(config)
    language = config.language_data
    joiner = (
        FirstDetokenizer(language)
        if recording.is_of_1_0
        else Detokenizer(language, config.capitals)
    )
    return OnScreenKeyboard(config.keyboard, joiner, scheme=scheme)

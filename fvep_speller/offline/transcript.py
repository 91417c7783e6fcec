"""Rebuild the typed text and the score of a recording, for the replay window and the report."""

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
from fvep_speller.keyboard.joining import Detokenizer, DetokenizerOf11, LegacyDetokenizer, Text
from fvep_speller.offline.shown import RecordedTargets, mean_keys

# The settings that decide what text a sequence of keys gives.
TEXT_SETTINGS = (
    "paradigm", "code", "code_file", "layout", "phrases", "language", "language_file", "capitals",
    "second_language", "room", "keystrokes", "boards",
)  # fmt: skip


class Transcript:
    """Presses a recording's selections on a keyboard, to give the text and the score.

    The page and the suggested words always come from the markers. The keys do too, if the recording
    has `select` markers and the config names the decoder that it was made with, so that what a
    person wrote does not change with the release that replays it. Otherwise the keys are the
    selections passed to `add`.
    """

    def __init__(self, recording: Recording, config: Config, as_typed: bool = False) -> None:
        """With `as_typed`, take the keys from the markers whichever decoder the config names."""
        self._targets = RecordedTargets(recording, recording.as_shown(config))
        self._spans = recording.spans
        self._scored = markers.without_interrupted(self._spans, recording.markers)
        self._selections: list[Selected] = []
        self._markers = {
            kind: [m for m in recording.markers if m.text.startswith(f"{kind}/")]
            for kind in (markers.WORDS, markers.PAGE, markers.SELECT)
        }
        recorded_decoder = (recording.settings or {}).get("decoder") or {}
        is_same = recorded_decoder.get("name", config.decoder.name) == config.decoder.name
        self._is_as_typed = bool(self._markers[markers.SELECT]) and (as_typed or is_same)
        typing = (f"{markers.SELECT}/", f"{markers.LINE}/", markers.DOCUMENT) * self._is_as_typed
        self._pending = deque(m for m in recording.markers if m.text.startswith(typing))
        self._keyboard = _keyboard_of(recording, config, self._is_as_typed)
        self._capitals = self._keyboard.editor.detokenizer.capitals

    @property
    def lines(self) -> tuple[str, ...]:
        """The finished lines, followed by the line being typed."""
        return (*self._keyboard.editor.finished, self._keyboard.line)

    def score(self, to_the_end: bool = False) -> Score | None:
        """Score the cued trials up to the last selection, or all of them if `to_the_end`."""
        last = [Selected(float("inf"), "")] if to_the_end else []
        trials = trials_so_far(self._scored, self._selections + last)
        cued = [span for span in self._scored if span.is_trial][: len(trials)]
        keys = mean_keys([*map(self._targets.count_in, cued)]) if cued else 0
        return Score.of(keys, trials)

    def add(self, selected: Selected) -> None:
        """Count a selection made in the replay, and type it unless keys come from markers."""
        self._selections.append(selected)
        if self._is_as_typed or self._repeats(selected):
            return
        if page := self._latest(markers.PAGE, selected.time_s):
            self._keyboard.turn_to(markers.split(page)[1])
        key = self._keyboard.scheme.select(selected.key, selected.time_s)
        self._press(key or "", selected.time_s)

    def advance(self, until_s: float) -> None:
        """Type the keys that the markers record up to `until_s`, if keys come from markers."""
        while self._pending and self._pending[0].time_s <= until_s:
            time_s, text = self._pending.popleft()
            kind, rest = markers.split(text)
            if kind == markers.LINE:
                self._keyboard.editor.text = Text(rest)
            elif kind == markers.DOCUMENT:
                self._keyboard.documents.open()
            elif kind == markers.SELECT:
                self._press(rest, time_s)

    def _press(self, key: str, time_s: float) -> None:
        if key in self._keyboard.layout.keys:
            span = self._span_at(time_s)  # cued keys get no automatic capitals
            self._keyboard.editor.detokenizer.capitals = self._capitals and not (
                span and span.is_trial
            )
            words = markers.table_in(self._latest(markers.WORDS, time_s))
            self._keyboard.press(key, {name: str(word) for name, word in words.items()})
            if self._keyboard.editor.text.private:  # the rest of that line was not recorded
                self._keyboard.editor.text = Text()

    def _latest(self, kind: str, time_s: float) -> str:
        """Return the text of the last marker of that kind before `time_s`, or ""."""
        i = bisect_left(self._markers[kind], time_s, key=lambda marker: marker.time_s)
        return self._markers[kind][i - 1].text if i else ""

    def _repeats(self, selected: Selected) -> bool:
        """Return whether a selection follows another in a span that allows only one.

        Such spans are cued trials, and every period of flicker in a live session.
        """
        span = self._span_at(selected.time_s)
        if not span or not (span.is_trial or self._markers[markers.SELECT]):
            return False
        return selected in selections_in(span, self._selections)[1:]

    def _span_at(self, time_s: float) -> markers.Span | None:
        """Return the last period of flicker that began before `time_s`, if any."""
        i = bisect_left(self._spans, time_s, key=lambda span: span.begin_s)
        return self._spans[i - 1] if i else None


def _keyboard_of(recording: Recording, config: Config, as_typed: bool) -> OnScreenKeyboard:
    """Return the keyboard that was shown; if `as_typed`, with the recorded text settings."""
    settings, scheme = recording.settings or {}, recording.as_shown(config).scheme
    if as_typed and settings:
        with suppress(SpellerError):
            config = config_from({x: settings[x] for x in TEXT_SETTINGS if x in settings}, "")
    config = recording.as_shown(config)
    language = config.language_data
    if recording.is_of_1_0:
        return OnScreenKeyboard(config.keyboard, LegacyDetokenizer(language), scheme=scheme)
    rules = DetokenizerOf11 if recording.is_of_1_1 else Detokenizer
    return OnScreenKeyboard(config.keyboard, rules(language, config.capitals), scheme=scheme)

"""The copy task. As in Lee's papers, a cue stays until its key is typed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Scene
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.decoding.engine.scoring import Score, Trial, trials_so_far
from fvep_speller.keyboard.core import KeyResult, OnScreenKeyboard
from fvep_speller.session.tasks.cued import break_scene
from fvep_speller.session.tasks.free_typing import FreeTyping


class Copying(FreeTyping):
    """On a keyboard of its own, so that the person's line and words are out of its reach."""

    def __init__(self, config: Config, keyboard: OnScreenKeyboard, keys: Sequence[str]) -> None:
        super().__init__(config, keyboard, ("", ""))
        self.gaze_shift_s = config.gaze_shift_s  # as in the rates
        self.score: Score | None = None
        self._keys, self._copied = keys, 0
        self._protocol, self._targets = config.protocol, len(config.targets)
        self._break_until_s = float("-inf")
        self._trials: tuple[Trial, ...] = ()
        self._shown: list[Marker] = []  # since the last selection

    @property
    def label(self) -> str:
        return "Copying"

    @property
    def cue(self) -> str | None:
        keyboard, wanted = self.keyboard, self._keys[self._copied : self._copied + 1]
        return keyboard.layout.toward(keyboard.page, wanted[0]) if wanted else None

    @property
    def outcome(self) -> str | None:
        return f"{self.score}." if self._copied == len(self._keys) else None

    def observe(self, shown: list[Marker]) -> None:
        self._shown += [m for m in shown if not m.text.startswith((markers.ONSET, markers.OFFSET))]

    def select(self, selection: Selected, now_s: float) -> tuple[str, ...]:
        spans, self._shown = markers.find_spans(self._shown, selection.time_s), []
        self._trials += tuple(trials_so_far(spans, [selection]))
        self.score = Score.of(self._targets, self._trials)
        return super().select(selection, now_s)

    def type_chosen(self, now_s: float) -> KeyResult:
        """A copy that is complete ends its line."""
        effect, every = super().type_chosen(now_s), self._protocol.break_every
        if effect.key.name != self._keys[self._copied]:
            return effect
        self._copied += 1
        if self._copied == len(self._keys):
            return replace(effect, line=self.keyboard.end_line()) if effect.line is None else effect
        if every and self._copied % every == 0:
            self._break_until_s = now_s + self._protocol.break_s
        return effect

    def scene(self, now_s: float) -> Scene:
        if now_s < self._break_until_s:
            self.interrupt()
            progress = f"({self._copied} of {len(self._keys)})"
            return break_scene(self._break_until_s - now_s, progress)
        return super().scene(now_s)

    def progress(self) -> Any:
        return super().progress(), self._copied, self._trials, self.score

    def resume(self, progress: Any) -> None:
        typed, self._copied, self._trials, self.score = progress
        super().resume(typed)

    def _prompt(self, last: KeyResult | None) -> str:
        if self.cue is None:
            return super()._prompt(last)
        return f"Look at {self.cue} ({self._copied + 1} of {len(self._keys)})"

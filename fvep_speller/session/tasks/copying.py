"""The copy task. As in Lee's papers, a cue stays until its key is typed, or `limit_s` is up.

The papers are Lee 2006 and Lee 2008. A cue marks the key to look at, and a page is one screenful of
keys.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from fvep_speller.core import markers
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Scene
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.decoding.engine.scoring import Score, Trial, trial_of, trials_so_far
from fvep_speller.keyboard.actions import KeyResult
from fvep_speller.preprocessing.remap import Chunk
from fvep_speller.session.keyboards import study_keyboard
from fvep_speller.session.tasks.base import TaskContext, TaskOutcome
from fvep_speller.session.tasks.cued import break_scene
from fvep_speller.session.tasks.free_typing import FreeTyping


class Copying(FreeTyping):
    """Cued typing, on a keyboard of its own, so that the person's line and words are untouched."""

    def __init__(self, context: TaskContext) -> None:
        super().__init__(context, study_keyboard(context.settings))
        self._keys, self._copied = context.options.copy, 0
        self._break_until_s = -math.inf
        self._trials: tuple[Trial, ...] = ()
        self._shown: list[Marker] = []  # since the last selection, without flash onsets and offsets
        self._break_left_s: float | None = None  # during a break
        self._flickered_s = 0.0  # under this cue
        self._flickering_s: float | None = None  # the time of the last scene, if that flickered
        self._given_up_s = -math.inf

    @property
    def label(self) -> str:
        return "Copying"

    @property
    def cue(self) -> str | None:
        """The next key to copy, or else the key that turns toward its page."""
        keyboard, wanted = self.keyboard, self._keys[self._copied : self._copied + 1]
        return keyboard.layout.toward(keyboard.page, wanted[0]) if wanted else None

    @property
    def progress(self) -> Any:
        is_timed = self._context.settings.protocol.limit_s and not self._break_left_s
        return (self._copied, self._flickered_s) if is_timed else self._break_left_s

    def outcome(self, now_s: float) -> TaskOutcome | None:
        """Return the score as the outcome, once every key has been copied."""
        return self._finished(f"{self.score}.") if self._copied == len(self._keys) else None

    def observe(self, chunks: list[Chunk], shown: list[Marker]) -> None:
        super().observe(chunks, shown)
        self._shown += [m for m in shown if not m.text.startswith((markers.ONSET, markers.OFFSET))]

    def select(self, selection: Selected, now_s: float) -> tuple[str, ...]:
        """Score the selection as a trial, and then treat it as in free typing."""
        if selection.time_s < self._given_up_s + self._usual_rest_s:  # it is of the last cue
            return ()
        spans = markers.find_spans(self._shown, selection.time_s)
        spans, self._shown = markers.without_interrupted(spans, self._shown), []
        self._trials += tuple(trials_so_far(spans, [selection]))
        self._show_score()
        return super().select(selection, now_s)

    def type_chosen(self, now_s: float) -> KeyResult:
        """Type the key, and go on to the next cue if it was right. The last one ends the line."""
        result = super().type_chosen(now_s)
        if result.key.name == self._keys[self._copied]:
            self._next_cue(now_s)
        if self._copied == len(self._keys) and result.line is None:
            return replace(result, line=self.keyboard.end_line())
        return result

    def scene(self, now_s: float) -> Scene:
        self._break_left_s = self._break_until_s - now_s if now_s < self._break_until_s else None
        if self._break_left_s:
            self.interrupt()
            progress = f"({self._copied} of {len(self._keys)})"
            return break_scene(self._break_left_s, progress)
        self._keep_limit(now_s)
        scene = super().scene(now_s)
        self._flickering_s = now_s if scene.flicker else None
        return scene

    def interrupt(self) -> None:
        super().interrupt()
        self._flickering_s = None

    def _keep_limit(self, now_s: float) -> None:
        """Count the flicker under this cue. Once the limit is up, score a miss and go on."""
        self._flickered_s += now_s - (self._flickering_s or now_s)
        if self._flickered_s >= (self._context.settings.protocol.limit_s or math.inf) and (
            self._flickering_s
        ):
            spans, self._shown = markers.find_spans(self._shown, now_s), []
            self._trials += tuple(trial_of(span, []) for span in spans[-1:] if span.is_trial)
            self._given_up_s = now_s
            self._show_score()
            self._next_cue(now_s)
            self.interrupt()

    def _next_cue(self, now_s: float) -> None:
        protocol = self._context.settings.protocol
        self._copied, self._flickered_s = self._copied + 1, 0.0
        is_due = protocol.break_every and self._copied % protocol.break_every == 0
        if is_due and self._copied < len(self._keys):
            self._break_until_s = now_s + protocol.break_s

    def snapshot(self) -> Any:
        return super().snapshot(), self._copied, self._trials

    def restore(self, snapshot: Any) -> None:
        typed, self._copied, self._trials = snapshot
        super().restore(typed)
        self._show_score()

    @property
    def score(self) -> Score | None:
        """Accuracy and speed so far."""
        shown = self._context.placement or self._context.condition.targets.home
        return Score.of(len(shown.names), self._trials)

    def _show_score(self) -> None:
        self._context.ports.monitor.set(score=self.score)

    @property
    def _usual_rest_s(self) -> float:
        settings = self._context.settings
        return settings.protocol.cue_s or settings.condition.gaze_shift_s

    def _watch_offers(self) -> Callable[[float], bool]:
        return lambda now_s: True  # only the word lists serve, and they answer at once

    def _prompt(self, last: KeyResult | None) -> str:
        if self.cue is None:
            return super()._prompt(last)
        return f"Look at {self.cue} ({self._copied + 1} of {len(self._keys)})"

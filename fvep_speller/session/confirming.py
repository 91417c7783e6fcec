"""`button.does: confirm`: a press selects the target that the decoder favours, without its wait.

The decoder goes on selecting by itself, so a muscle that tires takes nothing away. It learns
nothing from a pressed key. A target's *bar* is the progress that the person sees beside it.
"""

import math
from collections import deque
from dataclasses import replace

import numpy as np
from scipy.special import expit, logsumexp

from fvep_speller.core.heartbeat import OutageCause
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Scene
from fvep_speller.core.targets import TargetPage
from fvep_speller.decoding.base import LOG_ODDS, Evidence
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.session.button import Button
from fvep_speller.session.screen import Screen
from fvep_speller.session.stare import LOOK_AWAY
from fvep_speller.session.tasks.base import LEAST_FILL, TaskContext
from fvep_speller.session.tasks.free_typing import FreeTyping

WAIT_S = 0.5  # that a press waits for evidence, since the EEG lags the eyes
LATE_S = 0.7  # a press this soon after the decoder's own selection was meant for that
# For scores that are log odds: the best one's least, and its least lead over all others together.
# A costly key's score is already lowered by the decoder's `caution`.
LEAST_LOG_ODDS, LEAST_LEAD = 1.0, math.log(20)
# For other scores: the least share of the threshold. A costly key needs all of it.
LEAST_SHARE = 0.85
IN_VAIN, IN_VAIN_S = 5, 30.0  # so many presses that type nothing, within this time, call a carer
CALLING_S = 5.0  # for which they deny the proof, which is longer than the watchdog waits
NOT_SURE = "Nothing was typed. Look at a key until its bar shows, then press"


def favoured(evidence: Evidence, page: TargetPage) -> str | None:
    """Return the target that a press may select on this evidence, if there is one.

    Its bar must show. The engine empties the bar of a target that the gaze has only stayed on, so
    the guard against stares holds for presses too.
    """
    best, share = evidence.filling or (0, 0.0)
    if share < LEAST_FILL or not evidence.may_type or best >= len(page.targets):
        return None
    score, target = evidence.scores[best], page.targets[best]
    if evidence.unit == LOG_ODDS:
        others = logsumexp(np.append(np.delete(evidence.scores, best), -np.inf))
        is_clear = score >= max(LEAST_LOG_ODDS, others + LEAST_LEAD)
    else:
        is_clear = score >= (evidence.threshold or 0) * (1 if target.is_costly else LEAST_SHARE)
    return target.name if is_clear else None


class Confirming(Button):
    """Presses count only in typing and copying, and not while the keyboard sleeps."""

    def __init__(self, context: TaskContext, screen: Screen) -> None:
        super().__init__(context, screen)
        self._in_vain: deque[float] = deque(maxlen=IN_VAIN)  # since the last selection
        self._answered_s = -math.inf

    def select(self, now_s: float, task: FreeTyping | None, shown: list[Marker]) -> Selected | None:
        if (pressed_s := self._pressed_s) is None:
            return None
        if not task or task.keyboard.asleep or task.chosen or now_s - self._answered_s < LATE_S:
            self._pressed_s = None
        elif selection := self._favoured(task):
            self.answer(now_s)
            return selection
        elif now_s - pressed_s >= WAIT_S:
            self._pressed_s = None
            self._in_vain.append(now_s)
        return None

    def answer(self, now_s: float) -> None:
        self._pressed_s, self._answered_s = None, now_s
        self._in_vain.clear()

    def lacking(self, now_s: float, by_eeg: OutageCause | None) -> OutageCause | None:
        times_s = self._in_vain
        is_trying = len(times_s) == IN_VAIN and times_s[-1] - times_s[0] <= IN_VAIN_S
        return OutageCause.UNANSWERED if is_trying and now_s - times_s[-1] < CALLING_S else by_eeg

    def decorate(self, scene: Scene) -> Scene:
        """Also say that a press typed nothing, until the next selection.

        Each new text begins the evidence afresh. One that came and went with every spasm would keep
        the person from selecting by gaze.
        """
        is_free = scene.shows == "keys" and not scene.cue and scene.prompt != LOOK_AWAY
        if self._in_vain and is_free and self._is_typing:
            scene = replace(scene, prompt=NOT_SURE)
        return super().decorate(scene)

    @property
    def _is_typing(self) -> bool:
        """Whether the keyboard is not showing a calibration or a check."""
        return bool((run := self._context.runs.run) and run.learns)

    def _favoured(self, task: FreeTyping) -> Selected | None:
        """Return the selection that the decoder's last step allows, if that saw this flicker."""
        run = self._context.runs.run
        if not (run and (scored := run.scored)):
            return None
        targets, keyboard = self._context.condition.targets, task.keyboard
        name = favoured(scored.evidence, targets.page(scored.page))
        selection = Selected(scored.time_s, name or "", name in task.stare.needed)
        if not (name and self._screen.admits(selection)):
            return None
        if not targets.are_placed:
            return selection
        # Large targets weigh each look, and a pressed one is less sure than the decoder's own.
        pairs = zip(expit(scored.evidence.scores), keyboard.scheme.prior({}).values(), strict=False)
        return replace(selection, likelihoods=tuple(float(p / prior) for p, prior in pairs))

"""Decides, at each tick, whether there is proof that the person could call for help.

While they type, proof is a recent step of a decoder that has a model and may type, on EEG in
which HELP would not take too long, and recent flips of the screen. In a calibration, a check or a
study, it is that the task advances. Anything else is an outage, whether or not a fault is known.
"""

import math
from typing import Any

from fvep_speller.core import markers
from fvep_speller.core.heartbeat import OutageCause
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.base import Evidence
from fvep_speller.session.settings import SessionSettings
from fvep_speller.session.tasks.base import Task

# Between two steps or two flips, besides the rests: the longest step of any decoder, the wait for
# the language model, and that for a chosen key's flip.
LONGEST_GAP_S = 8.0
RESTS = 2  # a new page is followed by a rest of twice the usual length

# A person who is seen to try this long after their first try, with no key between, is not heard.
# It includes any check, which can pass and yet change nothing.
TRYING_S = 60.0
GIVEN_UP_S = 90.0  # without a sign of trying, after which the next try counts as the first


class Proof:
    """Keeps the times of the decoder's steps, the flips, the task's progress and the tries."""

    def __init__(self) -> None:
        self._evidence: Evidence | None = None
        self._progress: Any = None
        self.answer(-math.inf)
        self.restart(-math.inf)

    def restart(self, now_s: float) -> None:
        """Take note that the task begins to run. Nothing earlier is proof for it."""
        self._began_s = now_s
        self._stepped_s = self._flipped_s = self._advanced_s = -math.inf

    def observe(
        self, now_s: float, task: Task, evidence: Evidence | None, shown: list[Marker]
    ) -> None:
        """Take in the decoder's latest scores, and the markers that the screen has just sent."""
        if evidence is not None and evidence is not self._evidence:
            self._stepped_s = now_s
            if not task.cued_task:
                self._follow_trying(now_s, task, evidence)
        if any(markers.split(text)[0] in (markers.ONSET, markers.OFFSET) for _, text in shown):
            self._flipped_s = now_s
        if (progress := task.progress) != self._progress:
            self._advanced_s = now_s
        self._evidence, self._progress = evidence, progress

    def lacking(self, now_s: float, task: Task, settings: SessionSettings) -> OutageCause | None:
        """Return why a task that is running gives no proof; None if it does."""
        if task.is_working_out:
            return OutageCause.BUSY
        newest_s = self._advanced_s
        if task.progress is None:
            has_flips = settings.condition.paradigm.has_edges
            newest_s = min(self._stepped_s, self._flipped_s if has_flips else math.inf)
        allowed_s = LONGEST_GAP_S + RESTS * settings.typing_rest_s
        if now_s - newest_s > allowed_s:
            return OutageCause.PROGRAM if now_s - self._began_s > allowed_s else OutageCause.BUSY
        if task.progress is not None:
            return None
        if not (self._evidence and self._evidence.may_type):
            return OutageCause.NO_MODEL
        if self._last_try_s == self._stepped_s and now_s - self._first_try_s >= TRYING_S:
            return OutageCause.UNANSWERED
        return OutageCause.SIGNAL if self._evidence.noise_fault else None

    def answer(self, now_s: float) -> None:
        """Take note that a key was selected, or that a carer has come."""
        self._first_try_s, self._last_try_s, self._answered_s = math.inf, -math.inf, now_s

    def _follow_trying(self, now_s: float, task: Task, evidence: Evidence) -> None:
        """The person tries if the EEG follows a key in vain, or a cue has long been waiting."""
        waited_s = now_s - max(self._began_s, self._answered_s)
        if evidence.mismatch or (task.cue and waited_s >= TRYING_S):
            is_first = now_s - self._last_try_s > GIVEN_UP_S
            self._first_try_s, self._last_try_s = now_s if is_first else self._first_try_s, now_s

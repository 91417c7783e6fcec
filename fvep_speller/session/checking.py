"""Checks through a session: when one begins, and what follows from it."""

import numpy as np

from fvep_speller.core.errors import SpellerError, for_log
from fvep_speller.decoding.engine.check import CheckResult
from fvep_speller.decoding.engine.profile import changes, edge_model
from fvep_speller.session import notices
from fvep_speller.session.notices import Notice
from fvep_speller.session.ports import Connection, Ports
from fvep_speller.session.recalibration import Reason, RecalibrationTrigger
from fvep_speller.session.runs import Decoding
from fvep_speller.session.tasks.check import Check

SAME_MS, SAME_SIZE = 6.0, 0.25  # a check that moves no more than this has changed nothing


class Checking:
    def __init__(self, decoding: Decoding, ports: Ports, rng: np.random.Generator) -> None:
        self.task: Check | None = None
        self.suspicion = RecalibrationTrigger(decoding.config)
        self._decoding, self._ports, self._rng = decoding, ports, rng
        self._reason = Reason.ASKED
        self._compared: Connection | None = None

    @property
    def is_possible(self) -> bool:
        """It needs a response to compare with."""
        profile = self._decoding.profiles.in_force
        return bool(profile and profile.responsive and edge_model(profile))

    def note_changes(self) -> None:
        """Of the screen and the amplifier, once for each connection."""
        source, profile = self._ports.amplifier.source, self._decoding.profiles.in_force
        if source is not self._compared and profile:
            self._compared = source
            if found := changes(profile.setup, self._decoding.setup):
                self._ports.monitor.note(" ".join([*found, "That may change the delay."]))

    def begin_if_due(self, now_s: float) -> Notice | None:
        run = self._decoding.run
        mismatch = bool(run and run.evidence and run.evidence.mismatch)
        if (reason := self.suspicion.reason(self._ports.amplifier.source, mismatch, now_s)) is None:
            return None
        if not self.is_possible:
            self.suspicion.is_asked = False
            return notices.NO_CHECK if reason is Reason.ASKED else None
        self._reason = reason
        self._ports.monitor.note(f"A check begins, and the person is told: {reason.value}")
        self._begin()
        return notices.checking(reason.value)

    def result(self, now_s: float) -> CheckResult | None:
        """Of a check that has just ended. One that failed is followed by another."""
        profiles = self._decoding.profiles
        before = profiles.in_force
        assert self.task and before
        cued = profiles.calibrated if profiles.has_calibration else None
        try:
            checked = self.task.result(self._decoding.config, before, cued or before, now_s)
        except SpellerError as error:
            checked = CheckResult(None, str(error))
        except Exception as error:
            # Another check would meet the same fault, and leave the person without a keyboard.
            self._ports.monitor.log(f"The check raised {for_log(error)}")
            checked = CheckResult(before, "it met a fault of the program, so nothing is changed")
        if checked and self._decoding.run:
            today = {"today": vars(checked.today)} if checked.today else {}
            self._decoding.run.note(passed=checked.profile is not None, **today)
        if checked and checked.profile:
            after = checked.profile
            profiles.checked(after, checked.is_from_cued)
            dropped = " What was learned fitted worse than the calibration, and is dropped."
            self._ports.monitor.note(f"Checked: {checked.text}.{dropped * checked.is_from_cued}")
            is_same = abs(after.shift_ms - before.shift_ms) < SAME_MS
            is_same &= abs(after.size / before.size - 1) < SAME_SIZE
            self.end(now_s, is_same and self._reason in (Reason.MISMATCH, Reason.ERASING))
        elif checked:
            self._ports.monitor.note(f"The check failed. {checked.text}")
            self._begin()
        return checked

    def end(self, now_s: float, was_needless: bool) -> None:
        self.task = None
        self.suspicion.settle(self._ports.amplifier.source, now_s, was_needless)
        self._decoding.begin(decodes=True)

    def _begin(self) -> None:
        self.task = Check(self._decoding.config, self._rng, self._ports.compute)
        self._decoding.begin(decodes=False, name=Check.name)

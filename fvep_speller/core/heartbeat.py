"""The alarm's one deadline, which only proof that the person could call renews.

The watchdog (the supervising process) holds it, and the session reports to it several times a
second. A session that says nothing, for whatever reason, lets it run out.
"""

import math
from enum import Enum

HELP = "The person has called for help."  # the cause of an alarm that only a carer can end

FRESH_S = 1.5  # for which one report holds
STEADY_S = 10.0  # of unbroken proof, after which earlier outages no longer count
PROGRAM_S = 30.0
UNANSWERED_S = 2.0  # short, since the session has waited a minute before it gives this cause
BUSY_S = 210.0  # longer than the slowest fit of a calibration, with the message after it


class OutageCause(Enum):
    """Why there is no proof, with the alarm's message."""

    SIGNAL = "The person could not type: there was no usable EEG."
    PROGRAM = "The person could not type: the program had a fault."
    CARER = "The person could not type: the speller waited for a carer."
    NO_MODEL = "The person could not type: the decoder has not found their response."
    UNANSWERED = "The person could not type: they tried for a long time, and no key came."
    BUSY = "The person could not type: the speller was busy for too long."
    STANDBY = "The person cannot type: the time for standby is over."


class Heartbeat:
    """Counts the time without proof, by its cause, against that cause's limit.

    The counts start afresh only after STEADY_S of proof, so a fault that comes and goes adds up.
    The arguments are the config's settings under `alarm`, and may be infinite.
    """

    def __init__(self, no_signal_s: float = 60.0, unattended_s: float = 120.0) -> None:
        self._limits_s = {OutageCause.PROGRAM: PROGRAM_S, OutageCause.BUSY: BUSY_S}
        self.set_limits(no_signal_s, unattended_s)
        self._reported: OutageCause | None = OutageCause.PROGRAM
        self._report_age_s = math.inf
        self.proven_s = 0.0  # for how long there has been proof without a break
        self.reset()

    def set_limits(self, no_signal_s: float, unattended_s: float) -> None:
        self._limits_s[OutageCause.SIGNAL] = no_signal_s
        self._limits_s[OutageCause.UNANSWERED] = (
            UNANSWERED_S if no_signal_s < math.inf else math.inf
        )
        self._limits_s[OutageCause.CARER] = self._limits_s[OutageCause.NO_MODEL] = unattended_s

    def renew(self) -> None:
        """Take proof that the person could call now."""
        self._reported, self._report_age_s = None, 0.0

    def explain(self, cause: OutageCause) -> None:
        """Take the reason why there is no proof, which decides how long that may last."""
        self._reported, self._report_age_s = cause, 0.0

    def suspend(self, seconds: float) -> None:
        """Begin a carer's standby: waiting for a carer may last this long, once."""
        self.reset()
        self._limits_s[OutageCause.STANDBY] = seconds

    def reset(self) -> None:
        """Count afresh, and end any standby."""
        self._missed_s = dict.fromkeys(OutageCause, 0.0)
        self._limits_s.pop(OutageCause.STANDBY, None)

    @property
    def cause(self) -> OutageCause | None:
        """Why there is no proof now; None if there is."""
        if self._report_age_s > FRESH_S:
            return OutageCause.PROGRAM
        if self._reported is OutageCause.CARER and OutageCause.STANDBY in self._limits_s:
            return OutageCause.STANDBY
        return self._reported

    @property
    def left_s(self) -> float:
        """The seconds until the deadline, if nothing changes; infinite while there is proof."""
        cause = self.cause
        return math.inf if cause is None else self._limits_s[cause] - self._missed_s[cause]

    def advance(self, seconds: float) -> OutageCause | None:
        """Let time pass. If the deadline has then run out, return the cause and count afresh."""
        self._report_age_s += seconds
        if (cause := self.cause) is None:
            self.proven_s += seconds
            if self.proven_s >= STEADY_S:
                self.reset()
            return None
        self.proven_s = 0.0
        self._missed_s[cause] += seconds
        if self.left_s > 0:
            return None
        self.reset()
        return cause

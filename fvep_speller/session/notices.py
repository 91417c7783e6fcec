"""What both windows say while nothing flickers.

They are the keyboard's window, which the person sees, and the monitor, the operator's window. A
check is a short recalibration on a few cued keys.
"""

import math
from dataclasses import dataclass

from fvep_speller.core.heartbeat import HELP, OutageCause
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.session.alarm import Outage
from fvep_speller.session.states import State

# Seconds for which each notice shows before the session goes on by itself. ATTENDED_RESULT_S
# replaces RESULT_S if the flicker warning was not accepted on the command line.
WARNING_S, STUDY_DONE_S, LAST_KEY_S = 2.5, 3.0, 0.6
RESULT_S, ATTENDED_RESULT_S = 6.0, 20.0
CHECK_S, CHECKED_S, CHECK_AGAIN_S = 4.0, 2.0, 60.0
EPILEPSY = (
    "Flickering light can cause a seizure in people with photosensitive epilepsy, even in "
    "someone who has never had one. Stop at once at any dizziness, twitching, nausea or "
    "altered vision."
)
KEPT = "The earlier calibration stays in force."
_KEYS = "Space starts.  Esc stops the flicker.  Q quits."


@dataclass(frozen=True)
class Notice:
    """A message that both windows show in the place of the task, for `lasts_s`."""

    title: str  # empty: the keyboard stays in view
    body: str = ""  # for the person, and a carer beside them
    banner: str = ""  # for the monitor
    lasts_s: float = math.inf


LAST_KEY = Notice("", lasts_s=LAST_KEY_S)  # leaves the last key in view before the end
CHECKED = Notice("Checked", "Thank you. You can go on writing.", lasts_s=CHECKED_S)
NO_CHECK = Notice("No check", "A check needs a calibration to flashes or codes.", lasts_s=CHECK_S)
_FIXED = {
    State.WARNING: Notice(
        "Warning: flashing light",
        f"{EPILEPSY}\n\n{_KEYS}",
        f"{EPILEPSY} Start accepts this warning.",
    ),
    State.ACCEPTED: Notice(
        "Warning: flashing light",
        f"{EPILEPSY}\n\nStarting now.  Esc stops the flicker.",
        EPILEPSY,
        WARNING_S,
    ),
    # Standby can be entered before the warning is accepted, so it repeats the warning.
    State.STANDBY: Notice(
        "Standby",
        f"The person cannot type or call for help.\n\n{EPILEPSY}\n\n{_KEYS}",
        f"The person cannot type or call for help. {EPILEPSY}",
    ),
}


def notice_in(state: State, result: Notice | None, outage: Outage | None) -> Notice | None:
    """Return what to show in this state; None while the task runs. `result` is the last task's."""
    if state is State.RUNNING:
        return None
    if state is State.PAUSED:
        news = f"{result.banner}\n\n" if result else ""
        return Notice("Paused", f"{news}Space goes on.  Q quits.", news.strip())
    if state is not State.WAITING:
        return _FIXED.get(state) or result or LAST_KEY
    if not outage or not outage.text:
        return Notice("Getting ready", "Waiting for the EEG.")
    title = "Waiting for the signal" if outage.cause is OutageCause.SIGNAL else "Please wait"
    return Notice(title, outage.text)


def countdown(left_s: float) -> str:
    """Return the time to the alarm, in coarse steps, since each new text is drawn anew."""
    if left_s == math.inf:
        return ""
    if left_s > 150:
        return f"The alarm calls a carer in {math.ceil(left_s / 60)} min."
    return f"The alarm calls a carer in {5 * math.ceil(left_s / 5)} s."


def alarm_bar(cause: str, can_end: bool) -> str:
    """Return the text of the red bar. `can_end` says whether the person may end the alarm."""
    if not cause:
        return ""
    own = "   ·   All well? Look at “end alarm”" if can_end else ""
    return f"{'HELP CALLED' if cause == HELP else 'ALARM'}   ·   Carer: press Space to clear{own}"


def _result(title: str, text: str, lasts_s: float, banner: str = "") -> Notice:
    return Notice(title, f"{text}\n\nIt goes on in a moment.  Esc pauses.", banner or text, lasts_s)


def calibrated(profile: Profile, lasts_s: float) -> Notice:
    headline = profile.verdict.partition("\n")[0]
    advice = [line for line in profile.verdict.splitlines() if line.startswith("Recommended")]
    return _result("Calibrated", headline, lasts_s, " ".join([headline, *advice]))


def calibration_kept(cause: str, lasts_s: float) -> Notice:
    return _result("Calibration failed", f"{cause} {KEPT}", lasts_s)


def calibration_failed(cause: str) -> Notice:
    body = f"{cause}\n\nSpace tries again.  Q quits."
    return Notice("Calibration failed", body, f"{cause} Start tries again.")


def checking(reason: str) -> Notice:
    body = f"{reason}\n\nPlease look at each key that is marked. Your text is kept."
    return Notice("A short check", body, lasts_s=CHECK_S)


def check_failed(cause: str) -> Notice:
    body = (
        f"{cause}\n\nA carer is being called. The check is tried again in a minute, or with Space."
    )
    return Notice("The check failed", body, cause, CHECK_AGAIN_S)


def copied(summary: str, lasts_s: float) -> Notice:
    return _result("Copy finished", summary, lasts_s)


def finished(summary: str, lasts_s: float = STUDY_DONE_S) -> Notice:
    return Notice("Finished", f"Thank you.\n\n{summary}", summary, lasts_s)


def without_score(notice: Notice) -> Notice:
    """Return a task's closing notice with its result in the monitor alone."""
    return Notice(notice.title, "Thank you.", notice.banner, min(notice.lasts_s, STUDY_DONE_S))

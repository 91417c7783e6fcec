"""What both windows say while nothing flickers."""

from dataclasses import dataclass, replace

from fvep_speller.engine.profile import Profile

WARNING_S, VERDICT_S = 2.5, 6.0  # on the screen, where nobody has to press Start
STUDY_DONE_S = 3.0
EPILEPSY = (
    "Flickering light can cause a seizure in people with photosensitive epilepsy, even in "
    "someone who has never had one. Stop at once at any dizziness, twitching, nausea or "
    "altered vision."
)
_KEYS = "Space starts.  Esc stops the flicker.  Q quits."


@dataclass(frozen=True)
class Notice:
    state: str
    body: str = ""  # for the person
    banner: str = ""  # for the researcher
    lasts_s: float | None = None  # None: until Start
    since_s: float | None = None
    is_warning: bool = False

    def at(self, now_s: float) -> "Notice | None":
        """This notice with its clock running, or None once its time is up."""
        if self.lasts_s is None:
            return self
        if self.since_s is None:
            return replace(self, since_s=now_s)
        return self if now_s - self.since_s < self.lasts_s else None


PAUSED = Notice("Paused", "Space goes on.  Q quits.")
WAITING = Notice("Getting ready", "Waiting for the EEG.")
FITTING = Notice("Working out the result", "Thank you. You can rest your eyes.")


def warning(accepted: bool) -> Notice:
    return Notice(
        "Warning: flashing light",
        f"{EPILEPSY}\n\n{'Starting now.  Esc stops the flicker.' if accepted else _KEYS}",
        f"{EPILEPSY} {'' if accepted else 'Start accepts this warning.'}",
        WARNING_S if accepted else None,
        is_warning=True,
    )


def trouble(cause: str) -> Notice:
    return Notice("Waiting for the signal", cause)


def verdict(profile: Profile, unattended: bool) -> Notice:
    headline = profile.verdict.partition("\n")[0]
    body = headline if unattended else f"{headline}\n\n{_KEYS}"
    advice = [line for line in profile.verdict.splitlines() if line.startswith("Recommended")]
    return Notice(
        "Calibrated", body, " ".join([headline, *advice]), VERDICT_S if unattended else None
    )


def calibration_failed(cause: str) -> Notice:
    return Notice("Calibration failed", f"{cause}\n\n{_KEYS}", f"{cause} Start tries again.")


def study_done(summary: str) -> Notice:
    return Notice("Finished", f"Thank you.\n\n{summary}", summary)


def copied(summary: str) -> Notice:
    return Notice(
        "Copy finished", f"{summary}.\n\n{_KEYS}", f"{summary}. Press Start to type without cues."
    )

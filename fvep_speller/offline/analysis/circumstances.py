"""What a recording was of, how well it was made, and where it disagrees with config or profile.

All of this goes into every row of the results, so that no score is taken for another condition's.
"""

from dataclasses import dataclass
from typing import Any

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.origin import Origin
from fvep_speller.decoding.engine.profile import FLICKER, Profile
from fvep_speller.decoding.engine.recording import Recording

NOTED_SHARE = 0.005  # of dropped frames or lost samples, from which a result comes with a note


@dataclass(frozen=True)
class Circumstances:
    """The columns that every row of one recording shares. None stands for what is not known."""

    session: int | None = None
    condition: str | None = None
    position: int | None = None
    task: str | None = None
    flicker: str | None = None
    origin: str | None = None
    timed: bool | None = None  # the frames were in step with the screen throughout
    frames: int | None = None
    dropped_frames: int | None = None
    key_deg: float | None = None
    keys_shrunk: bool | None = None
    samples: int | None = None
    lost_samples: int | None = None
    disagreements: str = ""

    @classmethod
    def of(cls, recording: Recording, lost: int, found: list[str]) -> "Circumstances":
        """`lost` counts the recording's lost samples, and `found` are its `disagreements`."""
        facts = recording.facts
        study, screen, before = (facts.get(x, {}) for x in ("study", "screen", "screen_at_start"))
        screen = screen or before
        lost_sync = any(m.text == f"{markers.REFRESH}/{markers.NO_KEY}" for m in recording.markers)
        frames, dropped = (
            screen[x] - before.get(x, 0) if x in screen else None for x in ("frames", "dropped")
        )
        return cls(
            study.get("session"),
            study.get("condition"),
            study.get("position"),
            study.get("block") or facts.get("task"),
            recording.flicker or None,
            Origin.of_recording(facts).value if recording.settings else None,
            screen["timed"] and not lost_sync if "timed" in screen else None,
            frames,
            dropped,
            screen.get("key_deg"),
            screen.get("is_shrunk"),
            len(recording.stamps_s),
            lost,
            " ".join(found),
        )

    @property
    def cells(self) -> dict[str, Any]:
        """The values for a table, with 1 and 0 for yes and no."""
        return {name: int(x) if isinstance(x, bool) else x for name, x in vars(self).items()}

    @property
    def flaws(self) -> list[str]:
        """What was wrong with the screen or the stream, in a few words each."""
        dropped, lost = self.dropped_frames or 0, self.lost_samples or 0
        found = {
            "untimed": self.timed is False,
            f"{dropped} of {self.frames} frames dropped": dropped
            > NOTED_SHARE * (self.frames or 0),
            f"keys shrunk to {self.key_deg}°": self.keys_shrunk,
            f"{lost} samples lost": lost > NOTED_SHARE * (self.samples or 0),
        }
        return [text for text, holds in found.items() if holds]


def is_of_other_paradigm(recording: Recording, config: Config) -> bool:
    """Return whether the recording shows another paradigm than the config's."""
    if recording.settings is not None:
        return bool(recording.settings.get("paradigm", config.paradigm) != config.paradigm)
    has_edges = any(m.text.startswith(f"{markers.ONSET}/") for m in recording.markers)
    return has_edges and bool(config.flicker.frequencies_hz)


def disagreements(recording: Recording, config: Config, profile: Profile | None) -> list[str]:
    """Return a sentence for each way in which recording, config and profile do not match."""
    name, wanted, found = recording.name, config.flicker.title, []
    if (shown := recording.flicker or wanted) != wanted:
        found.append(f"{name} shows {shown}, but the config has {wanted}.")
    elif is_of_other_paradigm(recording, config):
        found.append(f"{name} shows keys that turn on and off, but the config has {wanted}.")
    if profile and (learned := profile.setup.get(FLICKER, shown)) != shown:
        found.append(f"The profile was calibrated on {learned}, but {name} shows {shown}.")
    if profile and profile.subject != config.subject:
        found.append(
            f"The profile was made for {profile.subject}, but {name} is {config.subject}'s."
        )
    return found

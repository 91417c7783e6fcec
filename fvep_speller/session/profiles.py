"""The profile through a session: the one in force, and when it is saved."""

import math

from fvep_speller.config.model import Config
from fvep_speller.engine.core import lacks_model
from fvep_speller.engine.profile import Profile
from fvep_speller.session.ports import Storage

SAVE_EVERY_S = 60.0  # what a decoder has learned


class ProfileStore:
    def __init__(self, config: Config, profile: Profile | None, storage: Storage) -> None:
        self._storage, self._saves_learning = storage, config.calibration == "none"
        self.calibrated: Profile | None = storage.carried("calibrated") or profile
        self.in_force: Profile | None = storage.carried("learned") or self.calibrated
        self._saved, self._saved_s = self.calibrated, -math.inf
        if self.calibrated:
            storage.carry("calibrated", self.calibrated)

    def can_type(self, config: Config) -> bool:
        """Whether the config's decoder can work with the profile in force, and would type."""
        mute = self.in_force and not self.in_force.responsive and config.calibration != "none"
        return not mute and not lacks_model(config, self.in_force)

    def offer(self, profile: Profile) -> bool:
        """Take a new calibration, unless it found no response and the one in force did."""
        if not profile.responsive and self.in_force and self.in_force.responsive:
            return False
        self.calibrated = self._saved = profile
        self._storage.carry("calibrated", profile)
        self._storage.save_profile(profile, keep_previous=True)
        self.forget_learning()
        return True

    def learned(self, profile: Profile) -> None:
        self.in_force = profile
        self._storage.carry("learned", profile)

    def forget_learning(self) -> None:
        self.in_force = self.calibrated
        self._storage.carry("learned", None)

    def save(self, now_s: float, at_once: bool = False) -> None:
        """A cued profile stays on disk as it was calibrated."""
        due = at_once or now_s - self._saved_s >= SAVE_EVERY_S
        if due and self._saves_learning and self.in_force and self.in_force is not self._saved:
            self._storage.save_profile(self.in_force, keep_previous=self._saved is self.calibrated)
            self._saved, self._saved_s = self.in_force, now_s

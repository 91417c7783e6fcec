"""The profile through a session: the one in force, and when it is saved."""

import math
from dataclasses import replace

from fvep_speller.config.model import Config
from fvep_speller.decoding.engine.core import lacks_model, may_type
from fvep_speller.decoding.engine.profile import Profile, fingerprint, for_tomorrow
from fvep_speller.session.ports import StoragePort

SAVE_EVERY_S = 60.0  # what a decoder has learned


class ProfileStore:
    """What is learned is kept beside a calibration. Where there is none, it is the profile."""

    def __init__(
        self, config: Config, profile: Profile | None, storage: StoragePort, is_daily: bool = True
    ) -> None:
        """A study is not `is_daily`: it begins with the calibration, and leaves nothing behind."""
        self._storage, self._needs_none = storage, config.calibration == "none"
        self._config, self._is_daily, self._has_edges = config, is_daily, config.has_edges
        self.calibrated: Profile | None = storage.carried("calibrated") or profile
        self._morning: Profile | None = (
            storage.carried("morning") or self._kept() or self.calibrated
        )
        self.in_force: Profile | None = storage.carried("learned") or self._morning
        self._saved, self._saved_s, self._is_first_save = self._morning, -math.inf, True
        if self.calibrated:
            storage.carry("calibrated", self.calibrated)
            storage.carry("morning", self._morning)

    @property
    def has_calibration(self) -> bool:
        """One that learning must not take the place of."""
        profile = self.calibrated
        is_cued = profile and profile.responsive and not profile.self_taught and self._has_edges
        return bool(profile and (is_cued or not self._needs_none))

    def can_type(self, config: Config) -> bool:
        """Whether the config's decoder can work with the profile in force, and would type."""
        mute = (
            self.in_force and not may_type(config, self.in_force) and config.calibration != "none"
        )
        return not mute and not lacks_model(config, self.in_force)

    def offer(self, profile: Profile) -> bool:
        """Take a new calibration, unless it found no response and the one in force did."""
        if self.in_force and _worth(profile, self._config) < _worth(self.in_force, self._config):
            return False
        self.calibrated = self._saved = profile
        self._is_first_save = True
        self._storage.carry("calibrated", profile)
        self._storage.save_profile(profile, keep_previous=True)
        self.forget_learning()
        return True

    def learned(self, profile: Profile) -> None:
        self.in_force = profile
        self._storage.carry("learned", profile)

    def checked(self, profile: Profile, is_from_cued: bool) -> None:
        if is_from_cued:
            self.forget_learning()
        self.learned(profile)

    def forget_learning(self) -> None:
        self.in_force = self._morning = self._saved = self.calibrated
        self._storage.carry("morning", self._morning)
        self._storage.carry("learned", None)

    def save(self, now_s: float, at_once: bool = False) -> None:
        """A cued profile stays on disk as it was calibrated."""
        is_due = self.in_force is not self._saved and now_s - self._saved_s >= SAVE_EVERY_S
        if not self.in_force or self.in_force is self._morning or not (is_due or at_once):
            return
        self._saved, self._saved_s = self.in_force, now_s
        cued = self.calibrated if self.has_calibration else None
        if cued and not (self._is_daily and self._has_edges):
            return
        profile = for_tomorrow(cued, self._morning, self.in_force, afresh=at_once)
        if cued:
            self._storage.save_learned(replace(profile, grew_from=fingerprint(cued)))
        else:
            self._storage.save_profile(profile, keep_previous=self._is_first_save)
            self._is_first_save = False

    def _kept(self) -> Profile | None:
        """What earlier sessions learned, unless that was from another calibration."""
        if not (self.calibrated and self.has_calibration and self._is_daily and self._has_edges):
            return None
        kept = self._storage.learned_profile()
        return kept if kept and kept.grew_from == fingerprint(self.calibrated) else None


def _worth(profile: Profile, config: Config) -> int:
    """1 if it serves some decoder, and 2 if it serves the config's."""
    return profile.responsive + (may_type(config, profile) and not lacks_model(config, profile))

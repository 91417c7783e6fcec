"""The person's profile through a session: which version is in force, and when it is saved.

A profile is the person's calibration: the fitted models. Decoders and checks (short recalibrations)
adapt it. To carry a value is to keep it outside this process, for the one that takes over after a
crash.
"""

import math
from dataclasses import replace

from fvep_speller.decoding.engine.condition import Condition
from fvep_speller.decoding.engine.core import lacks_model, may_type
from fvep_speller.decoding.engine.profile import Profile, fingerprint, next_session_profile
from fvep_speller.session.ports import StoragePort

SAVE_EVERY_S = 60.0  # the least time between saves of what a decoder has learned


class ProfileStore:
    """Holds the profile as calibrated, as the session began with it, and as it is now.

    What a decoder learns is saved in a file beside the calibration, which stays as it was. Where
    there is no calibration, what was learned is the profile. A study is not `is_daily`: it begins
    with the calibration, and leaves nothing behind. Each version is also carried, for an
    application that takes over after a crash.
    """

    calibrated: Profile | None  # as the calibration left it
    _initial: Profile | None  # as the session began with it
    in_force: Profile | None  # as it is now
    _saved: Profile | None
    _saved_s: float

    def __init__(
        self, condition: Condition, profile: Profile | None, storage: StoragePort, is_daily: bool
    ) -> None:
        self._storage, self._is_daily, self.condition = storage, is_daily, condition
        calibrated = storage.carried("calibrated") or profile
        self._begin(calibrated, storage.carried("initial"), storage.carried("learned"))

    @property
    def has_calibration(self) -> bool:
        """Whether there is a calibration, which learning must not overwrite."""
        if (profile := self.calibrated) is None:
            return False
        is_cued = profile.responsive and not profile.self_taught
        return self.condition.is_calibrated or (is_cued and self.condition.paradigm.has_edges)

    def can_type(self, condition: Condition) -> bool:
        """Return whether the condition's decoder has a model in force, and may type with it."""
        if self.in_force and condition.is_calibrated and not may_type(condition, self.in_force):
            return False
        return not lacks_model(condition, self.in_force)

    def change_to(self, profile: Profile | None) -> None:
        """Go on with the profile from another file. Save the present one first."""
        self._begin(profile, None, None)

    def offer(self, profile: Profile, condition: Condition) -> bool:
        """Adopt and save a new calibration, unless the one in force is of more use.

        Return whether it was adopted.
        """
        if self.in_force and _worth(profile, condition) < _worth(self.in_force, condition):
            return False
        if self.in_force and not profile.eyes:  # another keyboard's calibration keeps the fit
            profile = replace(profile, eyes=self.in_force.eyes)
        self.calibrated = self._saved = profile
        self._is_first_save = True
        self._storage.carry("calibrated", profile)
        self._storage.save_profile(profile, keep_previous=True)
        self.forget_learning()
        return True

    def learned(self, profile: Profile) -> None:
        """Put in force a profile that a decoder or a check has adapted."""
        self.in_force = profile
        self._storage.carry("learned", profile)

    def forget_learning(self) -> None:
        """Go back to the calibration."""
        self.in_force = self._initial = self._saved = self.calibrated
        self._storage.carry("initial", self._initial)
        self._storage.carry("learned", None)

    def save(self, now_s: float, at_once: bool = False) -> None:
        """Save what has been learned: once a minute at most, or `at_once` as the session ends."""
        is_due = self.in_force is not self._saved and now_s - self._saved_s >= SAVE_EVERY_S
        if not self.in_force or self.in_force is self._initial or not (is_due or at_once):
            return
        self._saved, self._saved_s = self.in_force, now_s
        cued = self.calibrated if self.has_calibration else None
        if cued and not self._keeps_learning:
            return
        profile = next_session_profile(cued, self._initial, self.in_force, afresh=at_once)
        if cued:
            self._storage.save_learned(replace(profile, grew_from=fingerprint(cued)))
        else:
            self._storage.save_profile(profile, keep_previous=self._is_first_save)
            self._is_first_save = False

    @property
    def _keeps_learning(self) -> bool:
        return self._is_daily and self.condition.paradigm.has_edges

    def _begin(
        self, calibrated: Profile | None, initial: Profile | None, learned: Profile | None
    ) -> None:
        self.calibrated = calibrated
        self._initial = initial or self._kept() or calibrated
        self.in_force = learned or self._initial
        self._saved, self._saved_s, self._is_first_save = self._initial, -math.inf, True
        self._storage.carry("calibrated", calibrated)
        self._storage.carry("initial", self._initial)
        self._storage.carry("learned", learned)

    def _kept(self) -> Profile | None:
        """Return what earlier sessions learned, unless that grew from another calibration."""
        if not (self.calibrated and self.has_calibration and self._keeps_learning):
            return None
        kept = self._storage.learned_profile()
        return kept if kept and kept.grew_from == fingerprint(self.calibrated) else None


def _worth(profile: Profile, condition: Condition) -> int:
    """Return 2 if the profile serves the condition's decoder, 1 if only another, and else 0."""
    if may_type(condition, profile) and not lacks_model(condition, profile):
        return 2
    return int(profile.responsive)

"""The profile through a session: the one in force, and its copy on disk."""

from collections.abc import Callable

from fvep_speller.config.model import Config
from fvep_speller.engine.profile import Profile
from fvep_speller.errors import SpellerError
from fvep_speller.storage.profiles import save_profile


class Keeper:
    def __init__(
        self, config: Config, profile: Profile | None, tell: Callable[[str], None], strict: bool
    ) -> None:
        """Unless it is `strict`, a disk that refuses the profile does not end the session."""
        self.profile = profile
        self._config, self._tell, self._strict = config, tell, strict
        self._saved = False

    def calibrated(self, profile: Profile) -> None:
        self.profile = profile
        self._save(profile, keep_previous=True)

    def learned(self, profile: Profile) -> None:
        """A cued profile stays on disk as it was calibrated."""
        self.profile = profile
        if self._config.calibration == "none":
            self._save(profile, keep_previous=not self._saved)

    def _save(self, profile: Profile, keep_previous: bool) -> None:
        try:
            save_profile(profile, self._config.profile_path, keep_previous)
        except SpellerError as error:
            if self._strict:
                raise
            self._tell(str(error))
        else:
            if keep_previous:
                self._tell(f"Profile written to {self._config.profile_path}.")
            self._saved = True

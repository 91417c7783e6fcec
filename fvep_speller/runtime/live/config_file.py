"""Saves a carer's changes into the config file, and applies them to the running session.

The dialog is the settings dialog of the operator's window. A profile is the person's calibration:
the fitted models.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from fvep_speller.adapters.models.loading import voice_file
from fvep_speller.config.editing import Changes, edited, values_in
from fvep_speller.config.load import parse_config, read_config
from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.storage.files import replace_atomically
from fvep_speller.storage.profiles import last_good_profile

# The config keys that `reload` applies to a running session, besides the settings dialog's.
RELOADED_KEYS = (
    "paradigm", "code", "code_file", "gentle", "border", "frequencies", "phases", "layout",
    "capitals", "decoder", "calibration", "profile",
)  # fmt: skip


class Adjustable(Protocol):
    """A running session whose settings can be changed."""

    config: Config

    @property
    def refresh_hz(self) -> float: ...

    def take(self, config: Config, profile: Profile | None = None) -> None: ...


@dataclass(frozen=True)
class ConfigFile:
    """The config file of a running session. If a method raises, nothing has changed."""

    path: Path
    session: Adjustable

    def read(self) -> tuple[Config, dict[str, Any]]:
        """Return the file's present content, both as a `Config` and as the raw values."""
        content = read_config(self.path)
        return parse_config(content, self.path), values_in(content)

    def change(self, changes: Changes) -> None:
        """Write the dialog's changes into the file, and put them in force."""
        content = edited(read_config(self.path), changes)
        config = self.session.config.with_comforts_of(written := parse_config(content, self.path))
        config = config.with_keys(
            sound=config.sound.model_copy(update={"speech": written.sound.speech})
        )
        if "layout" in changes:
            config = config.with_layout(written.layout)
        _check_keyboard(config)
        if "sound.voice" in changes:
            voice_file(config)
        write_config(self.path, content)
        self.session.take(config)

    def reload(self) -> list[str]:
        """Put the file's paradigm, layout, decoder and the dialog's settings in force.

        Return the names of the other settings that differ, which need a new start.
        """
        running, written = self.session.config, self.read()[0]
        names = ("layout", "capitals") if running.button.scans else RELOADED_KEYS
        condition = {name: getattr(written, name) for name in names}
        config = running.with_comforts_of(written).with_keys(**condition)
        _check_keyboard(config)
        if objection := config.flicker.objection(self.session.refresh_hz):
            raise SpellerError(objection)
        profile = None
        if config.profile_path != running.profile_path:
            profile = last_good_profile(config.profile_path)[0]
            made_for = profile.paradigm if profile else config.paradigm
        else:
            made_for = running.paradigm
        if made_for != config.paradigm:
            raise SpellerError(
                f"{config.profile_path.name} is the profile for paradigm {made_for}: set another "
                f"`profile` in the config for {config.paradigm}."
            )
        self.session.take(config, profile)
        return [name for name, value in written if value != getattr(config, name)]


def _check_keyboard(config: Config) -> None:
    """Raise if no keyboard can be built from the config."""
    try:
        config.keyboard  # noqa: B018 - the session's layout or language may not be the file's
    except ValueError as error:
        raise SpellerError(f"The keyboard cannot hold that: {error}.") from None


def write_config(path: Path, content: bytes) -> None:
    """Replace the file atomically. A link stays a link, and the permissions stay."""
    try:
        target = path.resolve()
        mode = target.stat().st_mode if target.exists() else 0o600
        replace_atomically(target, content)
        target.chmod(mode)
    except OSError as error:
        raise SpellerError(
            f"Cannot write {path} ({error.strerror}), so nothing is changed."
        ) from None

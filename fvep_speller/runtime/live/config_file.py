"""Saves a carer's changes into the config, and hands them to the session."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from fvep_speller.adapters.models.loading import voice_file
from fvep_speller.config.editing import Changes, edited, values_in
from fvep_speller.config.load import config_in, read_config
from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError
from fvep_speller.storage.files import replace_atomically


class Adjustable(Protocol):
    config: Config

    def take(self, config: Config) -> None: ...


@dataclass(frozen=True)
class ConfigFile:
    """Its methods raise SpellerError, and nothing has then changed."""

    path: Path
    session: Adjustable

    def read(self) -> tuple[Config, dict[str, Any]]:
        """The settings as the file has them now, and as they are written there."""
        content = read_config(self.path)
        return config_in(content, self.path), values_in(content)

    def change(self, changes: Changes) -> None:
        content = edited(read_config(self.path), changes)
        config = self.session.config.with_comforts_of(config_in(content, self.path))
        try:
            config.keyboard  # noqa: B018 - the session's layout may no longer be the file's
        except ValueError as error:
            raise SpellerError(f"The keyboard cannot hold that: {error}.") from None
        if "sound.voice" in changes:
            voice_file(config)
        write_config(self.path, content)
        self.session.take(config)


def write_config(path: Path, content: bytes) -> None:
    """A link stays a link, and the file keeps its permissions."""
    try:
        target = path.resolve()
        mode = target.stat().st_mode if target.exists() else 0o600
        replace_atomically(target, content)
        target.chmod(mode)
    except OSError as error:
        raise SpellerError(
            f"Cannot write {path} ({error.strerror}), so nothing is changed."
        ) from None

"""The config as the wizard has it so far."""

from pathlib import Path
from typing import Any

from fvep_speller.config.editing import Changes, edited
from fvep_speller.config.load import config_from, config_in, read_config
from fvep_speller.config.model import Config
from fvep_speller.config.template import commented
from fvep_speller.runtime.live.config_file import write_config


def people() -> Path:
    """Not under Documents, which many computers copy to a cloud."""
    return Path.home() / "fvep-speller"


def known_people() -> list[str]:
    return sorted(x.stem for x in people().glob("*/*.yaml") if x.stem == x.parent.name)


class Draft:
    """Of a file that exists, only what the carer answers otherwise is changed."""

    def __init__(self, path: Path | None, subject: str, scope: str) -> None:
        """Without a `path` it has a folder of the person's own. Raises SpellerError."""
        new = config_from({"subject": subject, "lsl": {"scope": scope}}, "That name will not do")
        self.path = (path or people() / new.subject / f"{new.subject}.yaml").absolute()
        self.is_new = not self.path.exists()
        self._template = edited(commented(new).encode(), {"monitor": "plain"})
        self._changes: dict[str, Any] = {}
        self.config: Config = config_in(self._content(self._changes), self.path)

    def set(self, changes: Changes) -> None:
        """Raises SpellerError if the config would be wrong, and then keeps none of them."""
        together = self._changes | {k: x for k, x in changes.items() if x != self._value(k)}
        self.config, self._changes = config_in(self._content(together), self.path), together

    def changes_the_response(self) -> bool:
        """Whether an answer has made an earlier calibration out of date."""
        return any(name.startswith(("gentle", "eeg.", "paradigm")) for name in self._changes)

    def save(self) -> None:
        write_config(self.path, self._content(self._changes))

    def _content(self, changes: Changes) -> bytes:
        return edited(read_config(self.path) if self.path.exists() else self._template, changes)

    def _value(self, name: str) -> Any:
        value: Any = self.config
        for part in name.split("."):
            value = getattr(value, part)
        return (
            value.model_dump(mode="json", exclude_defaults=True)
            if hasattr(value, "model_dump")
            else value
        )

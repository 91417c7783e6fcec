"""`SUBJECT-keyboard.json`: what the person has set by gaze."""

import dataclasses
import json
from pathlib import Path
from typing import Any

from fvep_speller.core.errors import SpellerError
from fvep_speller.keyboard.preferences import Preferences
from fvep_speller.storage.encodings import WESTERN, decoded
from fvep_speller.storage.files import create_new, replace_atomically

FORMAT = 1
# The names in the file are these, whatever the class may come to call them.
_LISTS, _STEPS = ("phrases", "forgotten", "withdrawn"), ("dwell", "brightness", "volume")


class PreferencesFile:
    def __init__(self, folder: Path, subject: str, code_page: str = WESTERN) -> None:
        self._code_page = code_page
        self.path = folder / f"{subject}-keyboard.json"

    def load(self) -> Preferences:
        """The defaults if there is none. Raises SpellerError if it cannot be understood."""
        try:
            return _preferences(json.loads(decoded(self.path.read_bytes(), self._code_page)))
        except (FileNotFoundError, NotADirectoryError):
            return Preferences()
        except (OSError, ValueError, RecursionError) as error:
            raise SpellerError(
                f"Cannot read {self.path} ({error}), so the person's saved phrases and settings "
                "are left out: mend the file. A copy is kept before it is written again."
            ) from None

    def save(self, preferences: Preferences) -> None:
        """Raises OSError."""
        try:
            self.load()
        except SpellerError:
            content = self.path.read_bytes()
            with create_new(self.path.with_suffix(".unread.json"))[1] as copy:
                copy.write(content)
        stored = {"format": FORMAT} | dataclasses.asdict(preferences)
        replace_atomically(self.path, json.dumps(stored, ensure_ascii=False, indent=1).encode())


def _preferences(stored: Any) -> Preferences:
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise ValueError(f"it is not of format {FORMAT}")
    values: dict[str, Any] = {name: stored.get(name, 0) for name in _STEPS}
    for name in _LISTS:
        texts = stored.get(name, [])
        if not isinstance(texts, list) or not all(isinstance(x, str) for x in texts):
            raise ValueError(f"`{name}` should be a list of texts")
        values[name] = tuple(" ".join(x.splitlines()) for x in texts if x.encode())
    if odd := [name for name in _STEPS if type(values[name]) is not int]:
        raise ValueError(f"`{odd[0]}` should be a whole number")
    return Preferences(**values)

"""What every page of the wizard has.

The config as the wizard has it so far.
"""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PyQt5.QtCore import Qt, QTimer
from PyQt5.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget, QWizardPage

from fvep_speller.config.editing import Changes, edited
from fvep_speller.config.load import config_from, config_in, read_config
from fvep_speller.config.model import Config
from fvep_speller.config.template import commented
from fvep_speller.core.background import in_background
from fvep_speller.core.errors import SpellerError
from fvep_speller.runtime.live.config_file import write_config
from fvep_speller.ui.monitor import theme


def people() -> Path:
    """Not under Documents, which many computers copy to a cloud."""
    return Path.home() / "fvep-speller"


def known_people() -> list[str]:
    return sorted(x.stem for x in people().glob("*/*.yaml") if x.stem == x.parent.name)


class ConfigDraft:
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


POLL_MS = 100


@dataclass
class Answers:
    path: Path | None  # from the command line, as is the scope
    scope: str
    draft: ConfigDraft  # which the first page replaces


class WizardPage(QWizardPage):
    """A page overrides `enter`, `accept` and `leave`. A SpellerError from them is shown."""

    def __init__(self, answers: Answers, title: str, text: str) -> None:
        super().__init__()
        self.answers, self.introduction = answers, theme.paragraph(text)
        self.heading, self.problem = theme.label(title, "heading"), theme.paragraph("", "problem")
        self.problem.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.body, column = QVBoxLayout(), QVBoxLayout(self)
        self.body.setSpacing(10)
        column.setSpacing(10)
        column.addWidget(self.heading)
        column.addWidget(self.introduction)
        column.addLayout(self.body, 1)
        column.addWidget(self.problem)
        self._work: tuple[Future[Any], Callable[[Any], None]] | None = None
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._collect)
        self._actions: list[QPushButton] = []

    @property
    def draft(self) -> ConfigDraft:
        return self.answers.draft

    @property
    def is_busy(self) -> bool:
        return self._work is not None

    def enter(self) -> None:
        """From either side."""

    def accept(self) -> None:
        """On Next."""

    def leave(self) -> None:
        """To either side, and when the wizard closes."""

    def isComplete(self) -> bool:
        return not self.is_busy

    def validatePage(self) -> bool:
        return self.attempt(self.accept)

    def attempt(self, action: Callable[[], None]) -> bool:
        self.problem.clear()
        try:
            action()
        except SpellerError as error:
            self.problem.setText(str(error))
            return False
        finally:
            self.completeChanged.emit()
        return True

    def slot(self, action: Callable[[], None]) -> Callable[..., None]:
        """For a signal to call."""

        def attempt(*_: object) -> None:
            self.attempt(action)

        return attempt

    def button(self, text: str, action: Callable[[], None]) -> QPushButton:
        """It is disabled while the page works."""
        self._actions.append(button := QPushButton(text))
        button.setAutoDefault(False)
        button.clicked.connect(self.slot(action))
        return button

    def add_row(self, *parts: QWidget) -> None:
        """The last takes the room that is left, unless it is a button."""
        row = QHBoxLayout()
        for part in parts:
            row.addWidget(part, part is parts[-1] and not isinstance(part, QPushButton))
        row.addStretch()
        self.body.addLayout(row)

    def work(self, slow: Callable[[], Any], then: Callable[[Any], None]) -> None:
        """`slow` runs beside the window, and `then` takes its result on the window's thread."""
        self._work = (in_background(slow), then)
        self._timer.start(POLL_MS)
        for button in self._actions:
            button.setEnabled(False)

    def _collect(self) -> None:
        if self._work and self._work[0].done():
            (future, then), self._work = self._work, None
            self._timer.stop()
            for button in self._actions:
                button.setEnabled(True)
            self.attempt(lambda: then(future.result()))

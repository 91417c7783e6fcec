"""The base class of the wizard's pages, and the draft of the config that they fill in."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import Any

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget, QWizardPage

from fvep_speller.config.editing import Changes, edited, values_in
from fvep_speller.config.load import config_from, parse_config, read_config
from fvep_speller.config.model import Config
from fvep_speller.config.template import commented
from fvep_speller.core.errors import SpellerError
from fvep_speller.runtime.live.config_file import write_config
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.forms import BackgroundTask
from fvep_speller.ui.monitor.words import CarerButton


def subjects_folder() -> Path:
    """Return the folder that holds a subfolder for each person.

    It is not under Documents, which many computers copy to a cloud.
    """
    return Path.home() / "fvep-speller"


def known_subjects() -> list[str]:
    """Return the names of the people who have a config, `NAME/NAME.yaml`, in that folder."""
    return sorted(x.stem for x in subjects_folder().glob("*/*.yaml") if x.stem == x.parent.name)


class ConfigDraft:
    """A config file with the carer's unsaved changes. `config` is the validated result.

    A new file starts from the commented template. In an existing file, only the settings that the
    carer answers differently are rewritten.
    """

    def __init__(self, path: Path | None, subject: str, scope: str) -> None:
        """Open the draft, in the subject's own folder if `path` is None. May raise SpellerError."""
        new = config_from({"subject": subject, "lsl": {"scope": scope}}, "That name will not do")
        self.path = (path or subjects_folder() / new.subject / f"{new.subject}.yaml").absolute()
        self.is_new = not self.path.exists()
        self._template = edited(commented(new).encode(), {"monitor": "plain"})
        self._changes: dict[str, Any] = {}
        self.config: Config = parse_config(self._content(self._changes), self.path)

    def set(self, changes: Changes) -> None:
        """Apply all the changes, or raise SpellerError and apply none if the result is invalid."""
        merged = self._changes | {k: x for k, x in changes.items() if x != self._value(k)}
        self.config, self._changes = parse_config(self._content(merged), self.path), merged

    def written(self, name: str) -> Any:
        """Return a top-level setting as the file would have it; None if it has none."""
        return values_in(self._content(self._changes)).get(name)

    def outdates_calibration(self) -> bool:
        """Return whether the flicker or the EEG settings changed, which outdates a calibration."""
        return any(name.startswith(("gentle", "eeg.", "paradigm")) for name in self._changes)

    def outdates_fit(self) -> bool:
        """Return whether the screen's width or distance changed, which moves large targets."""
        return any(name in self._changes for name in ("display.width_cm", "display.distance_cm"))

    def save(self) -> None:
        write_config(self.path, self._content(self._changes))

    def _content(self, changes: Changes) -> bytes:
        return edited(read_config(self.path) if self.path.exists() else self._template, changes)

    def _value(self, name: str) -> Any:
        """Return the present value of a setting such as `eeg.stream`. A section is a dict."""
        value = attrgetter(name)(self.config)
        if hasattr(value, "model_dump"):
            return value.model_dump(mode="json", exclude_defaults=True)
        return value


@dataclass
class WizardState:
    """What all pages share: the command line's options and the draft of the config."""

    path: Path | None  # from `--config`
    scope: str  # from `--scope`
    draft: ConfigDraft  # the first page replaces it with the chosen person's


class WizardPage(QWizardPage):
    """A page with a heading, an introduction, a `body` layout and a line for errors.

    Subclasses override `enter`, `accept` and `leave`. A SpellerError from `enter`, `accept`, a
    button or a background task is shown on the page.
    """

    def __init__(self, state: WizardState, title: str, text: str) -> None:
        super().__init__()
        self.state, self.title_text, self.introduction = state, title, theme.paragraph(text)
        self.heading, self.problem = theme.label(title, "heading"), theme.paragraph("", "problem")
        self.problem.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.body, column = QVBoxLayout(), QVBoxLayout(self)
        self.body.setSpacing(10)
        column.setSpacing(10)
        column.addWidget(self.heading)
        column.addWidget(self.introduction)
        column.addLayout(self.body, 1)
        column.addWidget(self.problem)
        self._task = BackgroundTask(self)
        self._buttons: list[QPushButton] = []

    @property
    def draft(self) -> ConfigDraft:
        return self.state.draft

    @property
    def is_busy(self) -> bool:
        return self._task.is_running

    def enter(self) -> None:
        """Prepare the page when it is shown, by Next or by Back."""

    def accept(self) -> None:
        """Store the page's answers when Next is pressed. A SpellerError keeps the page open."""

    def leave(self) -> None:
        """Release what the page holds, on Next, on Back, and when the wizard closes."""

    def isComplete(self) -> bool:
        return not self.is_busy

    def validatePage(self) -> bool:
        return self.attempt(self.accept)

    def attempt(self, action: Callable[[], None]) -> bool:
        """Run `action`, show any SpellerError on the page, and return whether it succeeded."""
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
        """Wrap `action` as a Qt slot that ignores the signal's arguments and shows errors."""

        def attempt(*_: object) -> None:
            self.attempt(action)

        return attempt

    def button(self, text: str, action: Callable[[], None]) -> QPushButton:
        """Return a button that runs `action`, and is disabled while a background task runs."""
        button = CarerButton(text)
        self._buttons.append(button)
        button.setAutoDefault(False)
        button.clicked.connect(self.slot(action))
        return button

    def add_row(self, *parts: QWidget, wide: QWidget | None = None) -> None:
        """Add a row of widgets. `wide` fills its rest: by default the last, unless a button."""
        row, wide = QHBoxLayout(), wide or parts[-1]
        for part in parts:
            stretch = 1 if part is wide and not isinstance(part, QPushButton) else 0
            row.addWidget(part, stretch)
        row.addStretch()
        self.body.addLayout(row)

    def run_task(self, task: Callable[[], Any], on_done: Callable[[Any], None]) -> None:
        """Run `task` on another thread, and then pass its result to `on_done` on Qt's thread."""

        def finish(future: Future[Any]) -> None:
            for button in self._buttons:
                button.setEnabled(True)
            self.attempt(lambda: on_done(future.result()))

        self._task.start(task, finish)
        for button in self._buttons:
            button.setEnabled(False)

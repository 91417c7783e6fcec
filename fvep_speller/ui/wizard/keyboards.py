"""The wizard's choice between `letters`, `large` and `yes-no`, and the config that tries the eyes.

The trial is the calibration of `large`, whose profile serves the other keyboards too.
"""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PyQt5.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from fvep_speller.config.editing import edited
from fvep_speller.config.load import read_config
from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.placement import screen_of
from fvep_speller.decoding.engine.core import serves
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.keyboard.layout import LARGE, LETTERS, YES_NO
from fvep_speller.runtime.live.config_file import write_config
from fvep_speller.storage.encodings import code_page_of
from fvep_speller.storage.keyboard_files import PreferencesFile
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.eyes import FitPanel
from fvep_speller.ui.monitor.words import CarerChoice
from fvep_speller.ui.wizard.page import ConfigDraft
from fvep_speller.ui.wizard.recommendation import SmallKeys, recommend, size_warning

CHOICES = {
    LETTERS: "Small keys: one look a letter",
    LARGE: "Large keys: a few looks a letter",
    YES_NO: "Yes / no: two answers, and HELP",
}
UNTRIED = "The eyes have not been tried yet. The keyboard can also be changed in any session."


class KeyboardChoice(QWidget):
    """Shows what the trial found and the recommendation, which the carer may overrule."""

    def __init__(self) -> None:
        super().__init__()
        self.buttons = {name: CarerChoice(text) for name, text in CHOICES.items()}
        self.reason, self.fit = theme.paragraph(), FitPanel()
        self.warning = theme.paragraph("", "banner")
        self.fit.detail.setStyleSheet("font-size: 11px")
        self.fit.setMinimumHeight(180)
        choices, row, column = QVBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        for button in self.buttons.values():
            choices.addWidget(button)
        choices.addStretch()
        row.addLayout(choices)
        row.addWidget(self.fit, 1)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.reason)
        column.addLayout(row, 1)
        column.addWidget(self.warning)
        self._too_small = ""
        self.buttons[LETTERS].toggled.connect(self._warn)

    @property
    def chosen(self) -> str:
        return next(name for name, button in self.buttons.items() if button.isChecked())

    def offer(self, config: Config, profile: Profile | None, chosen: str = "") -> None:
        """Show the recommendation for the profile's eyes, and select it unless one is `chosen`."""
        eyes = profile.eyes if profile else None
        best = recommend(eyes, SmallKeys.of(config)) if eyes else None
        for name, button in self.buttons.items():
            button.setText(CHOICES[name] + " (recommended)" * bool(best and name == best.keyboard))
        self.reason.setText(best.reason if best else UNTRIED)
        self.fit.show_fit(eyes, screen_of(config.condition.display))
        self._too_small = size_warning(config)
        self.buttons[chosen or (best.keyboard if best else str(config.layout))].setChecked(True)
        self._warn()

    def _warn(self, *_: object) -> None:
        self.warning.setText(self._too_small)
        self.warning.setVisible(bool(self._too_small) and self.buttons[LETTERS].isChecked())


def can_try_eyes(config: Config) -> bool:
    """Return whether the config has one of the three keyboards, and could have each of them."""
    is_by_gaze = config.flicker.can_fit_eyes and not config.button.scans
    return config.layout in tuple(CHOICES) and is_by_gaze


def keyboard_in_use(config: Config) -> str:
    """Return the keyboard that the next session would begin with."""
    try:
        kept = _preferences_file(config).load()
    except SpellerError:  # a session would leave the file out too
        return str(config.layout)
    holds = kept.keyboard in CHOICES and kept.instead_of == config.layout
    return kept.keyboard if holds else str(config.layout)


def use_keyboard(draft: ConfigDraft, name: str, profile: Profile | None) -> None:
    """Save this keyboard in the config, and forget the last change of keyboard in a session."""
    config = draft.config
    if name != config.layout:
        draft.set(_changes(config, name))
    if profile and profile.eyes and not serves(profile, draft.config.condition):
        draft.set(_changes(draft.config, LARGE) | {"layout": name})  # the trial's decoder
    draft.save()
    _forget_change(draft.config)


def write_trial(draft: ConfigDraft) -> Path:
    """Write a copy of the saved config that has `large`, and return its path.

    It lies beside the config, so that its paths hold. A trial that is broken off changes nothing.
    """
    if (in_use := keyboard_in_use(draft.config)) != draft.config.layout:
        use_keyboard(draft, in_use, None)
    path = trial_path(draft)
    _forget_change(draft.config.with_keyboard(LARGE))  # which would take the trial's place too
    write_config(path, edited(read_config(draft.path), _changes(draft.config, LARGE)))
    return path


def trial_path(draft: ConfigDraft) -> Path:
    return draft.path.with_name(f".{draft.path.stem}-trial.yaml")


def _forget_change(config: Config) -> None:
    """Make the next session begin with the config's keyboard."""
    if keyboard_in_use(config) != config.layout:
        file = _preferences_file(config)
        try:
            file.save(replace(file.load(), keyboard="", instead_of=""))
        except OSError as error:
            raise SpellerError(
                f"Cannot write {file.path} ({error.strerror}): check its folder, and try again."
            ) from None


def _preferences_file(config: Config) -> PreferencesFile:
    return PreferencesFile(config.recordings, config.subject, code_page_of(config))


def _changes(config: Config, name: str) -> dict[str, Any]:
    """Return the settings that have to be written for another keyboard."""
    other, changes = config.with_keyboard(name), dict[str, Any](layout=name)
    if (decoder := other.condition.decoder).name != config.decoder.name:
        changes["decoder"] = {"name": decoder.name, **decoder.given}
    if other.calibration != config.calibration:
        changes["calibration"] = other.calibration
    return changes

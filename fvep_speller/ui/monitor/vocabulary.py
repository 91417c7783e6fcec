"""The dialog for the person's boards, recordings and second language, and for other programs."""

import shutil
import sys
from pathlib import Path
from typing import Any

from PyQt5.QtCore import QLocale
from PyQt5.QtWidgets import QComboBox, QFileDialog, QWidget

from fvep_speller.config.boards import SUFFIXES, as_export, read_boards, shrink_keys
from fvep_speller.config.languages import known_languages, language_for
from fvep_speller.config.load import names_boards
from fvep_speller.config.phrases import categories_of, text_of
from fvep_speller.core.errors import UsageError
from fvep_speller.keyboard.layout import LARGE, LETTERS
from fvep_speller.runtime.live.config_file import ConfigFile, write_config
from fvep_speller.storage.keyboard_files import PreferencesFile
from fvep_speller.storage.own_files import SOUND_FILES, banked, copied
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.forms import FormDialog
from fvep_speller.ui.monitor.words import CarerCheckBox, tr
from fvep_speller.ui.translation import LANGUAGES

SMALLER = "These boards make every key smaller, so press Calibrate after you have saved."
KEYSTROKES = "Type into other programs too, from the next start on"


class VocabularyDialog(FormDialog):
    """Edits a running session's config. Only the values that were changed are written."""

    def __init__(self, file: ConfigFile, parent: QWidget | None = None) -> None:
        super().__init__("Boards, voice and languages", parent, self._save)
        self._file, (self._config, self._written) = file, file.read()
        config, layout = self._config, self._written.get("layout")
        self._changes: dict[str, Any] = {}
        in_use = layout if names_boards(layout) else self._written.get("boards")
        self.boards = theme.label(
            Path(in_use).name if isinstance(in_use, str) else "None", "", True
        )
        self.second = language_box([x for x in known_languages() if x != config.language], "None")
        self.second.setCurrentIndex(max(self.second.findData(config.second_language), 0))
        self.carer = language_box(list(LANGUAGES), "As on this computer")
        self.carer.setCurrentIndex(max(self.carer.findData(config.carer_language), 0))
        self.keystrokes = CarerCheckBox(KEYSTROKES)
        self.keystrokes.setChecked(config.keystrokes)
        self.add_row(
            theme.label("Boards from another talker"),
            self.boards,
            self.button("Choose…", self._choose_boards),
            self.button("Remove", lambda: self.use_boards(None)),
            wide=self.boards,
        )
        self.add_row(self.button("Export the phrases as boards…", self._choose_export))
        self.add_row(self.button("Add recordings of their voice…", self._choose_recordings))
        self.body.addWidget(theme.paragraph("Name each file after what it says.", "dim"))
        self.add_row(theme.label("Their second language"), self.second)
        self.add_row(theme.label("Your language"), self.carer)
        self.body.addWidget(self.keystrokes)
        self.body.addStretch()
        self.resize(820, 460)

    def use_boards(self, file: Path | None) -> None:
        """Take a copy of an export, so that it stays when a memory stick is pulled out."""
        try:
            shrinks = file and shrink_keys(read_boards(file))
        except ValueError as error:
            raise UsageError(f"{file} cannot be used: {error}.") from None
        self.result_line.setText(SMALLER if shrinks else "")
        self._changes["boards"] = file and copied(file, self._file.path.parent)
        if names_boards(self._written.get("layout")) or self._config.layout not in (LETTERS, LARGE):
            self._changes["layout"] = LETTERS
        self.boards.setText(file.name if file else "None")

    def add_recordings(self, files: list[Path]) -> None:
        phrases = self._changes.get("phrases", self._written.get("phrases"))
        self._changes["phrases"] = banked(files, self._file.path, phrases, self._config)
        self.result_line.setText(f"Recordings added: {len(files)}.")

    def export(self, target: Path) -> None:
        config = self._config
        lists = {
            group.category or tr("Phrases"): [*map(text_of, group.phrases)]
            for group in categories_of(config.phrases)
        }
        if saved := PreferencesFile(config.recordings, config.subject).load().phrases:
            lists[config.language_data.translated("my phrases")] = [*saved]
        write_config(target := target.with_suffix(".obz"), as_export(lists, config.language))
        self.result_line.setText(f"Saved as {target}.")

    def _choose_boards(self) -> None:
        kinds = f"Open Board Format ({' '.join(f'*{x}' for x in SUFFIXES)})"
        if name := QFileDialog.getOpenFileName(self, "", str(Path.home()), kinds)[0]:
            self.use_boards(Path(name))

    def _choose_export(self) -> None:
        usual = str(Path.home() / f"{self._config.subject}.obz")
        if name := QFileDialog.getSaveFileName(self, "", usual, "Open Board Format (*.obz)")[0]:
            self.export(Path(name))

    def _choose_recordings(self) -> None:
        if names := QFileDialog.getOpenFileNames(self, "", str(Path.home()), SOUND_FILES)[0]:
            self.add_recordings([*map(Path, names)])

    def _save(self) -> None:
        chosen = {
            "second_language": self.second.currentData(),
            "carer_language": self.carer.currentData(),
            "keystrokes": self.keystrokes.isChecked(),
        }
        changes = {name: x for name, x in chosen.items() if x != getattr(self._config, name)}
        if (
            changes.get("keystrokes")
            and shutil.which("xdotool") is None
            and sys.platform == "linux"
        ):
            raise UsageError("Typing into other programs needs xdotool: install it first.")
        if changes := changes | self._changes:
            self._file.change(changes)
        self.accept()


def language_box(codes: list[str], none: str) -> QComboBox:
    """Return a list box of languages by their own names, after an entry for None."""
    box = QComboBox()
    box.addItem(tr(none), None)
    names = {code: language_for(code).name or QLocale(code).nativeLanguageName() for code in codes}
    for code in sorted(codes, key=lambda code: (code not in LANGUAGES, names[code].lower())):
        box.addItem(names[code] or code, code)
    return box

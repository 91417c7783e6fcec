"""The monitor's menu for life at home, with the report by day and the saving of all files."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import partial
from pathlib import Path

from PyQt5.QtCore import Qt, QUrl
from PyQt5.QtGui import QDesktopServices
from PyQt5.QtWidgets import (
    QDialog,
    QFileDialog,
    QHeaderView,
    QMenu,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from fvep_speller.core.errors import SpellerError
from fvep_speller.runtime.live.config_file import ConfigFile
from fvep_speller.session.usage import Usage
from fvep_speller.storage.backup import save_backup
from fvep_speller.storage.files import make_folder
from fvep_speller.storage.keyboard_files import DocumentFiles
from fvep_speller.storage.usage_file import UsageFile
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.forms import FormDialog
from fvep_speller.ui.monitor.room import RoomDialog
from fvep_speller.ui.monitor.vocabulary import VocabularyDialog
from fvep_speller.ui.monitor.words import CarerButton, tr

HEADINGS = ("Day", "Messages", "Words a minute", "Corrections", "Calls for help")
DAYS = (
    "Words a minute leaves out pauses of over 30 s. If it falls or corrections rise over some "
    "days, check the cap and the eyes, and try large keys."
)
SAVED = (
    "This saves their settings, calibration, words, documents, boards and voice recordings. The "
    "set-up restores them on another computer. Keep the file private."
)


class DaysDialog(FormDialog):
    """A table of the person's use, with the latest day first."""

    def __init__(self, file: ConfigFile, parent: QWidget | None = None) -> None:
        super().__init__("Report by day", parent, None)
        config = file.session.config
        try:
            days = UsageFile(config.recordings, config.subject).load()
        except OSError as error:
            raise SpellerError(f"Cannot read {error.filename} ({error.strerror}).") from None
        self.table = table = QTableWidget(len(days), len(HEADINGS))
        table.setHorizontalHeaderLabels([*map(tr, HEADINGS)])
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.verticalHeader().hide()  # type: ignore[union-attr]
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)  # type: ignore[union-attr]
        for row, day in enumerate(sorted(days, reverse=True)):
            for column, text in enumerate(_cells(day, days[day])):
                table.setItem(row, column, item := QTableWidgetItem(text))
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
        self.body.addWidget(table, 1)
        self.body.addWidget(theme.paragraph(DAYS if days else "Nothing has been typed yet.", "dim"))
        self.resize(860, 520)


def _cells(day: date, usage: Usage) -> list[str]:
    speed = "–" if usage.words_a_minute is None else f"{usage.words_a_minute:.1f}"
    corrections = f"{usage.corrections / max(usage.keys, 1):.0%}"
    return [str(day), str(usage.messages), speed, corrections, str(usage.calls)]


class BackupDialog(FormDialog):
    """Saves all that is the person's own into one file."""

    def __init__(self, file: ConfigFile, parent: QWidget | None = None) -> None:
        super().__init__("Save everything", parent, None)
        self._file = file
        self.body.addWidget(theme.paragraph(SAVED))
        self.add_row(self.button("Choose where…", self._choose))
        self.resize(700, 260)

    def save_to(self, target: Path) -> None:
        save = partial(save_backup, self._file.path, target)
        self.run_task(save, lambda _: self.result_line.setText(f"Saved as {target}."))

    def _choose(self) -> None:
        usual = Path.home() / f"{self._file.session.config.subject}-{date.today()}.zip"
        if name := QFileDialog.getSaveFileName(self, "", str(usual), "Zip (*.zip)")[0]:
            self.save_to(Path(name))


class HomeMenu(CarerButton):
    """A button that opens the menu. One of its dialogs is open at a time."""

    def __init__(self, file: ConfigFile) -> None:
        super().__init__("More")
        self._file, self._menu, self.may_change = file, QMenu(self), True
        self.dialog: QDialog | None = None
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMenu(self._menu)
        self._menu.aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        self._menu.clear()
        entries: tuple[tuple[str, Callable[[], None], bool], ...] = (
            ("Report by day", partial(self._open, DaysDialog), True),
            ("Their documents", self._open_documents, True),
            ("Room keys", partial(self._open, RoomDialog), self.may_change),
            ("Boards, voice and languages", partial(self._open, VocabularyDialog), self.may_change),
            ("Save everything", partial(self._open, BackupDialog), True),
        )
        for text, action, is_enabled in entries:
            if entry := self._menu.addAction(tr(text), action):
                entry.setEnabled(is_enabled)

    def _open(self, kind: Callable[[ConfigFile, QWidget | None], QDialog]) -> None:
        if self.dialog:
            self.dialog.close()
        try:
            self.dialog = kind(self._file, self.window())
        except SpellerError as error:
            self.dialog = failed = FormDialog("That cannot be opened", self.window(), None)
            failed.problem.setText(str(error))
        self.dialog.show()

    def _open_documents(self) -> None:
        config = self._file.session.config
        folder = DocumentFiles(config.recordings, config.subject).folder
        with suppress(OSError):
            make_folder(folder)
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(folder))):
            self._open(lambda *_: _notice(f"Their documents are in {folder}.", self.window()))


def _notice(text: str, parent: QWidget | None) -> FormDialog:
    (dialog := FormDialog("Their documents", parent, None)).result_line.setText(text)
    return dialog

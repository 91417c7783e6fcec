"""The dialog in which a carer changes dwell, brightness, speech, phrases and words."""

from typing import Any

from PyQt5.QtWidgets import (
    QComboBox,
    QDialog,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QWidget,
)

from fvep_speller.adapters.models.store import downloaded_voices
from fvep_speller.config.model import Config
from fvep_speller.config.phrases import URGENT_MARK, as_lines, as_written, from_lines
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.shared.gaze import CUED_S
from fvep_speller.keyboard.layout import LARGE, Action
from fvep_speller.runtime.live.config_file import ConfigFile
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.words import CarerButton, CarerCheckBox, tr

TITLE = "fvep-speller settings"
LEAST_DWELL_S = 1.5 * CUED_S  # or glances would count as choices
PHRASES_HINT = (
    f"One to a line. One that begins with {URGENT_MARK} is urgent: it also sounds the alarm. "
    "A line such as [Care] begins a category."
)


class SettingsDialog(QDialog):
    """Edits a running session's config file. Only the values that were changed are written."""

    def __init__(self, file: ConfigFile, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._file, self.problem = file, theme.paragraph("", "problem")
        self.setWindowTitle(TITLE)
        self.setStyleSheet(theme.FORM_STYLE)
        try:
            config, self._written = file.read()
        except SpellerError as error:
            config, self._written = file.session.config, _in_force(file.session.config)
            self.problem.setText(str(error))
        sound, dwell_s = config.sound, getattr(config.decoder.settings, "shortest_s", None)
        shown_s = 1.0 if dwell_s is None else dwell_s
        self.dwell = theme.number(min(shown_s, LEAST_DWELL_S), max(shown_s, 6), 0.1, "s", shown_s)
        self.dwell.setEnabled(dwell_s is not None)
        self.brightness = theme.number(5, 100, 5, "%", 100 * config.display.brightness)
        self.rate = theme.number(50, 200, 10, "%", 100 * sound.rate)
        self.volume = theme.number(5, 100, 5, "%", 100 * sound.volume)
        self.voice = self._voices()
        self._speech = [x for x in sound.speech if x != "groups"]
        self.reads_groups = CarerCheckBox("Read large keys aloud")
        self.reads_groups.setChecked("groups" in sound.speech)
        self.reads_groups.setEnabled(config.flicker.can_fit_eyes)
        self._language = config.language_data
        self.phrases = QPlainTextEdit("\n".join(as_lines(config.phrases, self._language)))
        self.words = QPlainTextEdit("\n".join(config.words))
        has_phrases = (
            config.layout in ("letters", "letters-1.0", LARGE) or "phrases" in self._written
        )
        self.phrases.setEnabled(has_phrases)
        self.words.setEnabled(config.keyboard.key_for(Action.WORD) is not None)
        self.save, cancel = CarerButton("Save"), CarerButton("Cancel")
        self.reload = CarerButton("&Reload the config")
        self.reload.setToolTip("Go on with the paradigm, layout and decoder that the file now has.")
        self.reload.clicked.connect(self._reload)
        self.save.setDefault(True)
        self.save.clicked.connect(self._save)
        cancel.clicked.connect(self.reject)
        self._lay_out(cancel)
        self._opened_with = self._values()

    def _voices(self) -> QComboBox:
        """Return a list box of the available voices, with the config's voice selected."""
        box, own = QComboBox(), (self._written.get("sound") or {}).get("voice")
        box.addItem(tr("The language's usual voice"), None)
        box.addItem(tr("The computer's own voice"), "system")
        configured = [] if own in (None, "system") else [own]
        for name in dict.fromkeys([*downloaded_voices(), *configured]):
            box.addItem(name, name)
        box.setCurrentIndex(max(box.findData(own), 0))
        return box

    def _lay_out(self, cancel: QPushButton) -> None:
        form, buttons, grid = QFormLayout(), QHBoxLayout(), QGridLayout(self)
        form.addRow(theme.label("Dwell"), self.dwell)
        hint = "The shortest look that types a key. Raise it if keys are typed by accident."
        form.addRow(theme.paragraph(hint, "dim"))
        form.addRow(theme.label("Brightness"), self.brightness)
        form.addRow(theme.label("Voice"), self.voice)
        form.addRow(theme.label("Its speed"), self.rate)
        form.addRow(theme.label("Its volume"), self.volume)
        form.addRow(self.reads_groups)
        form.addRow(theme.paragraph("For someone who sees the flicker but not the letters.", "dim"))
        grid.addLayout(form, 0, 0, 3, 1)
        lists = (
            ("Phrases", self.phrases, PHRASES_HINT),
            ("Words", self.words, "Names and words to offer, one to a line."),
        )
        for column, (title, box, hint) in enumerate(lists, 1):
            box.setTabChangesFocus(True)
            for row, part in enumerate((theme.label(title), box, theme.paragraph(hint, "dim"))):
                grid.addWidget(part, row, column)
        buttons.addWidget(self.reload)
        buttons.addStretch(1)
        buttons.addWidget(cancel)
        buttons.addWidget(self.save)
        grid.addWidget(self.problem, 3, 0, 1, 3)
        grid.addLayout(buttons, 4, 0, 1, 3)
        form.setSpacing(12)
        buttons.setSpacing(8)
        grid.setHorizontalSpacing(18)
        grid.setRowStretch(1, 1)
        self.resize(1000, 520)

    def _values(self) -> dict[str, Any]:
        """Return what the fields hold now, by config key."""
        phrases = self.phrases.toPlainText().splitlines()
        words = self.words.toPlainText().splitlines()
        return {
            "decoder.shortest_s": round(self.dwell.value(), 2),
            "display.brightness": self.brightness.value() / 100,
            "sound.voice": self.voice.currentData(),
            "sound.rate": self.rate.value() / 100,
            "sound.volume": self.volume.value() / 100,
            "sound.speech": self._speech + ["groups"] * self.reads_groups.isChecked() or False,
            "phrases": from_lines(phrases, self._written.get("phrases"), self._language),
            "words": [word.strip() for word in words if word.strip()],
        }

    def _reload(self) -> None:
        try:
            later = self._file.reload()
        except SpellerError as error:
            self.problem.setText(str(error))
            return
        if later:
            self.problem.setText(f"Reloaded. These change only at a new start: {', '.join(later)}.")
        else:
            self.accept()

    def _save(self) -> None:
        try:
            if changes := {k: x for k, x in self._values().items() if x != self._opened_with[k]}:
                self._file.change(changes)
        except SpellerError as error:
            self.problem.setText(str(error))
        else:
            self.accept()


def _in_force(config: Config) -> dict[str, Any]:
    """Return a session's voice and phrases as a config has them, for when the file is invalid."""
    written: dict[str, Any] = {"sound": {"voice": config.sound.voice}}
    if "phrases" in config.model_fields_set:
        written["phrases"] = as_written(config.phrases)
    return written

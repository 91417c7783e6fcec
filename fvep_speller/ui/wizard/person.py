"""The wizard's first page, which chooses the person and so the config file."""

from pathlib import Path

from PyQt5.QtCore import QLocale
from PyQt5.QtWidgets import QComboBox, QFileDialog, QFormLayout, QVBoxLayout

from fvep_speller.adapters.acquisition.network import set_scope
from fvep_speller.config.languages import known_languages
from fvep_speller.config.layout import KEYPAD_WITH_HELP
from fvep_speller.config.model import Config
from fvep_speller.config.values import as_file_name
from fvep_speller.core.errors import UsageError
from fvep_speller.storage.backup import restore_backup
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.vocabulary import language_box
from fvep_speller.ui.monitor.words import CarerChoice, use_language
from fvep_speller.ui.translation import LANGUAGES
from fvep_speller.ui.wizard.page import (
    ConfigDraft,
    WizardPage,
    WizardState,
    known_subjects,
    subjects_folder,
)

# The settings for the two purposes that the page offers.
TO_TALK = {"layout": "letters", "paradigm": "fvep", "decoder": "sequential"}
TO_TRY = {"layout": KEYPAD_WITH_HELP, "paradigm": "fvep", "decoder": "ica"}
KEPT = "This person is set up already. Their text and all that you do not change are kept."
RESTORED = "Everything is restored. Go through the next pages, since the screen and sound are new."
GAINS_HELP = "Their keypad gets a HELP key, with which they can call you."
NO_HELP = (
    "Their keyboard has no HELP key, so they could not call you: choose “To talk” or “To try the "
    "method”, or add the key `help` to their layout."
)


class PersonPage(WizardPage):
    """Asks for the person's name and language, and whether they will talk or try the method."""

    def __init__(self, state: WizardState) -> None:
        text = (
            "This takes about half an hour. You need the cap and its amplifier, and a tape measure."
        )
        super().__init__(state, "Who is it for?", text)
        self.name, self.language = QComboBox(), QComboBox()
        self.name.setEditable(True)
        self.name.addItems([] if state.path else known_subjects())
        self.name.setEditText(state.draft.config.subject if state.path else "")
        codes = sorted(known_languages(), key=lambda x: (x not in LANGUAGES, _language_name(x)))
        for code in codes:
            partly = "" if code in LANGUAGES else " (prompts in English)"
            self.language.addItem(_language_name(code) + partly, code)
        self.to_talk = CarerChoice("To talk: letters, word prediction and a voice")
        self.to_try = CarerChoice("To try the method: a keypad of digits, and HELP")
        self.as_before = CarerChoice("As it is set up now")
        self._note, purposes, form = theme.paragraph("", "dim"), QVBoxLayout(), QFormLayout()
        for purpose in (self.as_before, self.to_talk, self.to_try):
            purposes.addWidget(purpose)
        form.setVerticalSpacing(14)
        self.carer = language_box(list(LANGUAGES), "As on this computer")
        self.carer.currentIndexChanged.connect(lambda: use_language(self.carer.currentData()))
        form.addRow(theme.label("Your language"), self.carer)
        form.addRow(theme.label("Name or code"), self.name)
        form.addRow(theme.label("Their language"), self.language)
        form.addRow(theme.label("What for"), purposes)
        self.body.addLayout(form)
        self.body.addWidget(self._note)
        self.body.addStretch()
        if not state.path:
            self.add_row(self.button("Restore from another computer…", self._choose_backup))
        self._show_draft(state.draft if state.path else None)
        self.name.editTextChanged.connect(self._on_name)

    def isComplete(self) -> bool:
        return bool(self.name.currentText().strip())

    def accept(self) -> None:
        try:
            as_file_name(self.name.currentText())
        except ValueError:
            raise UsageError(
                'That name will not do for a folder: keep it short, and without / \\ : * ? " < > |'
            ) from None
        draft = ConfigDraft(self.state.path, self.name.currentText(), self.state.scope)
        if draft.path == self.draft.path:
            draft = self.draft  # with the answers of later pages, if the carer has come back
        changes = {"subject": self.name.currentText().strip()} if self.state.path else {}
        changes["language"] = self.language.currentData()
        changes["carer_language"] = self.carer.currentData()
        if self.to_talk.isChecked():
            changes |= TO_TALK
        elif self.to_try.isChecked():
            changes |= TO_TRY
        elif _can_gain_help(draft.config):
            changes["layout"] = KEYPAD_WITH_HELP
        elif not _can_call(draft.config):
            raise UsageError(NO_HELP)
        draft.set(changes)
        set_scope(draft.config.lsl.scope)
        self.state.draft = draft

    def restore(self, file: Path) -> None:
        """Unpack what “Save everything” wrote, and go on with that person."""
        name = restore_backup(file, subjects_folder()).stem
        self.name.addItem(name)
        self.name.setEditText("")  # so that the same name counts as a change
        self.name.setEditText(name)
        self._note.setText(RESTORED)

    def _choose_backup(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "", str(Path.home()), "Zip (*.zip)")[0]:
            self.restore(Path(name))

    def _on_name(self, name: str) -> None:
        """Show a known person's settings as their name is typed, and the defaults for another."""
        self.problem.clear()
        if not self.state.path and name.strip() in known_subjects():
            self.attempt(lambda: self._show_draft(ConfigDraft(None, name, self.state.scope)))
        elif not self.state.path and not self.as_before.isHidden():
            self._show_draft(None)
        self.completeChanged.emit()

    def _show_draft(self, draft: ConfigDraft | None) -> None:
        """Show the language of an existing config, or else the defaults for a new person."""
        exists = draft is not None and not draft.is_new
        system_code = QLocale.system().name().partition("_")[0]
        code = system_code if system_code in known_languages() else "en"
        if draft and exists:
            code = draft.config.language
            if draft.config.carer_language:
                self.carer.setCurrentIndex(self.carer.findData(draft.config.carer_language))
        if self.language.findData(code) < 0:
            self.language.addItem(code, code)
        self.language.setCurrentIndex(self.language.findData(code))
        self.as_before.setVisible(exists)
        (self.as_before if exists else self.to_talk).setChecked(True)
        self._note.setText(_note_on(draft.config) if draft and exists else "")


def _can_call(config: Config) -> bool:
    return any(key.calls for key in config.keyboard.keys.values())


def _can_gain_help(config: Config) -> bool:
    """Return whether it has the keypad, and one more key would leave the others' flicker alone."""
    return config.layout == "keypad" and not (config.flicker.needs_fixed_count or config.code_file)


def _note_on(config: Config) -> str:
    """Return what the carer is told of a config that exists."""
    if _can_gain_help(config):
        return f"{KEPT} {GAINS_HELP}"
    return f"{KEPT} {config.keyboard.help_warning}".strip()


def _language_name(code: str) -> str:
    """Return the English name of a language, or its code if Qt does not know it."""
    language = QLocale(code).language()
    return code if language == QLocale.Language.C else QLocale.languageToString(language)

"""Who it is for."""

from PyQt5.QtCore import QLocale
from PyQt5.QtWidgets import QComboBox, QFormLayout, QRadioButton, QVBoxLayout

from fvep_speller.adapters.acquisition.network import set_scope
from fvep_speller.config.languages import known_languages
from fvep_speller.config.values import as_file_name
from fvep_speller.core.errors import UsageError
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.wizard.page import Answers, ConfigDraft, WizardPage, known_people

TO_TALK = {"layout": "letters", "paradigm": "fvep", "decoder": "sequential"}
TO_TRY = {"layout": "keypad", "paradigm": "fvep", "decoder": "ica"}
COMPLETE = ("en", "de", "es", "fr")


class PersonPage(WizardPage):
    def __init__(self, answers: Answers) -> None:
        text = (
            "This takes about half an hour. You need the cap and its amplifier, and a tape measure."
        )
        super().__init__(answers, "Who is it for?", text)
        self.name, self.language = QComboBox(), QComboBox()
        self.name.setEditable(True)
        self.name.addItems([] if answers.path else known_people())
        self.name.setEditText(answers.draft.config.subject if answers.path else "")
        for code in sorted(known_languages(), key=lambda x: (x not in COMPLETE, _name_of(x))):
            partly = "" if code in COMPLETE else " (prompts in English)"
            self.language.addItem(_name_of(code) + partly, code)
        self.to_talk = QRadioButton("To talk: letters, word prediction and a voice")
        self.to_try = QRadioButton("To try the method: a keypad of digits")
        self.as_before = QRadioButton("As it is set up now")
        self._file, purposes, form = theme.paragraph("", "dim"), QVBoxLayout(), QFormLayout()
        for purpose in (self.as_before, self.to_talk, self.to_try):
            purposes.addWidget(purpose)
        form.setVerticalSpacing(14)
        form.addRow("Name or code", self.name)
        form.addRow("Their language", self.language)
        form.addRow("What for", purposes)
        self.body.addLayout(form)
        self.body.addWidget(self._file)
        self.body.addStretch()
        self._show(answers.draft if answers.path else None)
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
        draft = ConfigDraft(self.answers.path, self.name.currentText(), self.answers.scope)
        if draft.path == self.draft.path:
            draft = self.draft  # with the answers of later pages, if the carer has come back
        purpose = TO_TALK if self.to_talk.isChecked() else TO_TRY if self.to_try.isChecked() else {}
        name = {"subject": self.name.currentText().strip()} if self.answers.path else {}
        draft.set(name | {"language": self.language.currentData()} | purpose)
        set_scope(draft.config.lsl.scope)
        self.answers.draft = draft

    def _on_name(self, name: str) -> None:
        self.problem.clear()
        if not self.answers.path and name.strip() in known_people():
            self.attempt(lambda: self._show(ConfigDraft(None, name, self.answers.scope)))
        elif not self.answers.path and not self.as_before.isHidden():
            self._show(None)
        self.completeChanged.emit()

    def _show(self, draft: ConfigDraft | None) -> None:
        exists = draft is not None and not draft.is_new
        usual = QLocale.system().name().partition("_")[0]
        code = (
            draft.config.language
            if draft and exists
            else usual
            if usual in known_languages()
            else "en"
        )
        if self.language.findData(code) < 0:
            self.language.addItem(code, code)
        self.language.setCurrentIndex(self.language.findData(code))
        self.as_before.setVisible(exists)
        (self.as_before if exists else self.to_talk).setChecked(True)
        kept = "This person is set up already. Their text and all that you do not change are kept."
        self._file.setText(kept * exists)


def _name_of(code: str) -> str:
    locale = QLocale(code)
    return (
        code
        if locale.language() == QLocale.Language.C
        else QLocale.languageToString(locale.language())
    )

"""The flicker warning. No later page can be reached without accepting it."""

from PyQt5.QtWidgets import QCheckBox

from fvep_speller.session.notices import EPILEPSY
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.wizard.page import Answers, WizardPage

ADVICE = (
    "Do not go on if the person has photosensitive epilepsy, and ask their doctor if in doubt. "
    "Stay with them: they cannot press a key. Esc stops the flicker at once.\n\n"
    "This is research software, not a medical device. Keep another way to call for help."
)


class WarningPage(WizardPage):
    def __init__(self, answers: Answers) -> None:
        super().__init__(answers, "Flashing light", "From the next step on, the keys flicker.")
        warning = theme.Advice()
        warning.say(EPILEPSY, is_well=False)
        self.gentle = QCheckBox(
            "Gentler flicker: at most three flashes a second, and slower typing"
        )
        self.accepted = QCheckBox("We have read this, and the person agrees to go on")
        self.accepted.toggled.connect(self.completeChanged)
        for part in (warning, theme.paragraph(ADVICE), self.gentle, self.accepted):
            self.body.addWidget(part)
        self.body.addStretch()

    def enter(self) -> None:
        config = self.draft.config
        self.accepted.setChecked(False)
        self.gentle.setChecked(config.gentle)
        self.gentle.setVisible(config.paradigm == "fvep" or config.code == "burst")

    def isComplete(self) -> bool:
        return self.accepted.isChecked()

    def accept(self) -> None:
        self.draft.set({"gentle": self.gentle.isChecked()})
        self.draft.save()

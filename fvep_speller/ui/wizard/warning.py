"""The wizard's page that warns of photosensitive epilepsy before anything flickers."""

from fvep_speller.session.notices import EPILEPSY
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.words import CarerCheckBox
from fvep_speller.ui.wizard.page import WizardPage, WizardState

ADVICE = (
    "Do not go on if the person has photosensitive epilepsy, and ask their doctor if in doubt. "
    "Stay with them: they cannot press a key. Esc stops the flicker at once.\n\n"
    "This is research software, not a medical device. Keep another way to call for help."
)


class WarningPage(WizardPage):
    """Offers gentler flicker, and blocks the later pages until the warning is accepted.

    Next saves the config, since the following pages run sessions that read the file.
    """

    def __init__(self, state: WizardState) -> None:
        super().__init__(state, "Flashing light", "From the next step on, the keys flicker.")
        warning = theme.AdviceBanner()
        warning.show_advice(EPILEPSY, is_good=False)
        self.gentle = CarerCheckBox(
            "Gentler flicker: at most three flashes a second, and slower typing"
        )
        self.accepted = CarerCheckBox("We have read this, and the person agrees to go on")
        self.accepted.toggled.connect(self.completeChanged)
        for part in (warning, theme.paragraph(ADVICE), self.gentle, self.accepted):
            self.body.addWidget(part)
        self.body.addStretch()

    def enter(self) -> None:
        config = self.draft.config
        self.accepted.setChecked(False)
        self.gentle.setChecked(config.gentle)
        self.gentle.setVisible(config.flicker.can_be_gentle)

    def isComplete(self) -> bool:
        return self.accepted.isChecked()

    def accept(self) -> None:
        self.draft.set({"gentle": self.gentle.isChecked()})
        self.draft.save()

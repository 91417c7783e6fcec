"""The wizard's page for the screen on which the keyboard will be shown."""

from PyQt5.QtCore import Qt, QTimer
from PyQt5.QtWidgets import QApplication, QComboBox, QFormLayout, QPlainTextEdit

from fvep_speller.offline.analysis.checkup import Finding, Grade
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.words import tr
from fvep_speller.ui.preparation.checks import check_screen
from fvep_speller.ui.wizard.page import WizardPage, WizardState
from fvep_speller.ui.wizard.recommendation import size_warning

TEST_S = 4.0  # the length of the timing test
SIGN_MS = 2000  # how long a sign marks the chosen screen


class ScreenPage(WizardPage):
    """Asks for the screen, its width and the viewing distance, and can test its timing."""

    def __init__(self, state: WizardState) -> None:
        text = "Place it about 60 cm from the eyes, and dim the room. Glasses stay on."
        super().__init__(state, "The person's screen", text)
        self.screens, self.findings = QComboBox(), QPlainTextEdit()
        self.width_cm = theme.number(10, 1000, 0.5, "cm", 53)
        self.distance_cm = theme.number(10, 1000, 1, "cm", 60)
        self.width_cm.setDecimals(1)
        self.too_small = theme.paragraph("", "banner")
        for box in (self.width_cm, self.distance_cm):
            box.valueChanged.connect(self._warn)  # `slot` would reformat the number being typed
        self.test = self.button("Test the screen", self._test)
        self._sign = theme.label("The keyboard will be here", "heading")
        self._sign.setWindowFlags(Qt.WindowType.ToolTip)
        self._sign.setStyleSheet(
            f"{theme.FORM_STYLE} QLabel {{ background: #1f7a48; padding: 60px }}"
        )
        self.findings.setReadOnly(True)
        self.findings.setPlaceholderText(
            "The test shows dark keys for a few seconds. Nothing flickers."
        )
        form = QFormLayout()
        form.addRow(theme.label("Screen"), self.screens)
        form.addRow(theme.label("Width of its picture, measured"), self.width_cm)
        form.addRow(theme.label("Distance from the eyes"), self.distance_cm)
        self.body.addLayout(form)
        self.body.addWidget(self.too_small)
        self.add_row(self.button("Show which one it is", self._identify_screen), self.test)
        self.body.addWidget(self.findings, 1)

    def enter(self) -> None:
        display = self.draft.config.display
        self.screens.clear()
        for number, screen in enumerate(QApplication.screens()):
            size = screen.size() * screen.devicePixelRatio()
            self.screens.addItem(
                f"{screen.model() or screen.name()}, {size.width()} × {size.height()}", number
            )
        if self.screens.findData(display.screen) < 0:
            self.screens.addItem("The one from before, which is not plugged in", display.screen)
        self.screens.setCurrentIndex(self.screens.findData(display.screen))
        self.width_cm.setValue(display.width_cm)
        self.distance_cm.setValue(display.distance_cm)
        self._warn()

    def accept(self) -> None:
        changes = {
            "display.screen": self.screens.currentData(),
            "display.width_cm": self.width_cm.value(),
            "display.distance_cm": self.distance_cm.value(),
        }
        self.draft.set(changes)

    def _warn(self, *_: object) -> None:
        """Say so if the width and the distance, as they are entered, make the keys too small."""
        config = self.draft.config
        sizes = {"width_cm": self.width_cm.value(), "distance_cm": self.distance_cm.value()}
        display = config.display.model_copy(update=sizes)
        self.too_small.setText(size_warning(config.model_copy(update={"display": display})))
        self.too_small.setVisible(bool(self.too_small.text()))

    def _identify_screen(self) -> None:
        """Show a sign for a moment on the chosen screen, if that is plugged in."""
        screens, number = QApplication.screens(), self.screens.currentData()
        if number < len(screens):
            self._sign.adjustSize()
            self._sign.move(screens[number].geometry().center() - self._sign.rect().center())
            self._sign.show()
            QTimer.singleShot(SIGN_MS, self._sign.hide)

    def _test(self) -> None:
        self.accept()
        config = self.draft.config
        self.findings.setPlainText(tr("Testing…"))
        self.run_task(lambda: list(check_screen(config, TEST_S)), self._show_findings)

    def _show_findings(self, findings: list[Finding]) -> None:
        marks = {Grade.FAIL: "✗", Grade.NOTE: "!", Grade.OK: "✓"}
        lines = [tr("The keyboard works on this screen, so you can go on. The details:"), ""]
        for grade, mark in marks.items():
            lines += [f"{mark}  {x.text}" for x in findings if x.grade is grade]
        # "Untimed" is the researcher's word, which the terminal and the recordings have.
        text = "\n".join(lines).replace("this run is untimed", "their times are less exact")
        self.findings.setPlainText(text)

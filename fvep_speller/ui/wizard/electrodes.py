"""The live picture of the electrodes' contact."""

from PyQt5.QtWidgets import QLineEdit

from fvep_speller.adapters.acquisition.bridge import Bridge
from fvep_speller.core.electrodes import standard_name
from fvep_speller.core.errors import UsageError
from fvep_speller.runtime.live.probe import Probe
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.waiting import ElectrodePicture
from fvep_speller.ui.preparation.streams import has_occipital, labels_in
from fvep_speller.ui.wizard.page import Answers, Page

UNNAMED = (
    "The amplifier names no electrode at the back of the head. Put some at Oz, O1 and O2, and "
    "write the places below in the order of its sockets."
)


class ElectrodesPage(Page):
    def __init__(self, answers: Answers) -> None:
        text = "Put the cap on. Those at the back of the head matter most: make them green. "
        text += "Any other colour means poor contact, or a loose lead."
        super().__init__(answers, "The electrodes", text)
        self.picture, self.labels = ElectrodePicture(), QLineEdit()
        self._bridge: Bridge | None = None
        self._unnamed = theme.paragraph(UNNAMED)
        self.labels.setPlaceholderText("in order, as in Oz O1 O2, or by number, as in 7=O1 8=O2")
        self.labels.textEdited.connect(self.slot(self._name_channels))
        self.picture.stepped.connect(self._on_step)
        self.body.addWidget(self.picture, 1)
        self.body.addWidget(self._unnamed)
        self.add_row(theme.label("Their places, if the picture has them wrong"), self.labels)

    def enter(self) -> None:
        config = self.draft.config
        self._unnamed.hide()
        self.labels.setText(" ".join(f"{old}={new}" for old, new in config.eeg.labels.items()))
        self._bridge = Bridge(config)
        self.picture.probe = Probe(config, self._bridge)

    def leave(self) -> None:
        self.picture.probe = None
        if self._bridge:
            self._bridge.close()

    def isComplete(self) -> bool:
        """Poor contact can be mended later, but a wrong amplifier or wrong names cannot."""
        return bool(self.picture.probe and self.picture.probe.fits and not self.problem.text())

    def _name_channels(self) -> None:
        labels = labels_in(self.labels.text())
        if odd := [x for x in labels.values() if not (standard_name(x) or "eog" in x.lower())]:
            raise UsageError(
                f"“{odd[0]}” is no place. Use the names on the cap, such as Oz or PO7."
            )
        self.draft.set({"eeg.labels": labels})
        if self.picture.probe:
            self.picture.probe.use(self.draft.config)

    def _on_step(self) -> None:
        amplifier = self.picture.probe and self.picture.probe.amplifier
        self._unnamed.setVisible(bool(amplifier and not has_occipital(amplifier.stream)))
        self.completeChanged.emit()

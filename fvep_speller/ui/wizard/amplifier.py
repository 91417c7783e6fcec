"""The wizard's pages for choosing the amplifier, and for checking the electrodes' contact."""

import contextlib
from typing import Any

from PyQt5.QtCore import Qt, QTimer
from PyQt5.QtWidgets import (
    QComboBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
)

from fvep_speller.adapters.acquisition.amplifier import Finder
from fvep_speller.adapters.acquisition.board import boards, facts_of
from fvep_speller.adapters.acquisition.bridge import Bridge
from fvep_speller.core.electrodes import standard_name
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.preprocessing.description import eeg_candidates
from fvep_speller.runtime.live.device_check import Probe
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.waiting import ElectrodePicture
from fvep_speller.ui.monitor.words import CarerChoice
from fvep_speller.ui.preparation.streams import (
    address_of_board,
    has_occipital,
    labels_in,
    name_in_config,
    serial_ports,
)
from fvep_speller.ui.wizard.page import WizardPage, WizardState

REFRESH_MS = 400  # between updates of the list of streams
BOARD_WAIT_S = 60  # Bluetooth is slow to connect
# The boards that are listed first, by BrainFlow's name.
COMMON_BOARDS = {
    "cyton": "OpenBCI Cyton",
    "cyton_daisy": "OpenBCI Cyton with Daisy",
    "ganglion": "OpenBCI Ganglion, with its dongle",
    "ganglion_native": "OpenBCI Ganglion, over Bluetooth",
    "unicorn": "g.tec Unicorn",
    "brainbit": "BrainBit",
    "synthetic": "BrainFlow's made-up signal, for a trial",
}
NO_OCCIPITAL = (
    "The amplifier names no electrode at the back of the head. Put some at Oz, O1 and O2, and "
    "write the places below in the order of its sockets."
)
# The role under which a list item keeps its stream's name for the config.
_NAME_ROLE = Qt.ItemDataRole.UserRole


class AmplifierPage(WizardPage):
    """Offers the LSL streams that are found, and the boards that BrainFlow can read directly."""

    def __init__(self, state: WizardState) -> None:
        super().__init__(state, "Which amplifier?", "Switch the amplifier on now.")
        self.by_stream = CarerChoice("It has a program of its own, which sends an LSL stream")
        self.by_board = CarerChoice("The speller is to read it directly")
        self.streams, self.boards, self.address = QListWidget(), QComboBox(), QComboBox()
        self.address.setEditable(True)
        self._hint, self._listed = theme.paragraph("", "dim"), dict[str, int]()
        self._finder: Finder | None = None
        known: dict[str, int] = {}
        with contextlib.suppress(SpellerError):
            known = boards()
        for name in dict.fromkeys([*COMMON_BOARDS, *sorted(known)]):
            if name in known and facts_of(name).get("eeg_channels"):
                self.boards.addItem(COMMON_BOARDS.get(name, name.replace("_", " ").title()), name)
        form = QFormLayout()
        form.addRow(theme.label("Amplifier"), self.boards)
        form.addRow(theme.label("Port or address"), self.address)
        advice = "Leave it empty for most Bluetooth amplifiers. Close the maker's own program."
        if not known:
            advice = "This needs BrainFlow, which is not installed."
        form.addRow("", theme.paragraph(advice, "dim"))
        for part in (self.by_stream, self.streams, self._hint, self.by_board):
            self.body.addWidget(part)
        self.body.addLayout(form)
        self.by_board.setEnabled(bool(known))
        self.by_stream.toggled.connect(self._on_choice)
        self.streams.itemSelectionChanged.connect(self.completeChanged)
        self._refresh_timer = QTimer(self)
        self._refresh_timer.timeout.connect(self._list_streams)

    def enter(self) -> None:
        self._finder, board = self._finder or Finder(), self.draft.config.eeg.board
        self.address.clear()
        self.address.addItems(serial_ports())
        self.address.setEditText("")
        if board:
            if self.boards.findData(board.name) < 0:
                self.boards.addItem(board.name.replace("_", " "), board.name)
            self.boards.setCurrentIndex(self.boards.findData(board.name))
            self.address.setEditText(board.address)
        (self.by_board if board else self.by_stream).setChecked(True)
        self._on_choice()
        self._list_streams()
        self._refresh_timer.start(REFRESH_MS)

    def leave(self) -> None:
        self._refresh_timer.stop()

    def isComplete(self) -> bool:
        return self.by_board.isChecked() or bool(self.streams.selectedItems())

    def accept(self) -> None:
        eeg, address = self.draft.config.eeg, self.address.currentText().strip()
        changes: dict[str, Any]
        if self.by_stream.isChecked():
            stream = self.streams.selectedItems()[0].data(_NAME_ROLE)
            changes = {"eeg.board": None, "eeg.stream": stream}
            is_other = bool(eeg.board) or stream != eeg.stream
        else:
            name = self.boards.currentData()
            if eeg.board and (eeg.board.name, eeg.board.address) == (name, address):
                return
            board = {"name": name} | address_of_board(address)
            changes = {"eeg.board": board, "eeg.stream": None, "eeg.wait_s": BOARD_WAIT_S}
            is_other = not eeg.board or eeg.board.name != name
        # The names of one amplifier's channels would be wrong for another's.
        if is_other and eeg.wanted:
            changes["eeg.labels"] = {}
        self.draft.set(changes)

    def _on_choice(self) -> None:
        self.streams.setEnabled(self.by_stream.isChecked())
        for part in (self.boards, self.address):
            part.setEnabled(not self.by_stream.isChecked())
        self.completeChanged.emit()

    def _list_streams(self) -> None:
        """Update the list of streams. Keep the selection, or select the only likely EEG stream."""
        assert self._finder
        found = [x.header for x in self._finder.listed() if not x.header.is_text]
        listed = {name_in_config(x, found): x.channels for x in found}
        none = "None is found yet: start that program, and switch on its LSL stream."
        self._hint.setText("" if found else none)
        if listed == self._listed:
            return
        chosen = [item.data(_NAME_ROLE) for item in self.streams.selectedItems()]
        wanted = self.draft.config.eeg.stream
        likely = [name_in_config(found[i], found) for i in eeg_candidates(found, wanted)]
        self._listed = listed
        self.streams.clear()
        for name, channels in listed.items():
            self.streams.addItem(item := QListWidgetItem(f"{name}, with {channels} channels"))
            item.setData(_NAME_ROLE, name)
            item.setSelected([name] == (chosen or likely))


class ElectrodesPage(WizardPage):
    """Shows each electrode's contact live, and lets the carer give the channels 10-20 names."""

    def __init__(self, state: WizardState) -> None:
        text = "Put the cap on. Those at the back of the head matter most: make them green. "
        text += "Any other colour means poor contact, or a loose lead."
        super().__init__(state, "The electrodes", text)
        self.picture, self.labels = ElectrodePicture(), QLineEdit()
        self._bridge: Bridge | None = None
        self._no_occipital = theme.paragraph(NO_OCCIPITAL)
        self.labels.setPlaceholderText("in order, as in Oz O1 O2, or by number, as in 7=O1 8=O2")
        self.labels.textEdited.connect(self.slot(self._name_channels))
        self.picture.stepped.connect(self._on_step)
        self.body.addWidget(self.picture, 1)
        self.body.addWidget(self._no_occipital)
        self.add_row(theme.label("Their places, if the picture has them wrong"), self.labels)

    def enter(self) -> None:
        config = self.draft.config
        self._no_occipital.hide()
        self.labels.setText(" ".join(f"{old}={new}" for old, new in config.eeg.labels.items()))
        self._bridge = Bridge(config)
        self.picture.probe = Probe(config, self._bridge)

    def leave(self) -> None:
        self.picture.probe = None
        if self._bridge:
            self._bridge.close()

    def isComplete(self) -> bool:
        """Allow Next once the channels suit the decoder. Poor contact can be mended later."""
        return bool(self.picture.probe and self.picture.probe.fits and not self.problem.text())

    def _name_channels(self) -> None:
        labels = labels_in(self.labels.text())
        if unknown := [x for x in labels.values() if not (standard_name(x) or "eog" in x.lower())]:
            raise UsageError(
                f"“{unknown[0]}” is no place. Use the names on the cap, such as Oz or PO7."
            )
        self.draft.set({"eeg.labels": labels})
        if self.picture.probe:
            self.picture.probe.use(self.draft.config)

    def _on_step(self) -> None:
        amplifier = self.picture.probe and self.picture.probe.amplifier
        self._no_occipital.setVisible(bool(amplifier and not has_occipital(amplifier.stream)))
        self.completeChanged.emit()

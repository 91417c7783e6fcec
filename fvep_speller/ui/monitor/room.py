"""The dialog in which a carer sets up the person's room keys."""

import shlex
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from PyQt5.QtWidgets import QComboBox, QFormLayout, QGridLayout, QLineEdit, QScrollArea, QWidget

from fvep_speller.adapters.output.room import entities
from fvep_speller.adapters.output.web import RequestError
from fvep_speller.config.room import CONFIRMED, MOST_ROOM_KEYS, RoomKey, RoomSection
from fvep_speller.config.values import as_address
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.runtime.live.config_file import ConfigFile, write_config
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.forms import FormDialog
from fvep_speller.ui.monitor.words import CarerCheckBox, tr

ADVICE = (
    "The person finds these keys under “more”, and then “room”. Each works a device of Home "
    "Assistant, or runs a program. A bed or a door should ask first."
)
HEADINGS = ("On the key", "Device", "Action", "Or a program", "Ask first")
# The services that are offered for each kind of device, the usual one first.
SERVICES = {
    "cover": ("toggle", "open_cover", "close_cover", "stop_cover"),
    "lock": ("unlock", "lock"),
    "button": ("press",),
    "scene": ("turn_on",),
    "script": ("turn_on",),
    **dict.fromkeys(
        ("light", "switch", "fan", "media_player", "input_boolean"),
        ("toggle", "turn_on", "turn_off"),
    ),
}


class _KeyRow:
    """The fields of one room key. It is left out if all are empty."""

    def __init__(self, key: RoomKey | None, written: Any) -> None:
        self.label, self.entity, self.service = QLineEdit(), QComboBox(), QComboBox()
        self.command, self.confirm = QLineEdit(), CarerCheckBox()
        for box in (self.entity, self.service):
            box.setEditable(True)
        self.entity.editTextChanged.connect(self._offer_services)
        if key:
            self.label.setText(key.label)
            self.entity.setEditText(key.entity)
            self.service.setEditText(key.service)
            command = written.get("command") or ""  # as it is written, and not made absolute
            self.command.setText(command if isinstance(command, str) else shlex.join(command))
            self.confirm.setChecked(key.is_confirmed)
        self.fields = (self.label, self.entity, self.service, self.command, self.confirm)

    @property
    def value(self) -> dict[str, Any]:
        texts = {
            "label": self.label.text(),
            "entity": self.entity.currentText(),
            "service": self.service.currentText(),
            "command": self.command.text(),
        }
        given: dict[str, Any] = {name: text.strip() for name, text in texts.items() if text.strip()}
        if given and set(given) not in ({"label", "command"}, {"label", "entity", "service"}):
            raise UsageError(
                "Each key needs a name, and a device with its action or else a program."
            )
        return given and given | {"confirm": self.confirm.isChecked()}

    def offer(self, devices: list[str]) -> None:
        chosen = self.entity.currentText()
        self.entity.blockSignals(True)
        self.entity.clear()
        self.entity.addItems(devices)
        self.entity.setEditText(chosen)
        self.entity.blockSignals(False)

    def _offer_services(self, entity: str) -> None:
        domain = entity.partition(".")[0]
        if not self.service.currentText().startswith(f"{domain}."):
            self.service.clear()
            self.service.addItems([f"{domain}.{x}" for x in SERVICES.get(domain, ())])
            self.confirm.setChecked(self.confirm.isChecked() or domain in CONFIRMED)


class RoomDialog(FormDialog):
    """Edits `room` in a running session's config. The token goes into a file of its own."""

    def __init__(self, file: ConfigFile, parent: QWidget | None = None) -> None:
        super().__init__("Room keys", parent, self._save)
        self._file, (config, written) = file, file.read()
        self._room, self._written = config.room, written.get("room") or {}
        self._token_name = self._written.get("token_file") or f"{config.subject}.token"
        self.url, self.token = QLineEdit(config.room.url), QLineEdit()
        self.url.setPlaceholderText("http://homeassistant.local:8123")
        self.token.setEchoMode(QLineEdit.EchoMode.Password)
        has_token = config.room.token_file and config.room.token_file.exists()
        self.token.setPlaceholderText(tr("It is saved already." if has_token else ""))
        form, table = QFormLayout(), QWidget()
        form.addRow(theme.label("Home Assistant's address"), self.url)
        form.addRow(theme.label("Its long-lived access token"), self.token)
        self._grid, self.rows = QGridLayout(table), list[_KeyRow]()
        for column, heading in enumerate(HEADINGS):
            self._grid.addWidget(theme.label(heading, "dim"), 0, column)
            self._grid.setColumnStretch(column, (2, 3, 3, 3, 0)[column])
        self._grid.setRowStretch(MOST_ROOM_KEYS + 1, 1)
        self._devices: list[str] = []
        for key, as_written in zip(config.room.keys, self._written.get("keys") or (), strict=True):
            self._add_key(key, as_written)
        if len(self.rows) < MOST_ROOM_KEYS:
            self._add_key()
        scrolled = QScrollArea()
        scrolled.setWidget(table)
        scrolled.setWidgetResizable(True)
        self.body.addWidget(theme.paragraph(ADVICE, "dim"))
        self.body.addLayout(form)
        self.add_row(
            self.button("Find the devices", self._find), self.button("Add a key", self._add_key)
        )
        self.body.addWidget(scrolled, 1)
        self.body.addWidget(theme.paragraph("To remove a key, erase its fields.", "dim"))
        self.resize(1100, 600)

    def _add_key(self, key: RoomKey | None = None, written: Any = None) -> None:
        if len(self.rows) >= MOST_ROOM_KEYS:
            raise UsageError(f"There is room for {MOST_ROOM_KEYS} keys.")
        self.rows.append(row := _KeyRow(key, written))
        row.offer(self._devices)
        for column, (field, name) in enumerate(zip(row.fields, HEADINGS, strict=True)):
            field.setAccessibleName(tr(name))
            self._grid.addWidget(field, len(self.rows), column)

    def _find(self) -> None:
        try:
            url = as_address(self.url.text())
        except ValueError as error:
            raise UsageError(f"That address will not do: {error}.") from None
        if not url:
            raise UsageError("Fill in Home Assistant's address first.")

        def show(found: list[str]) -> None:
            self._devices = sorted(x for x in found if x.partition(".")[0] in SERVICES)
            for row in self.rows:
                row.offer(self._devices)
            self.result_line.setText(f"Devices found: {len(self._devices)}.")

        self.run_task(partial(_devices, url, self.token.text(), self._room.token_file), show)

    def _save(self) -> None:
        keys, token = [row.value for row in self.rows if row.value], self.token.text().strip()
        changes: dict[str, Any] = {"room.url": self.url.text().strip() or None, "room.keys": keys}
        if token:
            changes["room.token_file"] = self._token_name
        elif any("service" in key for key in keys) and not self._room.token_file:
            raise UsageError("Fill in Home Assistant's address and token first.")
        self._file.change(changes)
        if token and (path := self._file.read()[0].room.token_file):
            write_config(path, token.encode())
        self.accept()


def _devices(url: str, token: str, saved: Path | None) -> list[str]:
    """Return Home Assistant's entities, with a token that is not yet saved, or else the saved."""
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "token")).write_text(token, "utf-8")
        try:
            return entities(RoomSection(url=url, token_file=file if token else saved))
        except RequestError as error:
            raise SpellerError(f"No devices were found: {error}.") from None

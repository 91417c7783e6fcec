"""Checks the serial ports: the latency of a board's USB dongle, and the port for trigger codes."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from serial.tools import list_ports

from fvep_speller.adapters.stimulus.triggers import open_port, port_advice
from fvep_speller.config.model import Config
from fvep_speller.offline.analysis.checkup import Finding, Grade, ok_or_note

FTDI = 0x0403  # the USB vendor of OpenBCI's dongle
USB_SERIAL = Path("/sys/bus/usb-serial/devices")
GOOD_LATENCY_MS = 2  # the driver's default is 16


def check_ports(config: Config) -> Iterator[Finding]:
    if (board := config.eeg.board) and board.serial_port:
        yield from _check_latency(board.serial_port)
    if port := config.serial_triggers.port:
        try:
            open_port(port, config.serial_triggers.baud).close()
            yield Finding(Grade.OK, f"The port {port} opens, for trigger codes.")
        except (OSError, ValueError):
            yield Finding(Grade.FAIL, port_advice(port))


def _check_latency(port: str) -> Iterator[Finding]:
    """An FTDI chip holds samples back until its buffer is full or its latency timer runs out."""
    file = USB_SERIAL / Path(port).resolve().name / "latency_timer"
    with suppress(OSError, ValueError):
        latency_ms = int(file.read_text())
        yield ok_or_note(
            latency_ms <= GOOD_LATENCY_MS,
            f"The dongle's FTDI latency timer is {latency_ms} ms",
            f"samples will come in bursts, so run `echo 1 | sudo tee {file}` after plugging it in",
        )
        return
    if any(x.device == port and x.vid == FTDI for x in list_ports.comports()):
        where = "under Port Settings, Advanced, in the Device Manager"
        where = where if sys.platform == "win32" else "as the dongle's maker describes"
        yield Finding(Grade.NOTE, f"The dongle's FTDI latency cannot be read: set 1 ms {where}.")

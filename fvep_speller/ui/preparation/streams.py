"""Turns the streams that were found, and a user's answers, into the `eeg` section of a config.

`fvep-speller init` and the wizard use it.
"""

import re
from collections.abc import Sequence

from serial.tools import list_ports

from fvep_speller.core import electrodes
from fvep_speller.preprocessing.channels import StreamDescription
from fvep_speller.preprocessing.description import StreamHeader


def name_in_config(header: StreamHeader, found: Sequence[StreamHeader]) -> str:
    """Return the stream's name, or its source id if another stream in `found` has that name."""
    is_shared = sum(other.name == header.name for other in found) > 1
    return header.source_id if is_shared and header.source_id else header.name


def labels_in(answer: str) -> dict[str, str]:
    """Parse channel names into `eeg.labels`, such as `{"7": "O1"}`.

    The answer lists 10-20 names in the channels' order, or gives some by number, as in `7=O1 8=O2`.
    """
    pairs = [part.partition("=")[::2] for part in answer.replace(",", " ").split()]
    return {old if new else str(i): new or old for i, (old, new) in enumerate(pairs, 1)}


def has_occipital(stream: StreamDescription) -> bool:
    """Return whether any channel has the 10-20 name of a site over the visual cortex."""
    names = list(filter(None, electrodes.sites(stream.ch_names)))
    return bool(electrodes.visual_channels(names))


def serial_ports() -> list[str]:
    """Return the serial ports on USB, where an amplifier's dongle would be."""
    return sorted(port.device for port in list_ports.comports() if port.vid is not None)


def address_of_board(address: str) -> dict[str, str | int]:
    """Return BrainFlow's settings for a serial port, MAC address, IP address or serial number.

    The kind of address is recognised by its form. An empty address gives no setting.
    """
    if re.fullmatch(r"COM\d+|/.+", address, re.IGNORECASE):
        return {"serial_port": address}
    if re.fullmatch(r"([0-9a-f]{2}[:-]){5}[0-9a-f]{2}|[0-9a-f-]{36}", address, re.IGNORECASE):
        return {"mac_address": address}
    if found := re.fullmatch(r"(\d+(?:\.\d+){3})(?::(\d+))?", address):
        return {"ip_address": found[1]} | ({"ip_port": int(found[2])} if found[2] else {})
    return {"serial_number": address} if address else {}

"""From the streams that are found to the `eeg` section of a config."""

import re
from collections.abc import Sequence

from serial.tools import list_ports

from fvep_speller.core import electrodes
from fvep_speller.preprocessing.channels import StreamDescription
from fvep_speller.preprocessing.description import Listing


def name_in_config(listing: Listing, others: Sequence[Listing]) -> str:
    """Its name, unless another of those that were found has it too."""
    is_shared = sum(other.name == listing.name for other in others) > 1
    return listing.source_id if is_shared and listing.source_id else listing.name


def labels_in(answer: str) -> dict[str, str]:
    """10-20 names in the channels' order, or some by number as in `7=O1 8=O2`."""
    pairs = [part.partition("=")[::2] for part in answer.replace(",", " ").split()]
    return {old if new else str(i): new or old for i, (old, new) in enumerate(pairs, 1)}


def has_occipital(stream: StreamDescription) -> bool:
    names = list(filter(None, electrodes.sites(stream.ch_names)))
    return bool(electrodes.visual_channels(names))


def serial_ports() -> list[str]:
    """Those on USB, where a dongle is."""
    return sorted(port.device for port in list_ports.comports() if port.vid is not None)


def address_of_board(address: str) -> dict[str, str | int]:
    """Which of BrainFlow's settings that is, by its form."""
    if re.fullmatch(r"COM\d+|/.+", address, re.IGNORECASE):
        return {"serial_port": address}
    if re.fullmatch(r"([0-9a-f]{2}[:-]){5}[0-9a-f]{2}|[0-9a-f-]{36}", address, re.IGNORECASE):
        return {"mac_address": address}
    if found := re.fullmatch(r"(\d+(?:\.\d+){3})(?::(\d+))?", address):
        return {"ip_address": found[1]} | ({"ip_port": int(found[2])} if found[2] else {})
    return {"serial_number": address} if address else {}

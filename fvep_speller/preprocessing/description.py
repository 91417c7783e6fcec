"""Interprets an LSL stream's metadata, live or from an XDF file.

It parses the XML header, picks the EEG stream among several, and finds the scale to microvolts.
Amplifiers often leave the unit out or declare it wrongly, so it is checked against the amplitude.
"""

from dataclasses import dataclass
from xml.etree import ElementTree

from fvep_speller.core.errors import SpellerError
from fvep_speller.preprocessing.channels import RATE_LIMITS_HZ, StreamDescription

CHANNEL_TAGS = ("label", "name", "type", "unit")
# Microvolts per unit, by the unit's name. A bare number is a power of ten of volts.
MICROVOLTS = {
    "uv": 1.0, "μv": 1.0, "microvolt": 1.0, "microv": 1.0, "-6": 1.0,
    "mv": 1e3, "millivolt": 1e3, "-3": 1e3,
    "v": 1e6, "volt": 1e6, "0": 1e6,
    "nv": 1e-3, "nanovolt": 1e-3, "-9": 1e-3,
}  # fmt: skip
_BELIEVABLE_UV = (0.3, 80.0)  # RMS of background EEG at which a stated scale is accepted
_TYPICAL_UV = (2.0, 60.0)  # the narrower range at which a guessed scale is accepted
_ASSUMED_UV = 10.0  # EEG that fits no unit is scaled to this RMS


@dataclass(frozen=True)
class StreamHeader:
    """The header of an LSL stream: enough to choose between it and other streams."""

    name: str
    kind: str
    source_id: str
    host: str
    rate_hz: float
    channels: int
    is_text: bool

    def __str__(self) -> str:
        where = f" on {self.host}" if self.host else ""
        source = f", source id '{self.source_id}'" if self.source_id not in ("", self.name) else ""
        return f"'{self.name}' ({self.channels} channels, {self.rate_hz:g} Hz{where}{source})"


def parse_header(xml: str) -> StreamHeader:
    """Parse the header fields of a stream's XML."""
    info = ElementTree.fromstring(xml)
    name, kind, source_id, host, rate, count, form = (
        info.findtext(tag, "").strip()
        for tag in (
            "name", "type", "source_id", "hostname", "nominal_srate", "channel_count",
            "channel_format",
        )
    )  # fmt: skip
    return StreamHeader(name, kind, source_id, host, float(rate or 0), int(count), form == "string")


def describe(xml: str) -> StreamDescription:
    """Parse a stream's XML, including its channel names, types and units."""
    channels = ElementTree.fromstring(xml).findall("desc/channels/channel")
    texts = [{tag: channel.findtext(tag, "") for tag in CHANNEL_TAGS} for channel in channels]
    return described(parse_header(xml), texts)


def described(header: StreamHeader, channels: list[dict[str, str]]) -> StreamDescription:
    """Combine a stream's header with its per-channel metadata.

    Each dict in `channels` has the text of CHANNEL_TAGS. The list is cut or padded to the stream's
    channel count.
    """

    def column(*tags: str) -> tuple[str, ...]:
        found = [next(filter(None, map(x.get, tags)), "") for x in channels[: header.channels]]
        return (*(text.strip() for text in found), *[""] * (header.channels - len(found)))

    ch_names = column("label", "name")
    return StreamDescription(header.name, header.rate_hz, ch_names, column("type"), column("unit"))


def eeg_candidates(headers: list[StreamHeader], wanted: str | None) -> list[int]:
    """Return the indices of the streams that look most like EEG, by type and rate.

    If `wanted` is given, only streams with that name or source id count.
    """
    numeric = [i for i, header in enumerate(headers) if not header.is_text]
    if wanted:
        names = {i: (headers[i].name.lower(), headers[i].source_id.lower()) for i in numeric}
        numeric = [i for i in numeric if wanted.lower() in names[i]]
    # Streams of type EEG come first, then vaguer types. Those under 50 Hz are passed over.
    for kinds in (("eeg",), ("data", "exg", "signal", "")):
        found = [i for i in numeric if headers[i].kind.lower() in kinds]
        if found := [i for i in found if headers[i].rate_hz >= RATE_LIMITS_HZ[0] / 2]:
            return found
    return numeric if wanted else []


def ambiguous(headers: list[StreamHeader], where: str) -> SpellerError:
    """Return the error for several EEG streams that fit equally well."""
    return SpellerError(
        f"There are several EEG streams {where}: {', '.join(map(str, headers))}. Set eeg.stream "
        "in the config to the name or source id of one."
    )


def declared_scale(unit: str) -> float | None:
    """Return the microvolts per unit for a unit's name, or None if the name is unknown.

    A bare number is a power of ten of volts, as MNE-LSL writes it.
    """
    return MICROVOLTS.get(unit.strip().casefold().removesuffix("s"))


def choose_scale(size: float, unit: str, earlier: float | None) -> tuple[float, str | None]:
    """Return the microvolts per unit, and a note for the user if the scale is a guess.

    `size` is the RMS of the filtered EEG in the stream's own units. `earlier` is the scale used in
    calibration, which keeps raw counts comparable across sessions.
    """
    declared = declared_scale(unit)
    if declared and _BELIEVABLE_UV[0] <= size * declared <= _BELIEVABLE_UV[1]:
        return declared, None
    said = f"declared as '{unit}'" if unit else "not declared"
    if earlier and _BELIEVABLE_UV[0] <= size * earlier <= _BELIEVABLE_UV[1]:
        return earlier, f"The EEG's unit is {said}; it is scaled as in calibration."
    for name, scale in (
        ("microvolts", 1.0),
        ("volts", 1e6),
        ("millivolts", 1e3),
        ("microvolts that were stored as volts", 1e-6),
    ):
        if scale < 1 and declared != 1:  # raw counts can be that large too
            continue
        if _TYPICAL_UV[0] <= size * scale <= _TYPICAL_UV[1]:
            return scale, f"The EEG's unit is {said}; by its size it is {name}."
    return _ASSUMED_UV / size, (
        f"The EEG's unit is {said} and its size fits no unit, so amplitudes are only relative; "
        "set eeg.microvolts_per_unit to correct that."
    )

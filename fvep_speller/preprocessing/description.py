"""What an LSL stream's XML says, live or from a file.

The size of one unit of a stream, which amplifiers often leave out or declare wrongly.
"""

from dataclasses import dataclass
from xml.etree import ElementTree

from fvep_speller.core.errors import SpellerError
from fvep_speller.preprocessing.channels import RATE_LIMITS_HZ, StreamDescription

CHANNEL_TAGS = ("label", "name", "type", "unit")


@dataclass(frozen=True)
class Listing:
    """Enough of a stream to choose between it and others."""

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


def listing_of(xml: str) -> Listing:
    info = ElementTree.fromstring(xml)
    name, kind, source_id, host, rate, count, form = (
        info.findtext(tag, "").strip()
        for tag in (
            "name", "type", "source_id", "hostname", "nominal_srate", "channel_count",
            "channel_format",
        )
    )  # fmt: skip
    return Listing(name, kind, source_id, host, float(rate or 0), int(count), form == "string")


def describe(xml: str) -> StreamDescription:
    channels = ElementTree.fromstring(xml).findall("desc/channels/channel")
    texts = [{tag: channel.findtext(tag, "") for tag in CHANNEL_TAGS} for channel in channels]
    return described(listing_of(xml), texts)


def described(listing: Listing, channels: list[dict[str, str]]) -> StreamDescription:
    """`channels` has the text of each of CHANNEL_TAGS; it may be too short or too long."""

    def column(*tags: str) -> tuple[str, ...]:
        found = [next(filter(None, map(x.get, tags)), "") for x in channels[: listing.channels]]
        return (*(text.strip() for text in found), *[""] * (listing.channels - len(found)))

    ch_names = column("label", "name")
    return StreamDescription(
        listing.name, listing.rate_hz, ch_names, column("type"), column("unit")
    )


def eeg_candidates(listings: list[Listing], wanted: str | None) -> list[int]:
    """Those that `wanted` names, by name or source id; otherwise those that look most like EEG."""
    numeric = [i for i, listing in enumerate(listings) if not listing.is_text]
    if wanted:
        names = {i: (listings[i].name.lower(), listings[i].source_id.lower()) for i in numeric}
        numeric = [i for i in numeric if wanted.lower() in names[i]]
    for kinds in (("eeg",), ("data", "exg", "signal", "")):
        found = [i for i in numeric if listings[i].kind.lower() in kinds]
        if found := [i for i in found if listings[i].rate_hz >= RATE_LIMITS_HZ[0] / 2]:
            return found
    return numeric if wanted else []


def ambiguous(listings: list[Listing], where: str) -> SpellerError:
    return SpellerError(
        f"There are several EEG streams {where}: {', '.join(map(str, listings))}. Set eeg.stream "
        "in the config to the name or source id of one."
    )


MICROVOLTS = {
    "uv": 1.0, "μv": 1.0, "microvolt": 1.0, "microv": 1.0, "-6": 1.0,
    "mv": 1e3, "millivolt": 1e3, "-3": 1e3,
    "v": 1e6, "volt": 1e6, "0": 1e6,
    "nv": 1e-3, "nanovolt": 1e-3, "-9": 1e-3,
}  # fmt: skip
_BELIEVABLE_UV = (0.3, 80.0)  # background EEG, for a scale that someone has stated
_TYPICAL_UV = (2.0, 60.0)  # narrower, for a guess
_ASSUMED_UV = 10.0
_TAKEN_FOR_VOLTS = "microvolts that were stored as volts"


def declared_scale(unit: str) -> float | None:
    """Microvolts per unit. A bare number is a power of ten of volts, as MNE-LSL writes it."""
    return MICROVOLTS.get(unit.strip().casefold().removesuffix("s"))


def choose_scale(size: float, unit: str, earlier: float | None) -> tuple[float, str | None]:
    """Microvolts per unit for EEG whose filtered RMS is `size`, and a note if that is a guess.

    `earlier` is the scale used in calibration, which keeps raw counts comparable across sessions.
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
        (_TAKEN_FOR_VOLTS, 1e-6),
    ):
        if scale < 1 and declared != 1:  # raw counts can be that large too
            continue
        if _TYPICAL_UV[0] <= size * scale <= _TYPICAL_UV[1]:
            return scale, f"The EEG's unit is {said}; by its size it is {name}."
    return _ASSUMED_UV / size, (
        f"The EEG's unit is {said} and its size fits no unit, so amplitudes are only relative; "
        "set eeg.microvolts_per_unit to correct that."
    )

"""What an LSL stream's XML says, live or from a file."""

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

"""Tells live EEG from simulated EEG, so that windows, recordings and reports can label it."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any


class Origin(StrEnum):
    """Where a stream's EEG comes from."""

    LIVE = "live"  # from a person at an amplifier
    SIMULATED = "simulated"  # synthetic
    # Pieces of a real person's recorded EEG, joined to follow a simulated gaze.
    RECORDED = "recorded"

    @classmethod
    def of_source(cls, source_id: str) -> "Origin":
        """Return the origin that an LSL source id shows. Simulated streams use `prefix`."""
        if source_id.startswith(cls.RECORDED.prefix):
            return cls.RECORDED
        return cls.SIMULATED if source_id.startswith(cls.SIMULATED.prefix) else cls.LIVE

    @classmethod
    def of_recording(cls, facts: Mapping[str, Any]) -> "Origin":
        """Return the origin stored in a recording's metadata."""
        if facts.get("origin") == cls.RECORDED:
            return cls.RECORDED
        return cls.SIMULATED if facts.get("simulated") else cls.LIVE

    @property
    def prefix(self) -> str:
        """The text with which the LSL source id of such a stream begins."""
        return _PREFIXES.get(self, "")

    @property
    def facts(self) -> dict[str, Any]:
        """The metadata for a recording. `simulated` is true unless a person took part."""
        return {"simulated": self is not Origin.LIVE, "origin": self.value}

    @property
    def badge(self) -> str:
        """The short label that windows show; empty for live EEG."""
        return _BADGES.get(self, "")

    @property
    def notice(self) -> str:
        """The `badge` in full sentences; empty for live EEG."""
        return _NOTICES.get(self, "")


_PREFIXES = {Origin.SIMULATED: "simulated-", Origin.RECORDED: "simulated-from-recordings-"}
_BADGES = {
    Origin.SIMULATED: "SIMULATED EEG",
    Origin.RECORDED: "REAL EEG, SIMULATED EYES AND ORDER OF PIECES",
}
_NOTICES = {
    Origin.SIMULATED: "This EEG is simulated.",
    Origin.RECORDED: "This EEG is real, recorded by Thielen and colleagues (2021). The eyes and "
    "the order of its pieces are simulated.",
}

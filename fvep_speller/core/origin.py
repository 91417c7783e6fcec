"""Where a stream's EEG comes from. The windows, the recording and the report all say so."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any


class Origin(StrEnum):
    LIVE = "live"
    SIMULATED = "simulated"
    RECORDED = "recorded"  # pieces of a real person's EEG, chosen by simulated eyes

    @classmethod
    def of_source(cls, source_id: str) -> "Origin":
        """The product's own stand-ins for an amplifier begin their LSL source id with it."""
        if source_id.startswith(cls.RECORDED.prefix):
            return cls.RECORDED
        return cls.SIMULATED if source_id.startswith(cls.SIMULATED.prefix) else cls.LIVE

    @classmethod
    def of_recording(cls, facts: Mapping[str, Any]) -> "Origin":
        if facts.get("origin") == cls.RECORDED:
            return cls.RECORDED
        return cls.SIMULATED if facts.get("simulated") else cls.LIVE

    @property
    def prefix(self) -> str:
        """Of a source id."""
        return _PREFIXES[self]

    @property
    def facts(self) -> dict[str, Any]:
        """For a recording. `simulated` is true unless a person took part in the session."""
        return {"simulated": self is not Origin.LIVE, "origin": self.value}

    @property
    def badge(self) -> str:
        return _BADGES[self]

    @property
    def notice(self) -> str:
        return _NOTICES[self]


_PREFIXES = {
    Origin.LIVE: "",
    Origin.SIMULATED: "simulated-",
    Origin.RECORDED: "simulated-from-recordings-",
}
_BADGES = {
    Origin.LIVE: "",
    Origin.SIMULATED: "SIMULATED EEG",
    Origin.RECORDED: "REAL EEG, SIMULATED EYES AND ORDER OF PIECES",
}
_NOTICES = {
    Origin.LIVE: "",
    Origin.SIMULATED: "This EEG is simulated.",
    Origin.RECORDED: "This EEG is real, recorded by Thielen and colleagues (2021). The eyes and "
    "the order of its pieces are simulated.",
}

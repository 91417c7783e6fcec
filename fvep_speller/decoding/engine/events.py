"""The events that the engine returns, and the one query that it accepts."""

from dataclasses import dataclass

from fvep_speller.decoding.base import Evidence


@dataclass(frozen=True)
class Scored:
    """The decoder's scores after one step."""

    time_s: float
    evidence: Evidence
    page: str = ""  # the name of the page (the keys on the screen) that was scored


@dataclass(frozen=True)
class Selected:
    """The decoder has selected the key of this name."""

    time_s: float
    key: str


@dataclass(frozen=True)
class SignalFault:
    """The signal cannot be decoded, for this `cause`. A cause of None ends the fault."""

    cause: str | None


@dataclass(frozen=True)
class Note:
    """Something that the researcher should know. Typing goes on."""

    text: str


@dataclass(frozen=True)
class BestTargetQuery:
    """Asks for the best key from `begin_s` to `end_s`, or from the first `epochs` in that time."""

    begin_s: float
    end_s: float
    epochs: int | None = None


@dataclass(frozen=True)
class BestTarget:
    """The answer to a `BestTargetQuery`."""

    query: BestTargetQuery
    key: str | None  # None if all keys score alike, as they do without data


Event = Scored | Selected | SignalFault | Note | BestTarget

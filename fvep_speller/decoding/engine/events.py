"""What the engine is asked, and what it returns."""

from dataclasses import dataclass

from fvep_speller.decoding.base import Evidence


@dataclass(frozen=True)
class Scored:
    time_s: float
    evidence: Evidence
    page: str = ""  # whose keys the scores are of


@dataclass(frozen=True)
class Selected:
    time_s: float
    key: str


@dataclass(frozen=True)
class SignalFault:
    """Why the signal cannot be decoded; a `cause` of None says that it can again."""

    cause: str | None


@dataclass(frozen=True)
class Note:
    """Something that the researcher should know. Typing goes on."""

    text: str


@dataclass(frozen=True)
class BestTargetQuery:
    """Which key is best from `begin_s` to `end_s`, or from the first `epochs` in that time?"""

    begin_s: float
    end_s: float
    epochs: int | None = None


@dataclass(frozen=True)
class BestTarget:
    question: BestTargetQuery
    key: str | None  # None if all keys score alike, as they do without data


Event = Scored | Selected | SignalFault | Note | BestTarget

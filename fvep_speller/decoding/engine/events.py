"""The events that the engine (which turns EEG into selections) returns, and its one query.

All times are seconds on the markers' clock: the local LSL clock, or in a replay the recording's.
A `key` is the name of a target: a key of the keyboard, or a command such as `left`.
"""

from dataclasses import dataclass, field

from fvep_speller.decoding.base import Evidence


@dataclass(frozen=True)
class Scored:
    """The decoder's scores after one step, that is, one of its regular looks at the new EEG."""

    time_s: float  # the end of the EEG that was scored
    evidence: Evidence  # a score for each key of the page, and what to display
    page: str = ""  # the name of the page (the keys on the screen) that was scored


@dataclass(frozen=True)
class Selected:
    """The decoder has selected the key of this name."""

    time_s: float  # the end of the EEG on which it decided
    key: str
    is_same_look: bool = False  # the gaze has not left this place since the last selection
    likelihoods: tuple[float, ...] = field(default=(), compare=False)  # of a look at each target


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
    """Asks for a forced choice: the key that scores best on the EEG from `begin_s` to `end_s`."""

    begin_s: float
    end_s: float
    epochs: int | None = None  # use only the first so many epochs of each key; None uses all


@dataclass(frozen=True)
class BestTarget:
    """The answer to a `BestTargetQuery`."""

    query: BestTargetQuery
    key: str | None  # None if all keys score alike, as they do without data


Event = Scored | Selected | SignalFault | Note | BestTarget

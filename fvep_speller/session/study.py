"""A study as plain values: its blocks, its rating scales, and the orders of its conditions.

A *sitting* is one person's way through the study. A *block* is one calibration, task or set of
ratings. A condition's *position* is its place in that person's order, counted from 1.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from fvep_speller.session.settings import SessionSettings

PRACTICE = "practice"  # the condition of the practice, whose position is 0


class BlockKind(StrEnum):
    """What a block of a study asks of the person."""

    CALIBRATION = "calibration"
    TASK = "task"
    RATINGS = "ratings"


class Scale(NamedTuple):
    """One question, which is answered by one of `values`, from `low` to `high`."""

    name: str
    question: str
    low: str
    high: str
    values: tuple[int, ...]


def _workload(name: str, question: str, low: str = "Very low", high: str = "Very high") -> Scale:
    return Scale(f"tlx-{name}", question, low, high, tuple(range(0, 101, 5)))


# The six dimensions, anchors and steps of Hart and Staveland 1988. The questions are in our words.
NASA_TLX = (
    _workload("mental", "Mental demand: how much thinking and attention did this part take?"),
    _workload("physical", "Physical demand: how much did it ask of your eyes and body?"),
    _workload("temporal", "Temporal demand: how pressed for time did you feel?"),
    _workload("performance", "Performance: how well did you do?", "Perfect", "Failure"),
    _workload("effort", "Effort: how hard did you have to try, to do as well as you did?"),
    _workload("frustration", "Frustration: how annoyed, tense or discouraged did you feel?"),
)
COMFORT = Scale(
    "comfort",
    "How comfortable was this flicker to look at?",
    "Very uncomfortable",
    "Very comfortable",
    tuple(range(1, 8)),
)
READY_SCALES = {"comfort": (COMFORT,), "nasa-tlx": NASA_TLX}


class RatingAnswers(NamedTuple):
    """The person's ratings by the scale's name. None stands for a question that they skipped."""

    values: dict[str, int | None]


class ExperimenterNote(NamedTuple):
    """A request to keep this text, with the time."""

    text: str


@dataclass(frozen=True)
class Block:
    """One calibration, task or set of ratings. `name` is unique within its condition."""

    kind: BlockKind
    name: str
    condition: str
    position: int
    settings: SessionSettings
    instructions: str = ""
    scales: tuple[Scale, ...] = ()

    @property
    def labels(self) -> dict[str, Any]:
        """What places it in the study, for its recordings and for the journal."""
        return {"condition": self.condition, "position": self.position, "block": self.name}


@dataclass(frozen=True)
class SittingPlan:
    """What is left of one person's sitting."""

    labels: dict[str, Any]  # the study, the subject, the session and the order
    instructions: str  # shown first
    blocks: tuple[Block, ...]
    conditions: int  # in the whole study
    break_s: float  # between two conditions
    break_left_s: float = 0.0  # of a break that was cut off


def balanced_orders(count: int) -> list[list[int]]:
    """Return the rows of a balanced Latin square (Williams 1949) for so many conditions.

    Each condition takes each position equally often, and follows each other one equally often.
    For an odd count that needs twice as many rows as conditions.
    """
    first = [(i + 1) // 2 if i % 2 else (count - i // 2) % count for i in range(count)]
    rows = [[(number + shift) % count for number in first] for shift in range(count)]
    return rows + [row[::-1] for row in rows] if count % 2 and count > 1 else rows

"""The config's `study` section. `study.py` makes the blocks of a sitting from it."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, field_validator

from fvep_speller.config.sections import ConfigSection
from fvep_speller.config.values import Lower, Number, as_list, lowered, one_line, one_of
from fvep_speller.session.study import PRACTICE, READY_SCALES, Scale

MOST_CONDITIONS = 12
MOST_CHARACTERS = 600  # of instructions, which must fit on the screen


def as_name(name: str) -> str:
    """Accept only a name that can be part of a file's name, in BIDS too."""
    if not re.fullmatch(r"[a-z0-9][a-z0-9_.-]{0,31}", name):
        raise ValueError("a name has up to 32 of the letters a to z, digits, - _ and .")
    return name


def require_distinct(names: list[str]) -> None:
    """Raise ValueError if two names would be one in BIDS, which keeps only letters and digits."""
    labels = [re.sub(r"[^a-z0-9]", "", name) for name in names]
    if same := [name for name, label in zip(names, labels, strict=True) if labels.count(label) > 1]:
        raise ValueError(f"{' and '.join(same)} must differ in a letter or a digit")


def _as_instructions(text: str) -> str:
    if len(text := text.strip()) > MOST_CHARACTERS:
        raise ValueError(f"the screen has room for {MOST_CHARACTERS} characters")
    return text


Name = Annotated[str, Lower, AfterValidator(as_name)]
Line = Annotated[str, Field(max_length=200), AfterValidator(lambda text: text and one_line(text))]
Instructions = Annotated[str, AfterValidator(_as_instructions)]


class ScaleSection(ConfigSection):
    """A rating scale of one's own, which is answered from 1 to `points`."""

    name: Name
    question: Line = ""
    low: Line = "Not at all"
    high: Line = "Very much"
    points: Annotated[int, Field(ge=2, le=21)] = 7

    @property
    def scales(self) -> tuple[Scale, ...]:
        """This scale, or without a question the ready ones of its name."""
        if not self.question:
            return READY_SCALES[one_of(self.name, [*READY_SCALES], " without a `question`")]
        values = tuple(range(1, self.points + 1))
        return (Scale(self.name, self.question, self.low, self.high, values),)


def _named(items: Any, key: str) -> Any:
    """Return a list in which each bare word has become a section with that word under `key`."""
    items = [items] if isinstance(items, dict) else as_list(items)
    if not isinstance(items, list | tuple):
        return items
    return [{key: lowered(item)} if isinstance(item, str) else item for item in items]


Tasks = Annotated[tuple[dict[str, Any], ...], BeforeValidator(lambda x: _named(x, "task"))]


class StudySection(ConfigSection):
    """`study`. Each condition has settings that differ, and each task those of `protocol`."""

    name: Line = ""
    """Of [a study](study.md#the-file). Default: the file's."""
    instructions: Instructions = ""
    """Shown as a sitting begins."""
    practice: Tasks = ()
    """Tasks before the first condition, which are not scored."""
    conditions: Annotated[dict[Name, dict[str, Any]], Field(max_length=MOST_CONDITIONS)] = Field(
        default_factory=dict
    )
    """By name, the settings that differ."""
    tasks: Tasks = ()
    """Of every condition. Default: `protocol`, or `keys` and `rest`."""
    ratings: Annotated[tuple[ScaleSection, ...], BeforeValidator(lambda x: _named(x, "name"))] = ()
    """`comfort`, `nasa-tlx`, or scales of your own."""
    break_s: Annotated[Number, Field(ge=0, le=3600)] = 60.0
    """Between two conditions."""

    @field_validator("conditions")
    @classmethod
    def _check_conditions(cls, value: dict[str, Any]) -> dict[str, Any]:
        if PRACTICE in value:
            raise ValueError(f"the name {PRACTICE} is kept for `study.practice`: choose another")
        require_distinct([PRACTICE, *value])
        return value

    @field_validator("ratings")
    @classmethod
    def _check_ratings(cls, value: tuple[ScaleSection, ...]) -> tuple[ScaleSection, ...]:
        require_distinct([scale.name for section in value for scale in section.scales])
        return value

    @property
    def scales(self) -> tuple[Scale, ...]:
        return tuple(scale for section in self.ratings for scale in section.scales)

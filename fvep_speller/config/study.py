"""Loads a study's file, and makes the config of each calibration and task in each condition.

A *block* is one calibration, task or set of ratings. Its settings are the file's, overlaid by its
condition's and then by its task's.
"""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from fvep_speller.config.document import Document, DocumentError, KeyPath, parse
from fvep_speller.config.load import (
    config_from,
    config_in,
    load_config,
    nest_dotted,
    read_config,
    with_files_read,
)
from fvep_speller.config.model import Config
from fvep_speller.config.study_section import Instructions, Name, require_distinct
from fvep_speller.core.errors import UsageError
from fvep_speller.session.study import PRACTICE, Block, BlockKind, balanced_orders

# What a study has unless its file says otherwise: equal conditions, and an end to every trial.
DEFAULTS = {
    "seed": 0,
    "protocol": {"limit_s": 20, "show_score": False},
    "alarm": {"unattended_s": "never"},
}
CALIBRATION_KEYS = 24
DEFAULT_TASKS = ({"task": "keys", "seconds": 5, "repeats": 2}, {"task": "rest", "seconds": 30})
# Settings that hold for a whole sitting. They may change between two days of one person.
OF_THE_ROOM = (
    "subject", "profile", "recordings", "eeg.stream", "eeg.board", "lsl", "alarm", "button",
    "display.fullscreen", "display.size", "display.screen", "sound.click", "monitor",
)  # fmt: skip
INSTRUCTIONS = {
    "calibration": "Look at each key that is marked, until the mark moves on.",
    "copy": "Look at the marked key until it is typed.",
    "keys": "Look at each key that is marked, until the mark moves on.",
    "rest": "The keys will flicker. Look at the words above them, and at no key.",
}


@dataclass(frozen=True)
class Study:
    """A study whose every block is valid."""

    name: str
    config: Config  # the file's own settings
    design: str  # a hash of all that must be the same for every person
    _blocks: dict[str, list[Block]]  # by condition, with the practice

    @property
    def conditions(self) -> list[str]:
        return list(self.config.study.conditions)

    @property
    def orders(self) -> list[list[str]]:
        """The rows of the balanced Latin square."""
        names = self.conditions
        return [[names[i] for i in row] for row in balanced_orders(len(names))]

    def config_for(self, subject: str, config: Config | None = None) -> Config:
        """Return the file's config, or this one, with a person's name and folder."""
        subject = config_from({"subject": subject}, "--subject").subject
        folder = self.config.recordings / subject
        own = {"subject": subject, "recordings": folder, "profile": folder / f"{subject}.profile"}
        return (config or self.config).model_copy(update=own)

    def blocks_for(self, subject: str, order: list[str]) -> list[Block]:
        """Return one person's blocks, each with a seed of its own."""
        blocks = []
        for position, condition in enumerate([PRACTICE, *order]):
            for block in self._blocks[condition]:
                config = self.config_for(subject, block.settings.config)
                profile = config.profile_path.with_stem(f"{config.subject}-{condition}")
                seed = int(_digest([config.seed, config.subject, condition, block.name])[:8], 16)
                config = config.model_copy(update={"profile": profile, "seed": seed})
                blocks.append(replace(block, position=position, settings=config.session_settings))
        return blocks


def load_study(path: Path) -> Study:
    """Read and validate a study's file. Raises UsageError for a mistake in any of its blocks."""
    load_config(path)
    document = parse(read_config(path))
    nest_dotted(document)
    written = (document.values or {}).get("study", {})
    # A condition that is left empty has the file's own settings.
    names = [key[2] for key in document.lines if key[:2] == ("study", "conditions") and key[2:]]
    if not (conditions := {x: written.get("conditions", {}).get(x, {}) for x in names}):
        raise UsageError(
            f"{path} has no `study` section with `conditions`: add one, or start from "
            "`fvep-speller init --example study`."
        )
    values = _merged(DEFAULTS, document.values) | {"study": written | {"conditions": conditions}}
    config = config_in(whole := Document(values, document.lines), path)
    base = Document({k: v for k, v in whole.values.items() if k != "study"}, document.lines)
    practice = [(("study", "practice", i), x) for i, x in enumerate(config.study.practice)]
    blocks = {PRACTICE: list(_blocks_of(PRACTICE, base, practice, path))}
    tasks = [(("study", "tasks", i), x) for i, x in enumerate(config.study.tasks)]
    design: list[Any] = [config.study.model_dump(exclude={"name", "instructions", "conditions"})]
    for name, differing in config.study.conditions.items():
        own = _overlaid(
            base, _condition(name, differing, document, path), ("study", "conditions", name)
        )
        has_task = "task" in own.values["protocol"]
        usual = [(("protocol",), x) for x in ([{}] if has_task else DEFAULT_TASKS)]
        blocks[name] = list(_blocks_of(name, own, tasks or usual, path))
        if scales := config.study.scales:
            rated = replace(blocks[name][-1], kind=BlockKind.RATINGS, name="ratings")
            blocks[name].append(replace(rated, instructions="", scales=scales))
        design.append([name, _without_room(with_files_read(own.values, path.parent))])
    return Study(config.study.name or path.stem, config, _digest(design)[:16], blocks)


def _condition(name: str, differing: dict[str, Any], file: Document, path: Path) -> dict[str, Any]:
    """Return a condition's settings, nested. Raises UsageError for one that cannot differ."""
    own = Document(dict(differing), {(key,): 1 for key in differing})
    nest_dotted(own)
    for dotted in (*OF_THE_ROOM, "study"):
        section, _, key = dotted.rpartition(".")
        if key in (own.values.get(section, ()) if section else own.values):
            line = file.line_of(("study", "conditions", name, *dotted.split(".")))
            raise UsageError(
                f"{path}, line {line}: {dotted} holds for a whole sitting, so move it out of the "
                f"condition {name}."
            )
    return dict(own.values)


def _blocks_of(
    condition: str, settings: Document, tasks: list[tuple[Any, dict[str, Any]]], path: Path
) -> Iterator[Block]:
    """Yield a condition's calibration, if its decoder has one, and its tasks."""
    names = ["calibration", "ratings"]
    for where, task in tasks:
        protocol = {k: v for k, v in task.items() if k not in ("name", "instructions")}
        document = _overlaid(settings, {"protocol": protocol}, where, skipped=1)
        config = _with_fixed_calibration(document, path, f" in the condition {condition}")
        kind = config.protocol.task
        try:
            name, instructions = _name_and_instructions(task, kind, names)
        except ValueError as error:
            problem = DocumentError(settings.line_of(where), str(error))
            raise UsageError(f"{path}, line {problem.line}: {problem}.") from None
        if len(names) == 2 and config.calibration == "cued" and config.condition.method.model:
            cued = "" if config.flicker.mental_task else INSTRUCTIONS["calibration"]
            yield Block(
                BlockKind.CALIBRATION, names[0], condition, 0, config.session_settings, cued
            )
        names.append(name)
        yield Block(BlockKind.TASK, name, condition, 0, config.session_settings, instructions)


def _with_fixed_calibration(document: Document, path: Path, where: str) -> Config:
    """Return the config with `calibration_keys`, unless its large targets are fitted in rounds."""
    protocol = dict(document.values["protocol"])
    keys = protocol.pop("calibration_keys", None) or CALIBRATION_KEYS

    def config_with(**more: Any) -> Config:
        values = document.values | {"protocol": protocol | more}
        return config_in(Document(values, document.lines), path, where)

    config = config_with()
    return config if config.condition.targets.are_placed else config_with(calibration_keys=keys)


def _name_and_instructions(task: dict[str, Any], kind: str, taken: list[str]) -> tuple[str, str]:
    """Return a task's name, which is numbered if its kind comes twice. Raises ValueError."""
    if kind == "free":
        raise ValueError("give this task a `task` that ends by itself, such as copy, keys or rest")
    numbered = (kind if i == 1 else f"{kind}{i}" for i in range(1, len(taken) + 2))
    name = task.get("name") or next(x for x in numbered if x not in taken)
    try:
        given = (name, task.get("instructions", INSTRUCTIONS.get(kind, "")))
        name, instructions = TypeAdapter(tuple[Name, Instructions]).validate_python(given)
    except ValidationError as errors:
        raise ValueError(errors.errors()[0]["msg"].removeprefix("Value error, ")) from None
    require_distinct([*taken, name])
    return name, instructions


def _overlaid(under: Document, over: dict[str, Any], at: KeyPath, skipped: int = 0) -> Document:
    """Return the settings with `over` on top, which the file has `at` that place.

    `skipped` is 1 if the file has them there without their section's name.
    """
    start = tuple(over)[:skipped]
    moved = {
        (*start, *key[len(at) :]): line
        for key, line in under.lines.items()
        if key[: len(at)] == at and (key != at or start)
    }
    return Document(_merged(under.values, over), under.lines | moved)


def _merged(under: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    """Merge sections key by key. A decoder's settings stay only as long as the decoder does."""
    result = dict(under)
    for key, value in over.items():
        old = under.get(key)
        if key == "decoder" and old:
            old, value = ({"name": x} if isinstance(x, str) else x for x in (old, value))
            is_other = isinstance(value, dict) and value.get("name") not in (None, old.get("name"))
            old = {} if is_other else old
        is_section = key not in ("layout", "frequencies", "phases") and isinstance(old, dict)
        result[key] = {**(old or {}), **value} if is_section and isinstance(value, dict) else value
    return result


def _without_room(values: dict[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in values.items():
        inner = value.items() if isinstance(value, dict) else [("", value)]
        flat |= {f"{key}.{name}": x for name, x in inner if key not in OF_THE_ROOM}
    return {key: value for key, value in flat.items() if key not in OF_THE_ROOM}


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()

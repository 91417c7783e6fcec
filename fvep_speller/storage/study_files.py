"""The journal of each person in a study, and what is left of their sitting.

`RESULTS/SUBJECT/SUBJECT-study.jsonl` has one JSON object a line, and is only ever added to. Its
`entry` is `start` for each start of the program, `block` for a calibration, task or set of ratings
that was completed, or `note`. A *session* is one wearing of the cap.

In format 1, every entry has `time`, in ISO 8601, and `session`, the session's number. The others
are:

- In `start`: `format_version`, `study`, `subject`, `seed`, `break_s`; `order`, the row of the Latin
  square, from 1; `conditions`; `tasks`, their names by condition; `blocks`, how many there are in
  all; `design`, by which changed settings are noticed; `again`, the conditions that begin anew,
  whose earlier blocks no longer count; and whether it has `practice` or is a `rehearsal`.
- In `block`: `condition`, its `position` in the order, the name of the `block`, and its `kind`. A
  `calibration` or `task` has `recordings`, the files' names. The kind `ratings` has `ratings`, the
  answers, and `scales`.
- In `note`: `condition`, `position`, `block`, and the experimenter's `text`.
"""

import json
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from fvep_speller.config.study import Study
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.session.study import PRACTICE, Block, BlockKind, SittingPlan
from fvep_speller.storage.files import append_line
from fvep_speller.storage.profiles import load_profile

FORMAT_VERSION = 1
SUFFIX = "-study.jsonl"
NEW_SESSION = timedelta(hours=4)  # after a longer pause, the cap has been put on anew
Entry = dict[str, Any]
_NEEDED = {
    "start": {"time", "format_version", "study", "subject", "session", "order", "conditions"},
    "block": {"time", "session", "condition", "position", "block", "kind"},
    "note": {"time", "session", "condition", "position", "block", "text"},
}


@dataclass(frozen=True)
class EnrolledPerson:
    """What one journal says."""

    folder: Path
    start: Entry  # the latest
    blocks: list[Entry]  # that count: without those of a condition that was begun again
    notes: list[Entry]
    last: datetime  # the time of the latest entry

    @property
    def subject(self) -> str:
        return str(self.start["subject"])

    @property
    def is_rehearsal(self) -> bool:
        return bool(self.start.get("rehearsal"))

    @property
    def is_finished(self) -> bool:
        return bool(len(self.blocks) >= self.start.get("blocks", 0))

    @property
    def begun_conditions(self) -> list[str]:
        """Those that have some blocks, and lack a task."""
        done = {(x["condition"], x["block"]) for x in self.blocks}
        tasks, begun = self.start.get("tasks", {}), dict.fromkeys(name for name, _ in done)
        return [x for x in begun if any((x, task) not in done for task in tasks.get(x, ()))]


def read_journal(path: Path) -> EnrolledPerson | None:
    """Return None if nothing is there. A line that a crash has torn is passed over."""
    try:
        lines = path.read_bytes().splitlines()
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise SpellerError(f"Cannot read {path} ({error.strerror}): check the folder.") from None
    start, blocks, notes, last = None, dict[tuple[str, str], Entry](), [], datetime.min
    for line in lines:
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            entry = json.loads(line.strip(b"\0"))
            if not _NEEDED[kind := entry["entry"]] <= entry.keys():
                continue
            last = datetime.fromisoformat(entry["time"])
            if kind == "start":
                if entry["format_version"] > FORMAT_VERSION:
                    raise SpellerError(f"{path} is from a newer fvep-speller: upgrade this one.")
                start, again = entry, entry.get("again", [])
                blocks = {key: x for key, x in blocks.items() if key[0] not in again}
            elif kind == "block":
                blocks[entry["condition"], entry["block"]] = entry
            else:
                notes.append(entry)
    return EnrolledPerson(path.parent, start, list(blocks.values()), notes, last) if start else None


def people_in(folder: Path) -> list[EnrolledPerson]:
    """Return the people of a folder of results, or the one whose own folder it is."""
    paths = sorted([*folder.glob(f"*/*{SUFFIX}"), *folder.glob(f"*{SUFFIX}")])
    return list(filter(None, map(read_journal, paths)))


class Journal:
    """Adds entries with the time and the session. What cannot be written waits for the next."""

    def __init__(self, path: Path, session: int) -> None:
        self.path, self._session, self._unsaved = path, session, list[str]()

    def stamped(self, entry: Entry) -> Entry:
        time = datetime.now().astimezone().isoformat(timespec="milliseconds")
        return {"time": time, "session": self._session} | entry

    def write(self, entry: Entry | None, tell: Callable[[str], None]) -> None:
        """Write a stamped entry after any that wait. A failure is told, with what is unsaved."""
        self._unsaved += [json.dumps(entry)] if entry else []
        try:
            while self._unsaved:
                append_line(self.path, self._unsaved[0].encode())
                del self._unsaved[0]
        except OSError as error:
            tell(
                f"Cannot write {self.path} ({error.strerror}): free some space. If this sitting "
                f"ends first, add these lines to that file:\n" + "\n".join(self._unsaved)
            )


@dataclass(frozen=True)
class Enrolment:
    """All that a sitting begins with."""

    plan: SittingPlan
    profiles: Mapping[str, Profile | None]  # of the condition that is under way
    journal: Journal
    start: Entry  # to be written once the sitting has begun


def enrol(study: Study, subject: str, order: int | None, is_rehearsal: bool = False) -> Enrolment:
    """Return what is left for this person. `order` is a row of the Latin square, from 1.

    Without one, a new person gets the row that the fewest people have.
    """
    config = study.config_for(subject)
    path = config.recordings / f"{config.subject}{SUFFIX}"
    known, session, again = read_journal(path), 1, list[str]()
    row = _row_of(known, study, order) if known else _new_row(study, order)
    blocks = study.blocks_for(config.subject, study.orders[row - 1])
    done = {(x["condition"], x["block"]) for x in known.blocks} if known else set()
    left = [x for x in blocks if (x.condition, x.name) not in done]
    if known and left:
        is_later = abs(datetime.now().astimezone() - known.last) > NEW_SESSION
        session = known.start["session"] + is_later
        if is_later and left[0].kind is not BlockKind.RATINGS:  # it needs a new calibration
            again = [left[0].condition]
            left = [x for x in blocks if x.condition in again or x in left]
    labels = {"study": study.name, "subject": config.subject, "session": session, "order": row}
    section = study.config.study
    instructions = section.instructions if session > 1 or not done else ""
    breaks_s = (section.break_s, _break_left_s(known, left, section.break_s))
    plan = SittingPlan(labels, instructions, tuple(left), len(study.conditions), *breaks_s)
    start = {"entry": "start", "format_version": FORMAT_VERSION, **labels, "again": again}
    start |= {"conditions": study.conditions, "blocks": len(blocks), "design": study.design}
    start |= {"seed": study.config.seed, "break_s": section.break_s, "rehearsal": is_rehearsal}
    start["practice"] = any(x.condition == PRACTICE for x in blocks)
    tasks: dict[str, list[str]] = {}
    for block in blocks:
        if block.kind is BlockKind.TASK:
            tasks.setdefault(block.condition, []).append(block.name)
    start["tasks"] = tasks
    return Enrolment(plan, _profile_for(left, done, again), Journal(path, session), start)


def _break_left_s(known: EnrolledPerson | None, left: list[Block], break_s: float) -> float:
    """Return what remains of the break, if the last sitting ended between two conditions."""
    if not (
        known and known.blocks and left and 0 < known.blocks[-1]["position"] < left[0].position
    ):
        return 0.0
    rested = datetime.now().astimezone() - datetime.fromisoformat(known.blocks[-1]["time"])
    return max(break_s - abs(rested.total_seconds()), 0.0)


def _profile_for(
    left: list[Block], done: set[tuple[str, str]], again: list[str]
) -> dict[str, Profile | None]:
    if not left or again or not any(name == left[0].condition for name, _ in done):
        return {}
    with suppress(SpellerError):  # the task then begins with a calibration
        return {left[0].condition: load_profile(Path(left[0].settings.profile))}
    return {}


def _row_of(known: EnrolledPerson, study: Study, asked: int | None) -> int:
    if known.is_rehearsal:
        raise UsageError(f"{known.subject} is a virtual person of a rehearsal: choose another ID.")
    if known.start.get("design") != study.design:
        raise UsageError(
            f"The study's settings have changed since {known.subject} began. Put them back, or "
            f"move {known.folder} out of the results to begin this person anew."
        )
    if asked not in (None, row := int(known.start["order"])):
        raise UsageError(f"{known.subject} has begun with order {row}: leave --order out.")
    return row


def _new_row(study: Study, asked: int | None) -> int:
    rows = range(1, len(study.orders) + 1)
    if asked and asked not in rows:
        raise UsageError(f"This study has the orders 1 to {len(rows)}: give --order one of them.")
    others = people_in(study.config.recordings)
    used = Counter(x.start["order"] for x in others if not x.is_rehearsal)
    return asked or min(rows, key=lambda row: used[row])

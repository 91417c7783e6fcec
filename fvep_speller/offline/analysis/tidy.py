"""Evaluations as one table: a row for each trial, and one for each recording's rest."""

import csv
import io
import unicodedata
from collections.abc import Sequence

from fvep_speller.core import markers
from fvep_speller.offline.analysis.evaluate import Evaluation

COLUMNS = (
    "recording", "subject", "decoder", "trial", "cue", "selected", "correct", "seconds",
    "false_selections",
)  # fmt: skip


def as_csv(results: Sequence[Evaluation]) -> bytes:
    """With a byte-order mark, without which Excel misreads UTF-8."""
    rows: list[dict[str, object]] = []
    for result in results:
        own: dict[str, object] = {
            "recording": result.recording,
            "subject": result.subject,
            "decoder": result.decoder,
        }
        for number, trial in enumerate(result.trials, 1):
            row = {"trial": number, "cue": trial.cue, "selected": trial.selected}
            row |= {f"best_at_{s}_s": key for s, key in trial.by_window.items()}
            row |= {f"best_of_{n}_epochs": key for n, key in trial.by_epochs.items()}
            rows.append(
                own | row | {"correct": int(trial.selected == trial.cue), "seconds": trial.seconds}
            )
        if result.rest_minutes:
            rest = {
                "seconds": round(60 * result.rest_minutes, 3),
                "false_selections": result.false_selections,
            }
            rows.append(own | {"cue": markers.NO_KEY} | rest)
    text = io.StringIO()
    writer = csv.DictWriter(
        text,
        dict.fromkeys([*COLUMNS, *(name for row in rows for name in row)]),
        quoting=csv.QUOTE_NONNUMERIC,
    )
    writer.writeheader()
    writer.writerows({name: _inert(value) for name, value in row.items()} for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _inert(value: object) -> object:
    """An apostrophe before whatever a spreadsheet would run, wherever it may split the cell."""
    if not isinstance(value, str):
        return value
    result, at_start = "", True
    for character in value:
        if at_start and unicodedata.normalize("NFKC", character) in tuple("=+-@"):
            result += "'"
        at_start = character in ";\t\r\n" or (
            at_start and (character.isspace() or character == '"')
        )
        result += character
    return result

"""Writes results as CSV that a spreadsheet opens safely."""

import csv
import io
import unicodedata
from collections.abc import Mapping, Sequence
from itertools import zip_longest

from fvep_speller.core import markers
from fvep_speller.offline.analysis.evaluate import Evaluation

# The first columns of the table of trials.
COLUMNS = (
    "recording", "subject", "decoder", "trial", "cue", "selected", "correct", "seconds",
    "false_selections",
)  # fmt: skip


def as_csv(results: Sequence[Evaluation]) -> bytes:
    """Return a table with a row for each trial, and one for each recording's rest periods.

    This is `evaluate --csv`. A cell is empty if its value is not known, and 1 and 0 are yes and no.
    The columns are:

    - `recording`, `subject`, `decoder`, and `trial`, counted from 1 in each recording.
    - `cue`, `selected`, `correct`, `seconds`: the cued key, the first selection, whether they
      agree, and the time to it. If nothing was typed, `seconds` is the trial's length.
    - `false_selections`: only in the row of rest, whose `cue` is `none` and whose `seconds` are
      those of all the rest.
    - `best_at_S_s`, `best_of_N_epochs`: on request, the best key after S seconds or N epochs.
    - `session`, `condition`, `position`, `task`, `flicker`, `origin`: what the recording is of.
    - `timed`, `frames`, `dropped_frames`, `key_deg`, `keys_shrunk`, `samples`, `lost_samples`: how
      well the whole recording was made.
    - `disagreements`: where the recording, the config and the profile do not match.
    - `light_delay_ms`, `light_jitter_ms`: with a light sensor, the median and the standard
      deviation of the delay from marker to light in that trial.
    """
    rows: list[dict[str, object]] = []
    for result in results:
        own = {name: getattr(result, name) for name in ("recording", "subject", "decoder")}
        own |= result.circumstances.cells
        for number, (trial, light) in enumerate(zip_longest(result.trials, result.lights), 1):
            row = {"trial": number, "cue": trial.cue, "selected": trial.selected}
            row |= {f"best_at_{s}_s": key for s, key in trial.by_window.items()}
            row |= {f"best_of_{n}_epochs": key for n, key in trial.by_epochs.items()}
            row |= {"correct": int(trial.selected == trial.cue), "seconds": trial.seconds}
            lit = {f"light_{name}": x for name, x in light._asdict().items()} if light else {}
            rows.append(row | own | lit)
        if result.rest_minutes:
            rest = {"cue": markers.NO_KEY, "seconds": round(60 * result.rest_minutes, 3)}
            rows.append(own | rest | {"false_selections": result.false_selections})
    best = [name for row in rows for name in row if name.startswith("best_")]
    return csv_of(rows, [*COLUMNS, *best])


def csv_of(rows: Sequence[Mapping[str, object]], first: Sequence[str] = ()) -> bytes:
    """Return the rows with the `first` columns in front.

    It is UTF-8 with a byte-order mark, without which Excel misreads it.
    """
    text = io.StringIO()
    names = dict.fromkeys([*first, *(name for row in rows for name in row)])
    writer = csv.DictWriter(text, names, quoting=csv.QUOTE_NONNUMERIC)
    writer.writeheader()
    writer.writerows({name: _cell(value) for name, value in row.items()} for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _cell(value: object) -> object:
    """Put an apostrophe before any text that a spreadsheet would run as a formula.

    A spreadsheet may split a cell at a semicolon, tab or line break, so those start a cell too.
    """
    if not isinstance(value, str):
        return round(value, 6) if isinstance(value, float) else value
    result, at_start = "", True
    for character in value:
        if at_start and unicodedata.normalize("NFKC", character) in tuple("=+-@"):
            result += "'"
        is_padding = character.isspace() or character == '"'
        at_start = character in ";\t\r\n" or (at_start and is_padding)
        result += character
    return result

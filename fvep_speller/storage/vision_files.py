"""Writes a whole recording's samples and events, block by block, beside a BrainVision header."""

import heapq
import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from fvep_speller.storage.even_grid import EvenGrid, Events

COLUMNS = {
    "onset": {"Description": "The time from the first sample.", "Units": "s"},
    "duration": {"Description": "0 for an event without a length.", "Units": "s"},
    "trial_type": {"Description": "The marker. BAD_lost covers samples that were filled in."},
    "value": {"Description": "The marker's number, as in the .vmrk file."},
    "sample": {"Description": "The nearest sample, counted from 0."},
}


def write_samples(grid: EvenGrid, header: Path) -> None:
    """Replace the data file, in the header's resolutions and units."""
    pattern = r"^Ch\d+=[^,]*,[^,]*,([^,]*),(.*)$"
    channels = re.findall(pattern, header.read_text("utf-8"), re.MULTILINE)
    factors = np.array([(1e6 if unit == "µV" else 1) / float(step) for step, unit in channels])
    with header.with_suffix(".eeg").open("wb") as file:
        for block in grid.blocks():
            file.write((block * factors).astype("<f4").tobytes())


def write_events(grid: EvenGrid, header: Path, table: Path) -> None:
    """Add the events to the marker file, and write BIDS's `table` of them with its sidecar."""
    path, losses = header.with_suffix(".vmrk"), grid.losses()
    texts = {text for some in chain([losses], grid.markers()) for text in some.texts}
    if not texts:
        return
    # A tab or a line break would split a row of the table.
    names = {text: re.sub(r"[\t\r\n]", " ", text) for text in texts}
    numbers = {name: i for i, name in enumerate(sorted(set(names.values())), 1)}
    first = len(re.findall(r"^Mk\d+=", path.read_text("utf-8"), re.MULTILINE)) + 1
    events = heapq.merge(_rows(grid.markers()), _rows([losses]), key=lambda row: row[0])
    with path.open("a", encoding="utf-8") as marks, table.open("w", encoding="utf-8") as rows:
        rows.write("\t".join(COLUMNS) + "\n")
        for i, (onset_s, duration_s, text) in enumerate(events, first):
            name, sample = names[text], round(onset_s * grid.rate_hz)
            rows.write(f"{onset_s:.6f}\t{duration_s:.10g}\t{name}\t{numbers[name]}\t{sample}\n")
            marks.write(f"Mk{i}=Stimulus,S{numbers[name]:>3},{sample + 1},1,0\n")
    table.with_suffix(".json").write_text(json.dumps(COLUMNS, indent=4), "utf-8")


def _rows(blocks: Iterable[Events]) -> Iterator[tuple[float, float, str]]:
    for onsets_s, durations_s, texts in blocks:
        yield from zip(onsets_s.tolist(), durations_s.tolist(), texts, strict=True)

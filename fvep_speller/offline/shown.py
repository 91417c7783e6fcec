"""Reads from a recording's markers which large targets were on the screen, and what they held."""

import statistics
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.markers import Span
from fvep_speller.core.placement import NAMES
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.training import placements_in
from fvep_speller.keyboard.grouping import KeyEntry, inside_runs
from fvep_speller.keyboard.layout import Action


class RecordedTargets:
    """The targets of a recording at any time. `config` has the keyboard that was shown."""

    def __init__(self, recording: Recording, config: Config) -> None:
        self._keys, self._usual = config.keyboard.keys, len(config.targets)
        self._other = config.language_data.translated("other…")
        self._placements = placements_in(recording) if config.condition.targets.are_placed else []
        self._tables = {
            kind: [m for m in recording.markers if m.text.startswith(f"{kind}/")]
            for kind in (markers.GROUPS, markers.WORDS)
        }

    def count_in(self, span: Span) -> int:
        """Return the number of targets among which a span of flicker chose."""
        return self._count_at(span.begin_s) or self._usual

    def texts_at(self, time_s: float) -> tuple[str, ...]:
        """Return what was written on each large target; nothing on other keyboards."""
        groups, words = (self._table_at(kind, time_s) for kind in (markers.GROUPS, markers.WORDS))
        listed = (groups.get(name) for name in NAMES[: self._count_at(time_s)])
        return tuple(self._text(x, words) if isinstance(x, list) else "" for x in listed)

    def _count_at(self, time_s: float) -> int:
        latest = _latest(self._placements, time_s)
        return len(latest.patches) if latest else 0

    def _table_at(self, kind: str, time_s: float) -> dict[str, Any]:
        return markers.table_in(_latest(self._tables[kind], time_s) or "")

    def _text(self, names: list[Any], words: dict[str, Any]) -> str:
        """Return a group's keys as they are labelled. Three letters in a row become a run."""
        labels = [str(words.get(name) or self._label(name)) for name in map(str, names)]
        pairs = zip(names, labels, strict=True)
        entries = [
            KeyEntry(0, 1, x if name == x and len(x) == 1 and x.isalnum() else "")
            for name, x in pairs
        ]
        text, in_run = "", False
        for label, is_inside in zip(labels, inside_runs(entries), strict=True):
            text += "" if is_inside else f"–{label}" if in_run else f", {label}"
            in_run = is_inside
        return text.removeprefix(", ")

    def _label(self, name: str) -> str:
        if (key := self._keys.get(name)) is None:
            return self._other if name == markers.OTHER else name
        is_plain = key.action is Action.HELP or (key.action is Action.TYPE and key.text.strip())
        return key.label if is_plain else key.caption or key.label or name


def mean_keys(counts: Sequence[float]) -> float:
    """Return the number of keys that carries the mean bits of trials among so many keys each."""
    return counts[0] if len(set(counts)) == 1 else statistics.geometric_mean(counts)


def _latest(timed: Sequence[tuple[float, Any]], time_s: float) -> Any:
    count = bisect_right(timed, time_s, key=lambda pair: pair[0])
    return timed[count - 1][1] if count else None

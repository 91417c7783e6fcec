"""Chooses which columns of a stream are EEG or EOG, and gives them their 10-20 names."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from fvep_speller.core import electrodes
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.renamed import released_as

MOST_CHANNELS = 1024
RATE_LIMITS_HZ = (100.0, 16384.0)
# Only this many channels, the nearest to Oz, are decoded; more cost time and need more calibration
# than they repay.
MOST_DECODED = 64

_EOG = re.compile(r"eog", re.IGNORECASE)
_NOT_EEG = re.compile(
    r"trig|trg|\bsti|\bmeg|grad|status|marker|event|count|index|packe?t|package|sample|time|stamp|batt|"
    r"acc|gyr|magn|motion|quat|valid|aux|analog|digital|photo|light|ecg|ekg|emg|ppg|gsr|resp|"
    r"temp|imped|misc|other|mrk|ttl|interpol|qual|cq|\b(eq|pow|hsi)[._]|"
    r"delta|theta|alpha|beta|gamma",
    re.IGNORECASE,
)


@released_as(ch_names="labels")
@dataclass(frozen=True)
class StreamDescription:
    """A stream's metadata. Channel names, types and units are "" where it gives none."""

    name: str
    rate_hz: float
    ch_names: tuple[str, ...]
    kinds: tuple[str, ...]
    units: tuple[str, ...]


@dataclass(frozen=True)
class Picks:
    """The EEG channels to read, with the stream column of each (None if the stream lacks it)."""

    ch_names: tuple[str, ...]
    columns: tuple[int | None, ...]
    eog_columns: tuple[int, ...]
    notes: tuple[str, ...] = ()  # remarks on the choice, for the user
    chosen_by_hand: bool = False  # the config lists the channels, under eeg.channels
    visual: bool = True  # decoding needs an occipital channel

    def ordered_as(self, ch_names: Sequence[str]) -> "Picks":
        """Return these picks in the channel order of a profile (a person's saved calibration).

        Raise SpellerError if too many of the profile's channels are missing.
        """
        known = dict(zip(self.ch_names, self.columns, strict=True))
        columns = tuple(known.get(label) for label in ch_names)
        # Too few: more than half are missing.
        too_few = not self.chosen_by_hand and 2 * columns.count(None) > len(ch_names)
        if too_few or all(columns[i] is None for i in required_channels(ch_names, self.visual)):
            raise SpellerError(
                f"The profile was made with channels {join_names(ch_names)}, but this EEG has "
                f"{join_names(self.ch_names)}: use the same cap, or run "
                "`fvep-speller calibrate` again."
            )
        notes = self.notes
        if missing := [label for label in ch_names if label not in known]:
            notes += (f"Decoding without {join_names(missing)}; if that lasts, calibrate again.",)
        return Picks(tuple(ch_names), columns, self.eog_columns, notes, visual=self.visual)


def pick_channels(
    stream: StreamDescription,
    wanted: Sequence[str] | None,
    renamed: Mapping[str, str],
    visual: bool = True,
    most: int | None = MOST_DECODED,
    light: str | None = None,
) -> Picks:
    """Choose the EEG and EOG channels of a stream.

    Parameters
    ----------
    wanted
        The channels to use, by name or 1-based number. None selects all that look like EEG.
    renamed
        New channel names, by old name or 1-based number.
    visual
        Whether at least one channel must be occipital.
    most
        The largest number of channels to keep. None keeps all, as for an export.
    light
        The channel of a light sensor, which is never chosen. The stream need not have it.
    """
    is_for_decoding, most = most is not None, most or MOST_CHANNELS
    _check_limits(stream)
    names, kinds = column_names(stream), list(stream.kinds)
    # For each column: its 10-20 site or "", and whether its label is only a maker's numbering.
    sites, is_number = electrodes.sites(names), electrodes.numbered(names)
    renamed_columns = [find_column(old, names, "eeg.labels") for old in renamed]
    for column, name in zip(renamed_columns, renamed.values(), strict=True):
        names[column], kinds[column], is_number[column] = name, "", False
        sites[column] = electrodes.standard_name(name) or ""
    described = [f"{name} {kind}" for name, kind in zip(names, kinds, strict=True)]
    eog = [i for i, text in enumerate(described) if _EOG.search(text)]
    if wanted is not None:
        columns = [find_column(name, names, "eeg.channels") for name in wanted]
    else:
        columns = [i for i, text in enumerate(described) if not _NOT_EEG.search(text)]
        # If the config names some channels of a numbered cap, decoding uses only those.
        keep_numbered = not (is_for_decoding and renamed)
        columns = [i for i in columns if sites[i] or (is_number[i] and keep_numbered)] or columns
    with suppress(SpellerError):
        sensor = find_column(light, column_names(stream), "") if light else None
        columns = [column for column in columns if column != sensor]
    chosen: dict[str, int] = {}  # the stream column, by channel name
    for column in sorted(set(columns) - set(eog), key=columns.index):
        name = sites[column] or names[column]
        # A numbered label that is also another channel's site gets its 1-based column appended.
        is_taken = is_number[column] and name in sites
        chosen.setdefault(f"{name}-{column + 1}" if is_taken else name, column)
    if not chosen and not visual:
        raise SpellerError(
            f"No EEG channel among {join_names(names)} of '{stream.name}': name them under "
            "eeg.labels."
        )
    if visual and not electrodes.visual_channels(list(chosen)):
        raise SpellerError(
            f"No occipital channel among {join_names(list(chosen) or names)} of stream "
            f"'{stream.name}': place an electrode at Oz, O1, O2 or POz, and name it under "
            "eeg.labels in the config if the amplifier does not."
        )
    notes = []
    placed = [name for name, column in chosen.items() if sites[column]]
    if not placed or (
        len(placed) < len(chosen) and len(chosen) > most and not electrodes.visual_channels(placed)
    ):
        # Without positions there is no nearest to Oz, so take channels evenly through the list.
        stride = math.ceil(len(chosen) / most)
        chosen = dict(list(chosen.items())[::stride])
        which = "all are" if stride == 1 else f"one in {stride} is"
        notes.append(
            f"The channels have no 10-20 names, so {which} tried; eeg.labels can name them."
        )
    elif len(chosen) > most:
        nearest = sorted(chosen, key=lambda x: electrodes.angle_between(sites[chosen[x]], "Oz"))
        chosen = {name: chosen[name] for name in chosen if name in nearest[:most]}
    unused = [name for i, name in enumerate(names) if i not in {*chosen.values(), *eog}]
    if unused and wanted is None:
        notes.append(f"Recorded but not decoded: {join_names(unused)}.")
    return Picks(
        tuple(chosen), tuple(chosen.values()), tuple(eog), tuple(notes), wanted is not None, visual
    )


def column_names(stream: StreamDescription) -> list[str]:
    """Return each channel's label, or its 1-based number if it has no label."""
    return [label.strip() or str(i) for i, label in enumerate(stream.ch_names, 1)]


def required_channels(ch_names: Sequence[str], visual: bool) -> list[int]:
    """Return the indices of the channels of which at least one must work."""
    return electrodes.visual_channels(ch_names) if visual else list(range(len(ch_names)))


def join_names(names: Sequence[str], most: int = 10) -> str:
    """Join names with commas for a message, cutting the list after `most` of them."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def find_column(name: str, names: Sequence[str], setting: str) -> int:
    """Return the index of the channel with this label, 10-20 name or 1-based number.

    `setting` is the config key that the error blames if there is no such channel.
    """

    def plain(label: str) -> str:
        return (electrodes.standard_name(label) or label).casefold()

    if name in names:
        return names.index(name)
    for column, label in enumerate(names):
        if plain(label) == plain(name):
            return column
    if name.isdecimal() and 1 <= int(name) <= len(names):
        return int(name) - 1
    raise SpellerError(
        f"{setting} names channel '{name}', which this EEG lacks: choose from "
        f"{join_names(names, 40)}, or a number from 1 to {len(names)}."
    )


def _check_limits(stream: StreamDescription) -> None:
    low, high = RATE_LIMITS_HZ
    if not low <= stream.rate_hz <= high:
        raise SpellerError(
            f"Stream '{stream.name}' runs at {stream.rate_hz:g} Hz: set the amplifier to a rate "
            f"from {low:g} to {high:g} Hz."
        )
    if len(stream.ch_names) > MOST_CHANNELS:
        raise SpellerError(
            f"Stream '{stream.name}' has {len(stream.ch_names)} channels: set the amplifier to "
            f"send at most {MOST_CHANNELS}."
        )

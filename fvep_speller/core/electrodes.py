"""Names and places of scalp electrodes in the 10-20 system and its extensions."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache

# Rows from nose to inion, in steps of 10% of that arc from the vertex.
_ROWS = {
    "N": 5, "Fp": 4, "AFp": 3.5, "AF": 3, "AFF": 2.5, "F": 2, "FFC": 1.5, "FFT": 1.5, "FC": 1,
    "FT": 1, "FCC": 0.5, "FTT": 0.5, "C": 0, "T": 0, "CCP": -0.5, "TTP": -0.5, "CP": -1, "TP": -1,
    "CPP": -1.5, "TPP": -1.5, "P": -2, "PPO": -2.5, "PO": -3, "POO": -3.5, "O": -4, "OI": -4.5,
    "I": -5,
}  # fmt: skip
_SPELLING = {row.lower(): row for row in _ROWS}
_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_NAME = re.compile(r"([a-z]+?)(z|10|[1-9])(h?)")
_NUMBERED = re.compile(r"(?:eeg\W*|\d-)?([a-z]+) ?(\d{1,4})(?:-ref)?")
# What may stand before the site in a label: a channel's number, or a reference that comes first.
_NO_SITE = re.compile(r"\W*((ch|chan|channel|e|exg|raw|sig\w*)?\W?\d*|ref|avg?|[am][12]|cms|le)\W*")
_STEP = math.radians(18)  # 10% of the arc from nasion to inion
_OCCIPITAL = re.compile(r"PO|PPO|O|I")


@cache
def standard_name(label: str) -> str | None:
    """Return the 10-20 name in a channel label, or None if it names no scalp site.

    `EEG OZ-Ref`, `oz.`, `Ch3-Oz` and `Oz` all give Oz. In `CM-Pz` the site is only the reference.
    """
    active, *others = _ends(label)
    found = [
        _site_in(end) for end in (active, *others) if end is active or _NO_SITE.fullmatch(active)
    ]
    return next(filter(None, found), None)


def _ends(label: str) -> list[str]:
    """Split a label at its hyphens, in lower case and without `EEG` in front."""
    return [x.strip() for x in re.sub(r"^\s*eeg", "", label.lower()).split("-")]


def _site_in(text: str) -> str | None:
    for word in re.split(r"[^a-z0-9]+", text):
        if (match := _NAME.fullmatch(word)) and match[1] in _SPELLING:
            name = _SPELLING[match[1]] + match[2] + match[3]
            return _OLD_NAMES.get(name, name)
    return None


def _second_site(label: str) -> str:
    """Return the site after a label's last hyphen, or ""."""
    ends = _ends(label)
    return (len(ends) > 1 and _site_in(ends[-1])) or ""


def numbered(ch_names: Sequence[str]) -> list[bool]:
    """Return, for each channel, whether its label is a maker's numbering and not a scalp site.

    The whole cap decides: among BioSemi's A1 to D32, C3 is no more a 10-20 site than B3 is.
    """
    parts = [_NUMBERED.fullmatch(label.strip().lower()) for label in ch_names]
    series = defaultdict(set)
    for part in filter(None, parts):
        series[part[1]].add(int(part[2]))
    # The 10-20 system has no number over 10, no C7, and no A3, B, D, G or H.
    prefixes = {x for x, numbers in series.items() if len(numbers) >= 7 and max(numbers) > 10}
    named = [name for name in map(standard_name, ch_names) if name]
    only_c_and_f = set(named) <= {f"{x}{n}" for x in "CF" for n in range(1, 11)}
    if only_c_and_f and (
        max(series["a"], default=0) > 2
        or max(series["c"], default=0) > 6
        or any(series[x] for x in "bdgh")
    ):
        prefixes |= set("abcdefgh")
    rows = {x for x, numbers in series.items() if numbers and x in _SPELLING}
    if len(rows) == 1:  # such as P1 to P8 alone
        numbers = series[row := min(rows)]
        if numbers >= set(range(1, 9)) and len(named) <= len(numbers):
            prefixes.add(row)
    return [bool(part and part[1] in prefixes) for part in parts]


def sites(ch_names: Sequence[str]) -> list[str]:
    """Return the 10-20 name of each channel of one cap, or "" where it has none.

    A site that the others are measured against names no channel. In a bipolar montage whose
    occipital sites all come second, a channel that ends at one has both names, such as `P3-O1`.
    """
    pairs = zip(ch_names, numbered(ch_names), strict=True)
    names = ["" if is_number else standard_name(label) or "" for label, is_number in pairs]
    seconds = list(map(_second_site, ch_names))
    references = {
        second for name, second in zip(names, seconds, strict=True) if name not in ("", second)
    }
    firsts = [_site_in(_ends(label)[0]) for label in ch_names]
    names = [
        "" if x in references and not first else x for x, first in zip(names, firsts, strict=True)
    ]
    if any(map(_OCCIPITAL.match, names)) or not any(map(_OCCIPITAL.match, seconds)):
        return names
    return [
        f"{name}-{second}"
        if name and second and (_OCCIPITAL.match(second) or name in names[:i])
        else name
        for i, (name, second) in enumerate(zip(names, seconds, strict=True))
    ]


@cache
def position(label: str) -> tuple[float, float, float] | None:
    """Return a site's position on a unit sphere (x right, y to the nose, z up), or None."""
    name = standard_name(label)
    match = _NAME.fullmatch(name.lower()) if name else None
    if match is None:
        return None
    row = _ROWS[_SPELLING[match[1]]]
    number = 0 if match[2] == "z" else int(match[2])
    side = -1 if number % 2 else 1
    steps = (number + 1) // 2 - (0.5 if match[3] else 0)
    if abs(row) >= 4:  # these rows run round the head, not across it
        around = _STEP * min(steps, 2)
        return _on_sphere(abs(row) * _STEP, side * (around if row > 0 else math.pi - around))
    around = side * (math.pi / 2 - row * _STEP)
    if steps >= 4:
        return _on_sphere(steps * _STEP, around)
    middle, rim = _on_sphere(row * _STEP, 0), _on_sphere(4 * _STEP, around)
    x, y, z = (a + (b - a) * steps / 4 for a, b in zip(middle, rim, strict=True))
    length = math.hypot(x, y, z)
    return x / length, y / length, z / length


def map_position(label: str) -> tuple[float, float] | None:
    """Return a site's (x, y) on a topographic map, or None. The inion is at (0, -1)."""
    if (place := position(label)) is None:
        return None
    radius = math.acos(min(place[2], 1.0)) / (math.pi / 2)
    angle = math.atan2(place[0], place[1])
    return radius * math.sin(angle), radius * math.cos(angle)


def angle_between(label: str, other: str) -> float:
    """Return the angle between two sites in radians; infinity if either is unknown."""
    a, b = position(label), position(other)
    if a is None or b is None:
        return math.inf
    return 2 * math.asin(min(math.dist(a, b) / 2, 1.0))


def visual_channels(ch_names: Sequence[str]) -> list[int]:
    """Return the indices of the channels over the visual cortex, nearest to Oz first.

    If no label names a site, any channel may be the one, so all are returned. So are a maker's
    numbered channels, if none of the named ones is occipital.
    """
    names = sites(ch_names)
    if not any(names):
        return list(range(len(ch_names)))
    names = [name.rpartition("-")[2] for name in names]
    angles = [angle_between(name, "Oz") for name in names]
    near = [i for i, name in enumerate(names) if _OCCIPITAL.match(name)]
    if not near:
        return [i for i, is_number in enumerate(numbered(ch_names)) if is_number]
    return sorted(near, key=lambda i: (round(angles[i], 6), ch_names[i]))


def _on_sphere(from_vertex: float, from_nose: float) -> tuple[float, float, float]:
    ring = math.sin(from_vertex)
    return ring * math.sin(from_nose), ring * math.cos(from_nose), math.cos(from_vertex)

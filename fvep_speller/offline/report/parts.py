"""What a report is made of. All text is plain until the template escapes it."""

import base64
import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from fvep_speller.core import electrodes
from fvep_speller.core.arrays import Floats

ONSET, OFFSET, GREY = "#1668b5", "#d1571c", "#777777"
WIDTH_IN = 9.0
_STYLE: Any = {
    "text.parse_math": False,  # a key or a channel may be called $x$
    "axes.formatter.use_mathtext": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}


@dataclass(frozen=True)
class Picture:
    png_base64: str
    caption: str


@dataclass(frozen=True)
class ReportTable:
    head: Sequence[str]
    rows: Sequence[Sequence[object]]


@dataclass(frozen=True)
class ReportSection:
    title: str
    text: str = ""
    pictures: Sequence[Picture] = ()
    tables: Sequence[ReportTable] = ()
    typed: Sequence[tuple[str, str]] = ()  # each cue, and what was typed


@contextmanager
def drawing() -> Iterator[None]:
    """A key's name may be in a script that the plots' font lacks."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


def new_figure(height_in: float) -> Figure:
    return Figure((WIDTH_IN, height_in), dpi=110, layout="constrained")


def picture(figure: Figure, caption: str) -> Picture:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", metadata={"Software": None})
    return Picture(base64.b64encode(buffer.getvalue()).decode(), caption)


def placed(ch_names: Sequence[str]) -> dict[int, tuple[float, float]]:
    """The channels that have a place on the head."""
    return {
        i: place
        for i, label in enumerate(electrodes.sites(ch_names))
        if (place := electrodes.map_position(label))
    }


def draw_head(axes: Any) -> None:
    turn = np.linspace(0, 2 * np.pi, 100)
    axes.plot(
        1.1 * np.cos(turn), 1.1 * np.sin(turn), [-0.12, 0, 0.12], [1.09, 1.22, 1.09], c=GREY, lw=0.8
    )
    axes.set_aspect("equal")
    axes.set_axis_off()


def draw_map(axes: Any, ch_names: Sequence[str], values: Floats) -> Any:
    """Colour reaches only as far as the electrodes do, so that nothing is made up."""
    places = {i: place for i, place in placed(ch_names).items() if np.isfinite(values[i])}
    points, known = np.array(list(places.values())).reshape(-1, 2), values[list(places)]
    grid = np.stack(np.meshgrid(*[np.linspace(-1.2, 1.2, 120)] * 2), axis=-1)
    distances = np.linalg.norm(grid[:, :, None] - points, axis=-1)
    weights = (distances + 0.05) ** -4.0
    image = weights @ known / np.maximum(weights.sum(axis=-1), 1e-12)
    image[(distances.min(axis=-1, initial=9) > 0.35) | (np.linalg.norm(grid, axis=-1) > 1.1)] = (
        np.nan
    )
    most = max(abs(known).max(initial=0), 1e-12)
    shown = axes.imshow(
        image, "RdBu_r", vmin=-most, vmax=most, origin="lower", extent=(-1.2, 1.2) * 2
    )
    axes.plot(*points.T, "k.", ms=2)
    draw_head(axes)
    axes.set_ylim(-1.25, 1.3)
    return shown

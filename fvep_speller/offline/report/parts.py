"""The building blocks of the report: sections, tables, figures and scalp maps.

All text is plain, and the page's template escapes it.
"""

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

ONSET, OFFSET, GREY = "#1668b5", "#d1571c", "#777777"  # blue for onsets, orange for offsets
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
    """A rendered figure and its caption."""

    address: str  # a `data:` URL that holds the image
    caption: str

    @classmethod
    def of(cls, content: bytes, media_type: str, caption: str) -> "Picture":
        return cls(f"data:{media_type};base64,{base64.b64encode(content).decode()}", caption)


@dataclass(frozen=True)
class ReportTable:
    """A table of the report. Without a `head`, it is laid out as pairs of name and value."""

    head: Sequence[str]
    rows: Sequence[Sequence[object]]


@dataclass(frozen=True)
class ReportSection:
    """One titled part of the report: a paragraph, then figures and tables."""

    title: str
    text: str = ""
    pictures: Sequence[Picture] = ()
    tables: Sequence[ReportTable] = ()
    typed: Sequence[tuple[str, str]] = ()  # each cue, and what was typed


@contextmanager
def drawing() -> Iterator[None]:
    """Apply the report's plot style, and silence warnings about glyphs that the font lacks.

    A key's name may be in any script.
    """
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


def new_figure(height_in: float) -> Figure:
    return Figure((WIDTH_IN, height_in), dpi=110, layout="constrained")


def picture(figure: Figure, caption: str) -> Picture:
    """Render a figure as a PNG that the page can embed."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", metadata={"Software": None})
    return Picture.of(buffer.getvalue(), "image/png", caption)


def as_svg(figure: Figure) -> bytes:
    """Render a figure with its text left editable. The same figure gives the same bytes."""
    buffer = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "fvep-speller"}):
        figure.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None})
    return buffer.getvalue()


def scalp_positions(ch_names: Sequence[str]) -> dict[int, tuple[float, float]]:
    """Return the (x, y) position on the scalp map of each channel that has one, by its index."""
    return {
        i: place
        for i, label in enumerate(electrodes.sites(ch_names))
        if (place := electrodes.map_position(label))
    }


def draw_head(axes: Any) -> None:
    """Draw the outline of a head from above, nose up."""
    turn = np.linspace(0, 2 * np.pi, 100)
    nose = ([-0.12, 0, 0.12], [1.09, 1.22, 1.09])
    axes.plot(1.1 * np.cos(turn), 1.1 * np.sin(turn), *nose, c=GREY, lw=0.8)
    axes.set_aspect("equal")
    axes.set_axis_off()


def draw_map(axes: Any, ch_names: Sequence[str], values: Floats) -> Any:
    """Draw a scalp map of `values`, shape (channels,), and return the image for a colour bar.

    Values are interpolated by inverse distance, and only near electrodes, so that nothing is made
    up. Channels with NaN are left out.
    """
    places = {i: place for i, place in scalp_positions(ch_names).items() if np.isfinite(values[i])}
    points, known = np.array(list(places.values())).reshape(-1, 2), values[list(places)]
    grid = np.stack(np.meshgrid(*[np.linspace(-1.2, 1.2, 120)] * 2), axis=-1)
    distances = np.linalg.norm(grid[:, :, None] - points, axis=-1)
    weights = (distances + 0.05) ** -4.0
    image = weights @ known / np.maximum(weights.sum(axis=-1), 1e-12)
    is_far = distances.min(axis=-1, initial=9) > 0.35
    image[is_far | (np.linalg.norm(grid, axis=-1) > 1.1)] = np.nan
    most = max(abs(known).max(initial=0), 1e-12)
    extent = (-1.2, 1.2, -1.2, 1.2)
    shown = axes.imshow(image, "RdBu_r", vmin=-most, vmax=most, origin="lower", extent=extent)
    axes.plot(*points.T, "k.", ms=2)
    draw_head(axes)
    axes.set_ylim(-1.25, 1.3)
    return shown

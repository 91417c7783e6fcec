"""Measure how much the configured keyboard flashes, against limits for photosensitive epilepsy.

The flash rate, area and contrast are computed from the actual codes and keys, and compared with
WCAG 2.3.1 and ITU-R BT.1702. The checks before a session report the findings.
"""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from fvep_speller.adapters.stimulus.geometry import MOST_AREA, Geometry, arrange, as_drawn
from fvep_speller.adapters.stimulus.theme import Palette, gabors
from fvep_speller.config.model import Config
from fvep_speller.core.arrays import Floats
from fvep_speller.offline.analysis.checkup import Finding, Grade
from fvep_speller.paradigms.codes import played

# WCAG 2.3.1: more than three flashes in any second pass only if they cover at most 0.006 sr of
# any 10 degree field.
MOST_FLASHES, MOST_SR, FIELD_DEG = 3, 0.006, 10.0
LEAST_CHANGE = 0.1  # of full light, for a change to count as a flash
TRIED_S = 300  # how much of each code is searched for its worst second
_GRID = 12  # points along a key's side
PATTERN = (
    "Patterns can cause seizures too. WCAG 2.3.1 does not rate this texture, and its share of the "
    "screen is counted in full below."
)
CAUTION = "No setting is safe for everyone: a slow or small flash can still cause a seizure."


def worst_flashes(levels: Floats, refresh_hz: float) -> float:
    """Return the most flashes that any key makes in any one second.

    A flash is a pair of opposing changes of light. `levels` has shape (frames, keys).
    """
    worst = 0
    for steps in np.diff(levels, axis=0, prepend=0).T:
        moving = np.flatnonzero(steps)
        turns = moving[np.diff(np.sign(steps[moving]), prepend=0) != 0]  # the light reverses here
        # For each reversal, how many fall in the second (`refresh_hz` frames) that begins with it.
        inside = np.searchsorted(turns, turns + refresh_hz) - np.arange(len(turns))
        worst = max(worst, int(inside.max(initial=0)))
    return worst / 2


def flashing_sr(centres_cm: Floats, key_cm: float, distance_cm: float) -> tuple[float, float]:
    """Return the solid angle of all keys, and the most of it in any circular 10 degree field.

    Both are in steradians. The keys are squares of side `key_cm`, seen from `distance_cm`.
    `centres_cm`, shape (keys, 2), is measured from the point of the screen nearest to the eye.
    """
    # Split each key into small cells. `side` has their centres, from -0.5 to 0.5 of the key's side.
    side = (np.arange(_GRID) + 0.5) / _GRID - 0.5
    patch = key_cm * np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)
    points = (centres_cm[:, None] + patch).reshape(-1, 2)
    rays = np.column_stack([points, np.full(len(points), distance_cm)])
    lengths = np.linalg.norm(rays, axis=1)
    # A cell's solid angle is its area times cos(tilt) / r², and cos(tilt) is distance / r.
    angles_sr = (key_cm / _GRID) ** 2 * distance_cm / lengths**3
    # The directions of gaze that are tried as the field's centre: 60 by 60 over the keyboard.
    aims = np.stack(
        np.meshgrid(*(np.linspace(x.min(), x.max(), 60) for x in points.T), [distance_cm]), axis=-1
    ).reshape(-1, 3)
    aims /= np.linalg.norm(aims, axis=1, keepdims=True)
    units, least = rays / lengths[:, None], np.cos(np.radians(FIELD_DEG / 2))
    return float(angles_sr.sum()), max(float(angles_sr @ (units @ aim >= least)) for aim in aims)


def flashing_share(palette: Palette, has_texture: bool) -> tuple[float, float]:
    """Return a patch's largest change of luminance, and the share of its area that flashes."""
    off, on = palette.luminances
    changes = (on - off) * (abs(gabors()) / 2 if has_texture else np.ones(1))
    return float(changes.max()), float(np.mean(changes >= LEAST_CHANGE))


def _panels(geometry: Geometry) -> tuple[Floats, float]:
    """Return squares that cover the side panels: their centres and their side, in pixels.

    A switch (a two-command BCI) flickers in these two panels, at the left and right of the window,
    instead of on the keys. Centres count from the window's centre.
    """
    x, y, width, height = geometry.side_panel
    count = int(np.ceil(height / width))
    ys = y + (np.arange(count) - (count - 1) / 2) * width
    return np.array([(side * x, at) for side in (-1, 1) for at in ys]), width


def _share_of_screen(geometry: Geometry, screen_px: tuple[int, int]) -> Finding:
    """Compare the flickering share of the screen with the limit of ITU-R BT.1702."""
    panels = 2 * math.prod(geometry.side_panel[2:]) / math.prod(screen_px)  # width × height
    area = panels if geometry.sides else geometry.area
    patches = "" if geometry.sides else f", in patches of {geometry.key_deg:.1f}°"
    measured = f"Flicker covers {area:.1%} of the screen (ITU-R BT.1702: {MOST_AREA:.0%}){patches}"
    if area <= MOST_AREA:
        return Finding(Grade.OK, f"{measured}.")
    return Finding(Grade.NOTE, f"{measured}: over that limit; leave `display.key_deg` out.")


def _remedies(config: Config) -> str:
    """Return the settings that would lessen the flicker, in words."""
    if config.flicker.side_panels:
        return "a lower `display.contrast` or a smaller window"
    texture = "" if config.display.texture else "`display.texture: true`"
    remedies = filter(None, [config.flicker.slower_setting, texture, "a lower `display.contrast`"])
    return f"{', '.join(remedies)} or a smaller `display.key_deg`"


def check_exposure(
    config: Config, refresh_hz: float, window_px: tuple[int, int], screen_px: tuple[int, int]
) -> Iterator[Finding]:
    """Yield findings on the flicker's contrast, rate, area and colour on this screen.

    The rate and the solid angles are the worst over all pages of the keyboard.
    """
    display, layout, flicker = config.display, config.shown_targets, config.flicker
    px_per_cm = screen_px[0] / display.width_cm
    if objection := flicker.objection(refresh_hz):
        yield Finding(Grade.FAIL, objection)
    if flicker.side_panels and "lights" not in flicker.side_panels:
        yield Finding(Grade.OK, "Flicker: this switch has none.")
        return
    geometry = arrange(layout, flicker, display.as_given(), window_px, screen_px)
    flashes, areas = 0.0, []
    for page, shown in zip(layout.pages, as_drawn(layout, flicker).pages, strict=True):
        code = flicker.start(page.names, refresh_hz, np.random.default_rng(0))
        frames = islice(played(code, page.names, refresh_hz), round(TRIED_S * refresh_hz))
        levels = np.array([levels for levels, _ in frames], float)
        flashes = max(flashes, worst_flashes(levels, refresh_hz))
        centres, size = (
            _panels(geometry) if flicker.side_panels else (geometry.centres(shown), geometry.key_px)
        )
        areas.append(flashing_sr(centres / px_per_cm, size / px_per_cm, display.distance_cm))
    palette = Palette.of(display.colour, display.brightness, display.contrast)
    has_texture = display.texture and not flicker.side_panels
    change, share = flashing_share(palette, has_texture)
    whole_sr, field_sr = share * np.max(areas, axis=0)
    texture_note = f"; the texture keeps a patch's mean light, and {share:.0%} of it flashes"
    yield Finding(
        Grade.OK if share < 1 else Grade.NOTE,
        f"The light changes by {change:.0%} of white (WCAG 2.3.1 counts {LEAST_CHANGE:.0%} as a "
        f"flash){texture_note if has_texture else ''}.",
    )
    measured = (
        f"Flicker: up to {flashes:g} flashes a key in one second (WCAG 2.3.1: {MOST_FLASHES}), on "
        f"{field_sr:.4f} sr of a 10° field (WCAG: {MOST_SR}) and {whole_sr:.3f} sr in all"
    )
    if flashes > MOST_FLASHES and field_sr > MOST_SR:
        advice = f"over both limits; {_remedies(config)} would lessen it"
        yield Finding(Grade.NOTE, f"{measured}: {advice}.")
    else:
        limit = "rate" if flashes <= MOST_FLASHES else "area" if share else "contrast"
        yield Finding(Grade.OK, f"{measured}: within the limit on {limit}.")
    if has_texture:
        yield Finding(Grade.NOTE, PATTERN)
    yield _share_of_screen(geometry, screen_px)
    if palette.is_saturated_red:
        yield Finding(Grade.NOTE, "Saturated red is the most provocative: change `display.colour`.")
    yield Finding(Grade.NOTE, CAUTION)

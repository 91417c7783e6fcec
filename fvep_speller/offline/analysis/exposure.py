"""Measure how much the configured keyboard flashes, against limits for photosensitive epilepsy.

The flash rate, area and contrast are computed from the actual codes and keys, and compared with
WCAG 2.3.1 and ITU-R BT.1702. The checks before a session report the findings.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np

from fvep_speller.adapters.stimulus.geometry import MOST_AREA, Geometry, arrange, as_drawn
from fvep_speller.adapters.stimulus.placed import PixelScale
from fvep_speller.adapters.stimulus.theme import Palette, gabors
from fvep_speller.config.model import Config
from fvep_speller.core.arrays import Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.messages import Scene
from fvep_speller.core.placement import EyeFit, Placement, screen_of
from fvep_speller.decoding.engine.profile import fingerprint
from fvep_speller.decoding.eyes.grids import probe, usual_grid
from fvep_speller.offline.analysis.checkup import Finding, Grade
from fvep_speller.paradigms.base import Paradigm
from fvep_speller.paradigms.codes import played
from fvep_speller.storage.profiles import learned_path, load_profile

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


class Exposure(NamedTuple):
    """The flicker of one kind of screen, such as the keyboard's pages, at its worst."""

    what: str  # its name in the findings
    flashes: float  # of one target in one second
    whole_sr: float  # the solid angle of all patches
    field_sr: float  # the most of that in any 10° field
    area: float  # the share of the screen that the patches cover
    sizes: str  # the size of a patch, in words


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


def flashing_sr(
    centres_cm: Floats, key_cm: float | Floats, distance_cm: float
) -> tuple[float, float]:
    """Return the solid angle of all keys, and the most of it in any circular 10 degree field.

    Both are in steradians. `key_cm` is the side of square keys, or each key's width and height.
    `centres_cm`, shape (keys, 2), is measured from the point of the screen nearest to the eye,
    which is `distance_cm` away.
    """
    # Split each key into small cells. `side` has their centres, from -0.5 to 0.5 of the key's side.
    side = (np.arange(_GRID) + 0.5) / _GRID - 0.5
    cells = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)
    sizes_cm = np.broadcast_to(key_cm, centres_cm.shape)
    points = (centres_cm[:, None] + sizes_cm[:, None] * cells).reshape(-1, 2)
    rays = np.column_stack([points, np.full(len(points), distance_cm)])
    lengths = np.linalg.norm(rays, axis=1)
    # A cell's solid angle is its area times cos(tilt) / r², and cos(tilt) is distance / r.
    angles_sr = np.repeat(sizes_cm.prod(axis=1) / len(cells), len(cells)) * distance_cm / lengths**3
    # The directions of gaze that are tried as the field's centre: 60 by 60 over the keyboard.
    aims = np.stack(
        np.meshgrid(*(np.linspace(x.min(), x.max(), 60) for x in points.T), [distance_cm]), axis=-1
    ).reshape(60, 60, 3)
    aims /= np.linalg.norm(aims, axis=2, keepdims=True)
    units, least = rays / lengths[:, None], np.cos(np.radians(FIELD_DEG / 2))
    field_sr = max(((row @ units.T >= least) @ angles_sr).max() for row in aims)
    return float(angles_sr.sum()), float(field_sr)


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


def _flashes_of(flicker: Paradigm, names: Sequence[str], refresh_hz: float) -> float:
    code = flicker.start(names, refresh_hz, np.random.default_rng(0))
    frames = islice(played(code, names, refresh_hz), round(TRIED_S * refresh_hz))
    return worst_flashes(np.array([levels for levels, _ in frames], float), refresh_hz)


def _of_pages(
    config: Config, refresh_hz: float, window_px: tuple[int, int], screen_px: tuple[int, int]
) -> Exposure:
    """Measure the keys, or a switch's panels. Each figure is the worst over all pages."""
    display, layout, flicker = config.display, config.shown_targets, config.flicker
    geometry = arrange(layout, flicker, display.as_given(), window_px, screen_px)
    px_per_cm, areas = screen_px[0] / display.width_cm, []
    for page in as_drawn(layout, flicker).pages:
        centres, size = (
            _panels(geometry) if flicker.side_panels else (geometry.centres(page), geometry.key_px)
        )
        areas.append(flashing_sr(centres / px_per_cm, size / px_per_cm, display.distance_cm))
    flashes = max(_flashes_of(flicker, page.names, refresh_hz) for page in layout.pages)
    whole_sr, field_sr = np.max(areas, axis=0)
    panels = 2 * math.prod(geometry.side_panel[2:]) / math.prod(screen_px)  # width × height
    area, sizes = (panels, "") if geometry.sides else (geometry.area, f"{geometry.key_deg:.1f}°")
    return Exposure("Flicker", flashes, whole_sr, field_sr, area, sizes)


def exposure_of(
    what: str,
    placement: Placement,
    config: Config,
    refresh_hz: float,
    window_px: tuple[int, int],
    screen_px: tuple[int, int],
) -> Exposure:
    """Measure large targets as the window draws and flickers them."""
    display = config.display
    scale = PixelScale.of(display.as_given(), window_px, screen_px)
    names, flicker = config.flicker.shown_in(Scene(placement=placement), config.shown_targets)
    places_px = scale.pixels(placement.patches)
    places_cm = places_px * display.width_cm / screen_px[0]
    angles_sr = flashing_sr(places_cm[:, :2], places_cm[:, 2:], display.distance_cm)
    area = places_px[:, 2:].prod(axis=1).sum() / math.prod(screen_px)
    width, height = scale.shrink * np.array(placement.patches[0][2:])
    sizes = f"{width:.1f}° by {height:.1f}°"
    return Exposure(what, _flashes_of(flicker, names, refresh_hz), *angles_sr, area, sizes)


def _eye_fit(config: Config) -> EyeFit | None:
    """Return the calibration's fit, or that of a later check. A damaged file counts as none."""
    fit = None
    with suppress(SpellerError):
        if profile := load_profile(config.profile_path):
            fit = profile.eyes
            learned = load_profile(learned_path(config.profile_path))
            if learned and learned.grew_from == fingerprint(profile):
                fit = learned.eyes or fit
    return fit


def _placements(config: Config) -> dict[str, Placement]:
    """Return the large targets that this person is shown, by their names in the findings."""
    screen, gentle = screen_of(config.display.as_given()), config.flicker.can_be_gentle
    fit = _eye_fit(config)
    typing = (
        {"Flicker of the fitted targets": fit.placement} if fit else {"Flicker": usual_grid(screen)}
    )
    # A row or a column fills the largest solid angle where it crosses the screen's centre.
    return typing | {
        "Flicker of the calibration's row": probe(True, 0, screen, gentle),
        "Flicker of the calibration's column": probe(False, 0, screen, gentle),
    }


def _rate_and_area(exposure: Exposure, share: float, remedies: str) -> Finding:
    """Compare with the limits of WCAG 2.3.1. `share` is how much of a patch flashes."""
    what, flashes, field_sr = exposure.what, exposure.flashes, share * exposure.field_sr
    measured = (
        f"{what}: up to {flashes:g} flashes a key in one second (WCAG 2.3.1: {MOST_FLASHES}), on "
        f"{field_sr:.4f} sr of a 10° field (WCAG: {MOST_SR}) and {share * exposure.whole_sr:.3f} "
        "sr in all"
    )
    if flashes > MOST_FLASHES and field_sr > MOST_SR:
        return Finding(Grade.NOTE, f"{measured}: over both limits; {remedies} would lessen it.")
    limit = "rate" if flashes <= MOST_FLASHES else "area" if share else "contrast"
    return Finding(Grade.OK, f"{measured}: within the limit on {limit}.")


def _share_of_screen(exposure: Exposure, remedy: str) -> Finding:
    """Compare the flickering share of the screen with the limit of ITU-R BT.1702."""
    what, area, sizes = exposure.what, exposure.area, exposure.sizes
    measured = f"{what} covers {area:.1%} of the screen (ITU-R BT.1702: {MOST_AREA:.0%})"
    measured += sizes and f", in patches of {sizes}"
    if area <= MOST_AREA:
        return Finding(Grade.OK, f"{measured}.")
    return Finding(Grade.NOTE, f"{measured}: over that limit; {remedy}.")


def _remedies(config: Config) -> str:
    """Return the settings that would lessen the flicker, in words."""
    if config.flicker.side_panels:
        return "a lower `display.contrast` or a smaller window"
    texture = "" if config.display.texture else "`display.texture: true`"
    remedies = filter(None, [config.flicker.slower_setting, texture, "a lower `display.contrast`"])
    smaller = (
        "a new calibration" if config.shown_targets.are_placed else "a smaller `display.key_deg`"
    )
    return f"{', '.join(remedies)} or {smaller}"


def check_exposure(
    config: Config, refresh_hz: float, window_px: tuple[int, int], screen_px: tuple[int, int]
) -> Iterator[Finding]:
    """Yield findings on the flicker's contrast, rate, area and colour on this screen.

    Large targets are measured as they are placed for typing, and as calibration places them.
    """
    display, flicker = config.display, config.flicker
    if objection := flicker.objection(refresh_hz):
        yield Finding(Grade.FAIL, objection)
    if flicker.side_panels and "lights" not in flicker.side_panels:
        yield Finding(Grade.OK, "Flicker: this switch has none.")
        return
    shown = (config, refresh_hz, window_px, screen_px)
    if config.shown_targets.are_placed:
        exposures = [exposure_of(what, x, *shown) for what, x in _placements(config).items()]
        remedy = "calibrate again on this screen"
    else:
        exposures, remedy = [_of_pages(*shown)], "leave `display.key_deg` out"
    palette = Palette.of(display.colour, display.brightness, display.contrast)
    has_texture = display.texture and not flicker.side_panels
    change, share = flashing_share(palette, has_texture)
    texture_note = f"; the texture keeps a patch's mean light, and {share:.0%} of it flashes"
    yield Finding(
        Grade.OK if share < 1 else Grade.NOTE,
        f"The light changes by {change:.0%} of white (WCAG 2.3.1 counts {LEAST_CHANGE:.0%} as a "
        f"flash){texture_note if has_texture else ''}.",
    )
    yield from (_rate_and_area(exposure, share, _remedies(config)) for exposure in exposures)
    if has_texture:
        yield Finding(Grade.NOTE, PATTERN)
    yield from (_share_of_screen(exposure, remedy) for exposure in exposures)
    if palette.is_saturated_red:
        yield Finding(Grade.NOTE, "Saturated red is the most provocative: change `display.colour`.")
    yield Finding(Grade.NOTE, CAUTION)

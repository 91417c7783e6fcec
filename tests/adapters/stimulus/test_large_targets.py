"""The drawing of `layout: large`: its scale, its text, and the pixels of the real window."""

import subprocess
import sys
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from fvep_speller.adapters.stimulus import strips, theme
from fvep_speller.adapters.stimulus.placed import PixelScale
from fvep_speller.adapters.stimulus.tiles import Tile, lay_out
from fvep_speller.config.sections import DisplaySection
from fvep_speller.core.messages import Gauge, Item, Scene
from fvep_speller.core.placement import NAMES, Box, screen_of
from fvep_speller.core.targets import Targets
from fvep_speller.decoding.eyes.grids import grid, probe, usual_grid
from fvep_speller.paradigms.fvep import FlashVep

DISPLAY = DisplaySection().as_given()
SCREEN, FULL_HD = screen_of(DISPLAY), (1920, 1080)
EIGHT, PAIR = grid(4, 2, SCREEN, SCREEN), grid(1, 2, SCREEN, SCREEN, 2.0, gentle=True)
PHRASE = Item("turn", "Please turn me onto my left side, it hurts a lot", "phrase")
RUN, HELP, OFFER = Item("a", "a–f", "text"), Item("help", "HELP", "help"), Item("w", "hi", "offer")


def test_a_full_screen_shows_true_sizes_and_any_other_window_shrinks_all_alike():
    true = PixelScale.of(DISPLAY, FULL_HD, FULL_HD)
    width_cm = true.pixels([Box(0, 0, 10, 10)])[0, 2] * 53 / 1920
    assert true.shrink == pytest.approx(1) and width_cm == pytest.approx(10.47, abs=0.06)
    for window_px, shrink in (((960, 1080), 0.5), ((1920, 540), 0.5), ((800, 600), 800 / 1920)):
        scale, boxes = PixelScale.of(DISPLAY, window_px, FULL_HD), [*EIGHT.cards, EIGHT.line]
        places = np.vstack([scale.pixels(boxes), scale.top])
        assert places[:-1] == pytest.approx(shrink * true.pixels(boxes), abs=2)
        assert (2 * abs(places[:, :2]) + places[:, 2:] <= np.add(window_px, 1)).all()
        assert [scale.target_at(EIGHT, *x[:2]) for x in places] == [*NAMES, None, None]


@pytest.mark.parametrize("width_cm", [25, 53, 90])
def test_every_target_has_a_place_for_text_off_the_flicker_even_in_calibration(width_cm):
    display = DISPLAY | {"width_cm": width_cm}
    screen, scale = screen_of(display), PixelScale.of(display, FULL_HD, FULL_HD)
    kinds = product((False, True), (-99, 0, 99), (False, True))
    probes = [probe(is_row, at, screen, gentle) for is_row, at, gentle in kinds]
    for placement in (*probes, usual_grid(screen)):
        patches = scale.pixels(placement.patches)
        for number in range(len(patches)):
            place, is_on_card = scale.text_place(placement, number)
            assert place.height >= 50 and is_on_card == (placement not in probes)
            apart = 2 * abs(patches[:, :2] - place[:2]) > patches[:, 2:] + place[2:]
            assert apart.any(axis=1).all()


@pytest.mark.parametrize(
    ("items", "least_px"),
    [
        ([RUN], 80),
        ([RUN, OFFER, HELP], 45),
        ([PHRASE], 30),
        ([PHRASE, RUN, HELP] * 3, 12),
        ([Item("x", "w" * 48, "offer"), RUN], 16),
    ],
)
def test_tiles_are_large_whole_and_apart(items, least_px):
    laid, size = lay_out([Tile.of(item, Scene()) for item in items], 460, 110)
    assert size >= least_px
    assert ["".join(x.lines).replace(" ", "") for x in laid] == [
        item.text.replace(" ", "") for item in items
    ]
    assert all(x.left >= -0.01 and x.left + x.width <= 460.01 for x in laid)
    assert all(x.top >= 0 and x.top + x.height <= 110.01 for x in laid)
    assert all(
        a.left + a.width < b.left or a.top + a.height < b.top for a, b in combinations(laid, 2)
    )


def test_capitals_are_for_text_and_one_item_ends_the_alarm():
    scene = Scene(capitals=True, ends_alarm="help", ends_alarm_by="I am fine")
    items = (RUN, Item("ß", "ß", "text"), OFFER, HELP)
    assert [Tile.of(item, scene).text for item in items] == ["A–F", "ß", "hi", "I am fine"]


def test_a_long_line_shows_its_end_and_earlier_lines_only_fill_spare_room():
    def drawn(line, earlier=()):
        return strips.line_strip(line, "", earlier, False, 900, 60).tobytes()

    long = "the quick brown fox " * 30
    assert drawn(f"so {long}") == drawn(long) == drawn(long, ("before",)) != drawn(f"{long[:-2]}y ")
    assert drawn("hi", ("before",)) != drawn("hi")


def check_the_window():
    from pyglet import gl

    from fvep_speller.adapters.stimulus.window import StimulusWindow

    def pixels():
        values = np.empty((480, 800, 3), np.uint8)
        gl.glReadPixels(0, 0, 800, 480, gl.GL_RGB, gl.GL_UNSIGNED_BYTE, values.ctypes.data)
        return values.astype(int)

    def shown(scene, levels=None):
        window.stage(scene, "footer")
        window.draw(levels, Gauge())
        return pixels()

    def within(place):
        left, right, bottom, top = map(int, Box(*place).sides)
        return slice(240 + bottom, 240 + top), slice(400 + left, 400 + right)

    def share(image, place, colour):
        return (image[within(place)] == colour).all(axis=-1).mean()

    rng = np.random.default_rng(0)
    typing = Scene("keys", True, "Look", line="so far", groups=((RUN, HELP), (PHRASE,)) * 4)
    for texture in (False, True):
        display = DisplaySection(fullscreen=False, size=(800, 480), texture=texture).as_given()
        window = StimulusWindow(display, pointer=True)
        targets = replace(Targets.named(NAMES), are_placed=True)
        assert not any(window.arrange(targets, FlashVep(), lambda: None)) and window.repaints
        scale = PixelScale.of(display, (800, 480), window.sizes_px[2:])
        scenes = (
            replace(typing, placement=EIGHT, highlight=("t1",)),
            replace(typing, placement=PAIR, brightness=0.5, alarm="Help is called", cue="t2"),
            Scene("keys", True, placement=probe(False, 3, SCREEN, True), cue="t2"),
        )
        for scene in scenes[: 2 if texture else None]:
            patches, cards = map(scale.pixels, (scene.placement.patches, scene.placement.cards))
            dark = shown(scene, np.zeros(len(patches)))
            for number, patch in enumerate(patches):  # each level lights its patch and nothing else
                window.draw(np.eye(len(patches))[number], Gauge())
                changed = (pixels() != dark).any(axis=-1)
                assert changed[within(patch)].sum() == changed.sum()
                assert changed[within(patch)].mean() > (0.3 if texture else 0.95)
            for frame in range(5):
                levels = rng.integers(0, 2, len(patches)).astype(float)
                window.draw(levels, Gauge(filling=(1, 1.0)))
                window.flip(lambda: None)
                assert frame < 4 or share(pixels(), cards[1], theme.FILL)
            while window._drawing._patches.fill.levels.any():
                window.draw(levels, Gauge())
            assert abs(pixels() - shown(scene, levels)).max() <= texture
            assert (share(dark, cards[1], theme.CUE) > 0.1) == bool(scene.cue)
            assert (share(dark, scale.top, theme.ALARM) > 0.3) == bool(scene.alarm)
            assert bool(share(dark, cards[0], theme.TILES["help"])) == bool(scene.groups)
            window._on_pointer(400 + cards[1, 0], 240 + cards[1, 1])
            assert window.pointed == "t2"
        assert shown(Scene("patch", True), np.ones(1)).sum() > shown(Scene("patch", True)).sum()
        assert share(
            shown(Scene("still", True), np.zeros(8)), (0, 0, 800, 480), theme.CARDS["text"]
        )
        assert not shown(Scene("keys"))[30:].any() and shown(Scene(body="Wait"))[30:].any()
        window.close()


def test_the_window_draws_what_each_scene_places(screen):
    code = f"from {__name__} import {check_the_window.__name__} as run"
    done = subprocess.run([sys.executable, "-c", f"{code}; run()"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

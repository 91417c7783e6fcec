"""How the keyboard looks: sizes, places, contrast and text."""

from itertools import combinations

import numpy as np
import pytest

from fvep_speller.adapters.stimulus import keycaps, lettering, theme
from fvep_speller.adapters.stimulus.fill import Fill, bar_px
from fvep_speller.adapters.stimulus.geometry import arrange
from fvep_speller.adapters.stimulus.lettering import font_for
from fvep_speller.core.messages import Scene
from tests.support.people import configured

SCREENS = [(1366, 768), (1920, 1080), (3840, 2160)]


def luminance(colour):
    return theme.to_light(colour) @ theme.LUMINANCE


def arranged(screen_px, layout="letters", **display):
    config = configured(layout=layout, display=display)
    return config.shown_targets, arrange(
        config.shown_targets, config.flicker, config.display.as_given(), screen_px, screen_px
    )


@pytest.mark.parametrize("screen_px", [*SCREENS, (1280, 1024)], ids=str)
@pytest.mark.parametrize("name", ["keypad", "keypad-help", "grid", "letters"])
def test_built_in_layouts_fit_and_keep_under_a_quarter_of_the_screen(screen_px, name):
    layout, geometry = arranged(screen_px, name)
    assert geometry.area < 0.25 and geometry.key_deg >= 2 and not geometry.notes
    assert arranged(screen_px, name, width_cm=29)[1].area < 0.25
    for page in layout.pages:
        cards, centres = geometry.cards(page), geometry.centres(page)
        assert (abs(cards[:, 0]) + cards[:, 2] / 2).max() <= screen_px[0] / 2
        assert (cards[:, 1] + cards[:, 3] / 2).max() <= screen_px[1] / 2 - geometry.header_px + 1
        assert (abs(centres - cards[:, :2]) + geometry.key_px / 2 <= cards[:, 2:] / 2).all()


def test_a_size_that_the_config_asks_for_rules_with_a_warning():
    geometry = arranged((1920, 1080), key_deg=3)[1]
    assert geometry.key_deg == pytest.approx(3, abs=0.03) and "31.3%" in geometry.notes[0]


def test_no_two_costly_keys_or_opposites_touch():
    layout = configured(layout="letters", phrases=[str(i) for i in range(21)]).keyboard

    def touch(a, b):
        return abs(a.row - b.row) <= 1 and abs(a.centre[0] - b.centre[0]) <= 1

    for page in layout.pages:
        costly = [key for key in page.keys if key.is_costly and not key.name[-1].isdigit()]
        assert not any(touch(*pair) for pair in combinations(costly, 2))
    phrases = [layout.keys[f"phrase{i}"] for i in range(1, 17)]
    assert not any(map(touch, phrases, phrases[1:]))


@pytest.mark.parametrize("screen_px", SCREENS[:2], ids=str)
@pytest.mark.parametrize("language", ["en", "de", "es", "fr"])
def test_no_phrase_has_larger_type_than_the_urgent_ones(screen_px, language):
    config = configured(layout="letters", language=language)
    targets, display = config.shown_targets, config.display.as_given()
    geometry = arrange(targets, config.flicker, display, screen_px, screen_px)
    page, sizes = targets.page("phrases"), {"phrase": [], "urgent": [], "help": [], "command": []}
    for key, card, centre in zip(
        page.targets, geometry.cards(page), geometry.centres(page), strict=True
    ):
        band = card[1] + card[3] / 2 - centre[1] - geometry.key_px / 2
        size = keycaps.lines_of(key.label, 0.94 * card[2], band, 0.36 * geometry.key_px)[1]
        sizes[key.role].append(size)
    assert len(sizes["urgent"]) == 2 and min(sizes["urgent"]) >= max(sizes["phrase"])


def contrast(one, other):
    """WCAG's ratio."""
    darker, lighter = sorted(luminance(np.array(colour) / 255) for colour in (one, other))
    return (lighter + 0.05) / (darker + 0.05)


def test_every_text_meets_wcag_aa_on_its_ground():
    grounds = set(theme.CARDS.values())
    pairs = [(theme.WHITE, ground) for ground in (*grounds, theme.PLATE, theme.ALARM)]
    pairs += [(ink, theme.PANEL) for ink in (theme.GREY, theme.DIMMED, theme.CUE, theme.CHOSEN)]
    assert min(contrast(*pair) for pair in pairs) >= 4.5


@pytest.mark.parametrize("label", ["m", "g", "@", "HELP", "⌫⌫", "我"])
def test_a_label_lies_wholly_on_its_plate_and_the_rest_of_the_patch_shows(label):
    cap = keycaps.Cap(np.array([0, 0, 150, 140]), np.zeros(2), "", (50, 50, 50), label)
    patch = np.array(keycaps.picture_of([cap], 98)[0])[21:119, 26:124]
    is_ink = (patch[..., 3] > 0) & (patch[..., 0] > 100)
    assert (
        is_ink.any() and (patch[..., 3][is_ink] > 250).all() and (patch[..., 3] > 0).mean() < 0.26
    )


@pytest.mark.parametrize("screen_px", SCREENS, ids=str)
@pytest.mark.parametrize(
    "offer", ["internationalization", "Wohnungsgemeinschaft", "I would like to move"]
)
def test_an_offer_of_twenty_characters_fits_whole_in_type_that_can_be_read(screen_px, offer):
    layout, geometry = arranged(screen_px)
    card, centre = geometry.cards(layout.home)[0], geometry.centres(layout.home)[0]
    band = card[1] + card[3] / 2 - centre[1] - geometry.key_px / 2
    lines, size = keycaps.lines_of(offer, 0.94 * card[2], band, 0.36 * geometry.key_px)
    x_height_deg = 0.55 * size * geometry.key_deg / geometry.key_px
    assert " ".join(lines) == offer and x_height_deg > 0.3
    assert max(font_for(line, size).getlength(line) for line in lines) < card[2]


@pytest.mark.parametrize("text", ["a few words " * 12, "x" * 150, "我" * 70, "", "a  b "])
def test_wrapping_keeps_every_character_and_the_width(text):
    font = font_for(text, 40)
    rows = lettering.wrap(text, font, 600)
    assert "".join(rows) == text and max(font.getlength(row.rstrip()) for row in rows) <= 600


def test_the_last_lines_and_the_end_of_a_long_one_are_in_view():
    geometry = arranged((1366, 768))[1]

    def picture(line, *earlier):
        return lettering.header(Scene("keys", line=line, earlier=earlier), geometry).tobytes()

    assert picture("now", "one", "b", "c") != picture("now", "two", "b", "c")
    assert picture("word " * 100 + "a") != picture("word " * 100 + "b")


def test_a_frame_of_the_fill_changes_under_a_hundredth_of_the_light_of_an_edge():
    gliding, rng, side = Fill(2), np.random.default_rng(0), 100
    step = luminance(np.array(theme.FILL) / 255) * 2 * bar_px(1000, side) / side
    for _ in range(300):
        before = gliding.levels.copy()
        gliding.glide((rng.integers(2), 1.0) if rng.random() < 0.7 else None, 1 / 60)
        assert abs(gliding.levels - before).max() * step < 0.01
    assert gliding.levels.max() > 0

"""One page of keys in the PsychoPy window."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from PIL import Image
from psychopy import visual

from fvep_speller.arrays import Floats
from fvep_speller.keyboard.layout import Action, Page
from fvep_speller.stimulus import lettering
from fvep_speller.stimulus.border import with_border
from fvep_speller.stimulus.geometry import Geometry
from fvep_speller.stimulus.messages import Scene
from fvep_speller.stimulus.palette import Colour, Palette

OUTLINE = (70, 70, 70)
OUTLINES = {Action.HELP: lettering.ALARM, Action.WORD: (70, 110, 170)}


class Board:
    """Squares with frames around them, drawn in one call, under pictures of their labels."""

    def __init__(
        self, window: Any, page: Page, geometry: Geometry, palette: Palette, border: bool
    ) -> None:
        page, self._sources = with_border(page) if border else (page, list(range(len(page.keys))))
        self.page = page
        self._window, self._palette = window, palette
        self._centres, self._key_px = geometry.centres(page), geometry.key_px
        self._room_px = round(0.86 * geometry.pitch_px(page))
        self._squares = visual.ElementArrayStim(
            window, nElements=2 * len(page.keys), xys=np.vstack([self._centres] * 2),
            sizes=self._key_px, elementTex=None, elementMask=None, fieldSize=window.size,
            colorSpace="rgb", autoLog=False,
        )  # fmt: skip
        self._fixed = {
            k.name: (k.label, k.caption)
            for k in page.keys
            if k.action is not Action.WORD and (k.name or not border)
        }
        self._labels = self._lettered(self._fixed)
        self._words: tuple[Mapping[str, str] | None, Any] = (None, None)
        self._frames = np.zeros((len(page.keys), 3))
        self._chosen = np.zeros(len(page.keys), bool)
        self._shown: Floats | None = None
        self._scene = Scene()
        self._framed: int | None = None

    def stage(self, scene: Scene) -> None:
        if scene.ends_alarm != self._scene.ends_alarm:
            labels = dict(self._fixed)
            if (key := self.page.key(scene.ends_alarm or "")) and key.name in labels:
                labels[key.name] = ("STOP" if key.action is Action.HELP else key.label, "end alarm")
            self._labels = self._lettered(labels, self._labels)
        self._scene, words = scene, scene.words
        self._chosen = np.array([key.name == scene.chosen for key in self.page.keys])
        self._frame(None)
        if words != self._words[0]:
            offered = {k.name: (words.get(k.name, ""), "") for k in self.page.doing(Action.WORD)}
            self._words = (words, self._lettered(offered, self._words[1]))

    def draw(self, levels: Floats | None, framed: int | None) -> None:
        if framed != self._framed:
            self._frame(framed)
        levels = np.zeros(len(self._chosen)) if levels is None else levels[self._sources]
        if self._shown is None or (levels != self._shown).any():
            faces = self._palette.at(levels)
            faces[self._chosen] = np.array(lettering.CHOSEN) / 255
            self._squares.colors, self._shown = 2 * np.vstack([self._frames, faces]) - 1, levels
        self._squares.draw()
        for labels in filter(None, (self._labels, self._words[1])):
            labels.draw()

    def _frame(self, framed: int | None) -> None:
        keys, scene = self.page.keys, self._scene
        marks: dict[str | None, Colour] = dict.fromkeys(
            scene.highlight, lettering.CHOSEN if scene.opened else lettering.WHITE
        )
        marks |= (
            {} if len(scene.highlight) == 1 and scene.cue in marks else {scene.cue: lettering.CUE}
        )
        marks |= {} if framed is None else {keys[framed % len(keys)].name: lettering.CROSS}
        frames = [marks.get(key.name, OUTLINES.get(key.action, OUTLINE)) for key in keys]
        wide = 2 * max(self._key_px // 14, 2)
        rims = [wide if k.name in marks else 4 if k.action in OUTLINES else 2 for k in keys]
        sizes = self._key_px + np.array(rims + [0] * len(rims))
        self._squares.sizes = np.column_stack([sizes, sizes])
        self._frames, self._framed, self._shown = np.array(frames) / 255, framed, None

    def _lettered(self, texts: Mapping[str, tuple[str, str]], old: Any = None) -> Any:
        if not texts:
            return None
        centres = self._centres[[self.page.names.index(name) for name in texts]]
        made = lettering.key_labels(
            list(texts.values()), centres, self._key_px, self._room_px, self._palette.label
        )
        return picture(self._window, *made, old)


def picture(window: Any, image: Image.Image, centre: tuple[float, float], old: Any = None) -> Any:
    """Only the part that has ink, since blending clear pixels costs as much as any.

    The `old` stimulus is used again, because PsychoPy never frees all of one.
    """
    left, top, right, bottom = image.getbbox() or (0, 0, 2, 2)
    right, bottom = right + (right - left) % 2, bottom + (bottom - top) % 2
    x = centre[0] + (left + right - image.width) / 2
    y = centre[1] - (top + bottom - image.height) / 2
    image = image.crop((left, top, right, bottom))
    if old is None:
        return visual.ImageStim(window, image, size=image.size, pos=(x, y), autoLog=False)
    old.image, old.size, old.pos = image, image.size, (x, y)
    return old

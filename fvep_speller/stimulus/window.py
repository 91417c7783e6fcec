"""The PsychoPy window: the only module that imports PsychoPy."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyglet
from PIL import Image
from psychopy import logging, monitors, visual

from fvep_speller.arrays import Bools, Floats
from fvep_speller.keyboard.layout import Action, Layout
from fvep_speller.stimulus import lettering
from fvep_speller.stimulus.geometry import angle_to_px, arrange
from fvep_speller.stimulus.messages import Scene

TITLE = "fvep-speller keyboard"
CORNER_MARGIN_PX = (10, 60)
ON, OFF, OUTLINE = (255, 255, 255), (28, 28, 28), (70, 70, 70)


class Window:
    def __init__(self, layout: Layout, display: dict[str, Any], pointer: bool) -> None:
        logging.console.setLevel(logging.CRITICAL)
        self.notes: list[str] = []
        screens = pyglet.canvas.get_display().get_screens()
        number = display["screen"]
        if number >= len(screens):
            self.notes.append(f"There is no screen {number}, so the keyboard is on screen 0.")
            number = 0
        screen = screens[number]
        full = (screen.width, screen.height)
        size = full if display["fullscreen"] else np.minimum(display["size"], full)
        # A window goes to the corner that the monitor, at the top left, leaves most free.
        corner = np.maximum(np.subtract(full, size) - CORNER_MARGIN_PX, 0).tolist()
        self._window = visual.Window(
            size=size,
            pos=None if display["fullscreen"] else corner,
            fullscr=display["fullscreen"],
            screen=number,
            monitor=monitors.Monitor("fvep-speller", width=display["width_cm"]),
            units="pix",
            color=(-1, -1, -1),
            title=TITLE,
            checkTiming=False,  # it assumes 60 Hz when it cannot measure
            autoLog=False,
        )
        self._window.mouseVisible = pointer or not display["fullscreen"]
        # On a HiDPI screen the window, the screen and PsychoPy's "pix" all count in points.
        width, height = (int(n) for n in self._window.clientSize)
        px_per_cm = screen.width / display["width_cm"]
        wanted_px = angle_to_px(display["key_deg"], display["distance_cm"], px_per_cm)
        self.geometry = arrange(layout, width, height, wanted_px)
        self.notes += [self.geometry.note] if self.geometry.note else []
        self.pointed: str | None = None
        self._layout = layout
        self._inputs: list[str] = []
        keys = layout.keys.values()
        captions = [key.spoken if key.action is not Action.TYPE else "" for key in keys]
        centres, key_px = self.geometry.centres, self.geometry.key_px
        self._boards = {
            "keys": _Board(self._window, layout.names, captions, centres, key_px),
            "flash": _Board(self._window, ("",), [""], np.array([self.geometry.middle]), key_px),
        }
        self._boards |= {"still": self._boards["keys"], "patch": self._boards["flash"]}
        self._board: _Board | None = None
        self._pictures: dict[str, tuple[object, Any]] = {}
        handle = self._window.winHandle
        handle.on_key_press, handle.on_close = self._on_key, self._on_close
        handle.on_mouse_motion, handle.on_mouse_leave = self._on_pointer, self._on_leave

    def stage(self, scene: Scene, footer: str) -> None:
        """Build a scene's pictures. Slow: never called during flicker."""
        g = self.geometry
        self._board = self._boards.get(scene.shows)
        if self._board:
            self._board.highlight(scene.cue, scene.chosen)
        words = (scene.prompt, scene.line, scene.cue, scene.chosen)
        self._picture("header", words, (g.height - g.header_px) // 2, lettering.header, scene)
        self._picture("footer", footer, (g.footer_px - g.height) // 2, lettering.footer, footer)
        if scene.shows == "message":
            self._picture("body", scene.body, g.middle[1], lettering.message, scene.body)
        else:
            self._pictures.pop("body", None)

    def draw(self, on: Bools | None) -> None:
        """`on` has one flag per key of the scene; None is all OFF."""
        if self._board:
            self._board.draw(on)
        for _, picture in self._pictures.values():
            picture.draw()

    def flip(self, at_flip: Callable[[], None]) -> None:
        self._window.callOnFlip(at_flip)
        self._window.flip()

    def inputs(self) -> list[str]:
        """Of "escape", "space", "q" and "close", those since the last call."""
        self._window.winHandle.dispatch_events()
        inputs, self._inputs = self._inputs, []
        return inputs

    def close(self) -> None:
        self._window.close()

    def _picture(
        self, slot: str, content: object, y: int, make: Callable[..., Image.Image], source: object
    ) -> None:
        if slot not in self._pictures or self._pictures[slot][0] != content:
            picture = _stimulus(self._window, make(source, self.geometry), (0, y))
            self._pictures[slot] = (content, picture)

    def _on_key(self, symbol: int, modifiers: int) -> bool:
        name = pyglet.window.key.symbol_string(symbol).lower()
        self._inputs += [name] if name in ("escape", "space", "q") else []
        return True

    def _on_close(self) -> bool:
        self._inputs.append("close")
        return True

    def _on_pointer(self, x: int, y: int, *_: int) -> None:
        g = self.geometry
        key = g.key_at(x - g.width / 2, y - g.height / 2)
        self.pointed = None if key is None else self._layout.names[key]

    def _on_leave(self, *_: int) -> None:
        self.pointed = None


class _Board:
    """Squares with frames around them, drawn in one call, under one picture of their labels."""

    def __init__(
        self, window: Any, names: tuple[str, ...], captions: list[str], centres: Floats, key_px: int
    ) -> None:
        self._names, self._key_px = names, key_px
        self._squares = visual.ElementArrayStim(
            window, nElements=2 * len(names), xys=np.vstack([centres, centres]), sizes=key_px,
            elementTex=None, elementMask=None, fieldSize=window.size, colorSpace="rgb",
            autoLog=False,
        )  # fmt: skip
        self._labels = _stimulus(window, *lettering.key_labels(names, captions, centres, key_px))
        self._resting = np.zeros((2 * len(names), 3))
        self._shown: Bools | None = None

    def highlight(self, cue: str | None, chosen: str | None) -> None:
        frames = [lettering.CUE if name == cue else OUTLINE for name in self._names]
        faces = [lettering.CHOSEN if name == chosen else OFF for name in self._names]
        self._resting = np.array(frames + faces) / 127.5 - 1
        rims = [2 * max(self._key_px // 14, 2) if name == cue else 2 for name in self._names]
        sizes = self._key_px + np.array(rims + [0] * len(rims))
        self._squares.sizes = np.column_stack([sizes, sizes])
        self._shown = None

    def draw(self, on: Bools | None) -> None:
        on = np.zeros(len(self._names), bool) if on is None else on
        if self._shown is None or (on != self._shown).any():
            colours = self._resting.copy()
            colours[len(on) :][on] = np.array(ON) / 127.5 - 1
            self._squares.colors, self._shown = colours, on
        self._squares.draw()
        self._labels.draw()


def _stimulus(window: Any, image: Image.Image, centre: tuple[float, float]) -> Any:
    """Only the part that has ink, since blending clear pixels costs as much as any."""
    left, top, right, bottom = image.getbbox() or (0, 0, 2, 2)
    right, bottom = right + (right - left) % 2, bottom + (bottom - top) % 2
    x = centre[0] + (left + right - image.width) / 2
    y = centre[1] - (top + bottom - image.height) / 2
    image = image.crop((left, top, right, bottom))
    return visual.ImageStim(window, image, size=image.size, pos=(x, y), autoLog=False)

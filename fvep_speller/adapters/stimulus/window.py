"""The PsychoPy window: draws scenes and frames, and collects key presses and the mouse pointer.

The presenter calls `arrange` once per keyboard, `stage` once per scene, and `draw` and `flip` once
per frame. All slow work is in the first two.

The presenter is the frame loop. A scene is one state of the window, a gauge is the feedback drawn
over the flicker, and a page is one screenful of keys. A flip is the buffer swap that shows a frame.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pyglet
from PIL import Image
from psychopy import core, logging, monitors, visual

from fvep_speller.adapters.stimulus import lettering, repaint
from fvep_speller.adapters.stimulus.geometry import SQUARE, arrange
from fvep_speller.adapters.stimulus.in_view import ViewKeeper
from fvep_speller.adapters.stimulus.lettering import font_note
from fvep_speller.adapters.stimulus.page_drawing import PageDrawing
from fvep_speller.adapters.stimulus.place import WindowPlacement
from fvep_speller.adapters.stimulus.placed import PixelScale
from fvep_speller.adapters.stimulus.placed_drawing import PlacedDrawing
from fvep_speller.adapters.stimulus.sides import SwitchDrawing
from fvep_speller.adapters.stimulus.stimuli import picture
from fvep_speller.adapters.stimulus.theme import Palette
from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import COMMANDS
from fvep_speller.core.messages import Gauge, Scene
from fvep_speller.core.placement import screen_of
from fvep_speller.core.targets import TargetPage, Targets
from fvep_speller.decoding.eyes.grids import usual_grid
from fvep_speller.paradigms.base import Paradigm

TITLE = "fvep-speller keyboard"
DRAWN_AHEAD = 8  # pages that are drawn as the window opens; any other when it is first shown
LIGHT_PATCH_SHARE = 0.06  # of the window's height: 18 mm on a screen of 24 inches
CARERS_KEYS = ("escape", "space", "enter", "q", "s", "c", "a")


class StimulusWindow:
    """The window that the person looks at. Call `arrange` before showing any keys."""

    def __init__(self, display: dict[str, Any], pointer: bool) -> None:
        logging.console.setLevel(logging.CRITICAL)
        self.place = WindowPlacement(display["screen"], display["fullscreen"], display["size"])
        self._window = visual.Window(
            **self.place.arguments,
            monitor=monitors.Monitor("fvep-speller", width=display["width_cm"]),
            units="pix",
            color=(-1, -1, -1),
            title=TITLE,
            checkTiming=False,  # it assumes 60 Hz when it cannot measure
            autoLog=False,
        )
        self.place.attach(self._window.winHandle)
        if display.get("stays_on_top"):
            self.place.keep_on_top()
        self._window.mouseVisible = pointer or not display["fullscreen"]
        # On a HiDPI screen the window, the screen and PsychoPy's "pix" all count in points.
        width, height = (int(n) for n in self._window.clientSize)
        # `sizes_px` is the window's width and height, and then the screen's.
        self.sizes_px, self._display = (width, height, *self.place.screen_px), display
        self.pointed: str | None = None  # the target under the mouse pointer
        self._inputs: list[str] = []
        self._drawings: dict[TargetPage, PageDrawing] = {}
        self._drawn_for: object = None  # the geometry and border of `_drawings`
        self._scene = Scene()
        self._scale = PixelScale.of(display, (width, height), self.place.screen_px)
        self._placed = PlacedDrawing(self._window, self._scale, display["texture"])
        self._drawing: PageDrawing | PlacedDrawing | None = None
        self._pointer: tuple[float, float] | None = None
        self._pictures: dict[str, tuple[object, Any]] = {}  # by slot: the content and its stimulus
        self._shown: list[str] = []  # the slots that the scene shows
        handle = self._window.winHandle
        # Taking the focus would keep the person's keystrokes from the program that they are for.
        may_raise = display["fullscreen"] and not display.get("sends_keys")
        self._keeper = ViewKeeper(handle._window, may_raise) if sys.platform == "linux" else None
        handle.on_key_press, handle.on_close = self._on_key, self._on_close
        handle.on_mouse_motion, handle.on_mouse_leave = self._on_pointer, self._on_leave
        handle.on_expose = self._on_expose
        self._copies: list[repaint.FrameCopy] | None = None  # of all keys OFF, and all ON
        self._copied: object = None  # the page's appearance when the copies were taken
        self._drawn: tuple[Floats, int | None] | None = None  # the levels, and the framed key
        self.has_priority = _ask_for_priority()

    def use_display(self, display: dict[str, Any]) -> None:
        """Take other settings for the keys' size and look, from the next `arrange` on."""
        if display != self._display:
            self._display, self._drawn_for = display, None
            self._scale = PixelScale.of(display, self.sizes_px[:2], self.place.screen_px)
            self._placed = PlacedDrawing(self._window, self._scale, display["texture"])

    def arrange(
        self, targets: Targets, paradigm: Paradigm, progress: Callable[[], None]
    ) -> list[str]:
        """Draw the first pages, which is slow, calling `progress` after each. Return any notes."""
        display, size = self._display, self.sizes_px[:2]
        self.geometry = arrange(targets, paradigm, display, size, self.place.screen_px)
        palette, look = _palette(display, None), (self.geometry, paradigm.border)
        kept = self._drawings if look == self._drawn_for else {}
        self._targets, self._drawn_for, self._drawings = targets, look, {}
        self._has_border = paradigm.border
        for page in (SQUARE, *(() if targets.are_placed else targets.pages[:DRAWN_AHEAD])):
            self._drawings[page] = kept.get(page) or self._new_drawing(page)
            progress()
        parts = paradigm.side_panels
        # The side panels and feedback bar of a switch (a two-command BCI).
        self._switch = SwitchDrawing(self._window, self.geometry, palette, parts) if parts else None
        if paradigm.has_edges and self._copies is None:
            can_repaint = repaint.keeps_back_buffer(self._window.winHandle.flip)
            self._copies = [repaint.FrameCopy(size) for _ in range(2)] if can_repaint else []
        # Whether frames redraw only what changed. That needs ON/OFF flicker (`has_edges`).
        self.repaints = paradigm.has_edges and bool(self._copies)
        self._drawing = self._drawn = self._copied = None
        labels = "".join(target.label for page in targets.pages for target in page.targets)
        return [*self.geometry.notes, font_note(labels)]

    def stage(self, scene: Scene, footer: str) -> None:
        """Build a scene's pictures. Slow: never called during flicker."""
        g = self.geometry
        if scene.shows == "still" and self._targets.are_placed and not scene.placement:
            scene = replace(scene, placement=usual_grid(screen_of(self._display)))
        self._scene, self._drawing = scene, self._drawing_of(scene)
        if self._keeper:
            self._keeper.follow(scene.shows != "message")
        if self._drawing:
            self._drawing.stage(scene, _palette(self._display, scene.brightness))
            if self.repaints and scene.flicker and self._drawing.appearance != self._copied:
                self._drawing.take_copies(self._copies or ())
                self._copied = self._drawing.appearance
        self._drawn = None
        self._update_pointed()
        self._shown = ["footer"]
        self._set_picture("footer", footer, (g.footer_px - g.height) // 2, lettering.footer, footer)
        if self._drawing is not self._placed:  # which has a prompt and a line of its own
            self._shown.append("header")
            colour, y = lettering.prompt_colour(scene), (g.height - g.header_px) // 2
            words = (scene.prompt and colour, scene.prompt, scene.line, scene.earlier, scene.alarm)
            self._set_picture("header", (words, scene.tail, scene.page), y, lettering.header, scene)
        if scene.shows == "message":
            self._shown.append("body")
            self._set_picture("body", scene.body, g.middle[1], lettering.message, scene.body)

    def draw(self, levels: Floats | None, gauge: Gauge) -> None:
        """Draw one frame, with each key's level from 0 (OFF) to 1 (ON); None is all OFF.

        If the renderer keeps the last frame, only the changes are drawn.
        """
        before, self._drawn = self._drawn, None if levels is None else (levels, gauge.framed)
        if self.repaints and self._drawing and before and self._drawn and before[1] == gauge.framed:
            self._drawing.repaint(before[0], self._drawn[0], gauge, self._copies or ())
            return
        repaint.clear()
        sides = self._switch if self._scene.shows in ("keys", "sides") else None
        if sides:
            sides.draw(self._scene, gauge, levels)
        if self._drawing:
            self._drawing.draw(None if sides else levels, Gauge() if levels is None else gauge)
        for slot in self._shown:
            self._pictures[slot][1].draw()

    def draw_light_patch(self, corner: str, is_on: bool) -> None:
        """Draw the square for a light sensor over the frame, in white or black."""
        size = np.array(self.sizes_px[:2])
        side = LIGHT_PATCH_SHARE * size[1]
        signs = (1 if "right" in corner else -1, 1 if "top" in corner else -1)
        repaint.paint(
            np.array([[*(signs * (size - side) / 2), side, side]]), [255 * is_on] * 3, size.tolist()
        )

    def flip(self, at_flip: Callable[[], None]) -> None:
        """Show the frame that was drawn, and call `at_flip` right after the buffer swap."""
        self._window.callOnFlip(at_flip)
        self._window.flip(clearBuffer=False)

    def inputs(self) -> list[str]:
        """Return the events since the last call: CARERS_KEYS, "own key", "close" and "moved"."""
        self._window.winHandle.dispatch_events()
        if self.place.has_changed():
            self._inputs.append("moved")
        if self._keeper:
            self._keeper.keep_lit(self._window.winHandle._x_display)
        inputs, self._inputs = self._inputs, []
        return inputs

    def close(self) -> None:
        if self._keeper:
            self._keeper.close()
        self._window.close()

    def _drawing_of(self, scene: Scene) -> PageDrawing | PlacedDrawing | None:
        """Return what draws the scene's targets, if it has any."""
        if scene.shows in ("flash", "flashes", "patch"):
            return self._drawings[SQUARE]
        if scene.shows not in ("keys", "still"):
            return None
        if scene.placement:
            return self._placed
        if self._targets.are_placed:
            return None
        if (page := self._targets.page(scene.page)) not in self._drawings:
            self._drawings[page] = self._new_drawing(page)
        return self._drawings[page]

    def _new_drawing(self, page: TargetPage) -> PageDrawing:
        border, texture = self._has_border and page is not SQUARE, self._display["texture"]
        return PageDrawing(self._window, page, self.geometry, border, texture)

    def _set_picture(
        self, slot: str, content: object, y: int, make: Callable[..., Image.Image], source: object
    ) -> None:
        """Put `make(source, geometry)` in the slot at height `y`, unless `content` is unchanged."""
        if slot not in self._pictures or self._pictures[slot][0] != content:
            image, (_, old) = make(source, self.geometry), self._pictures.get(slot, (None, None))
            self._pictures[slot] = (content, picture(self._window, image, (0, y), old))

    def _on_key(self, symbol: int, modifiers: int) -> bool:
        name = pyglet.window.key.symbol_string(symbol).lower()
        if name == self._scene.switch_key:
            self._inputs.append("own key")
        elif name in CARERS_KEYS:
            self._inputs.append(name)
        return True

    def _on_expose(self) -> None:
        self._drawn = None

    def _on_close(self) -> bool:
        self._inputs.append("close")
        return True

    def _on_pointer(self, x: int, y: int, *_: int) -> None:
        self._pointer = (x - self.geometry.width / 2, y - self.geometry.height / 2)
        self._update_pointed()

    def _on_leave(self, *_: int) -> None:
        self._pointer = self.pointed = None

    def _update_pointed(self) -> None:
        if self._pointer and self._switch:
            side = COMMANDS[1] if self._pointer[0] > 0 else COMMANDS[0]
            self.pointed = side if abs(self._pointer[0]) > self.geometry.width / 4 else None
        elif self._pointer:
            self.pointed = self._target_at(*self._pointer)

    def _target_at(self, x: float, y: float) -> str | None:
        """Return the target at this point. Under a message it is the one that will be there."""
        if isinstance(self._drawing, PageDrawing):
            return self.geometry.key_at(self._drawing.page, x, y)
        if self._drawing or self._targets.are_placed:
            placement = self._placed.placement
            return self._scale.target_at(placement, x, y) if placement else None
        return self.geometry.key_at(self._targets.home, x, y)


def _ask_for_priority() -> bool:
    """Ask for a high priority and return whether it was given. Most systems refuse a user."""
    try:
        return bool(core.rush(True))
    except Exception:  # PsychoPy's way, and so its errors, differ on each system
        return False


def _palette(display: dict[str, Any], brightness: float | None) -> Palette:
    return Palette.of(display["colour"], brightness or display["brightness"], display["contrast"])

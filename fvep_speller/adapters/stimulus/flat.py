"""Draws large rectangles and opaque pictures straight into PsychoPy's OpenGL context.

PsychoPy's own stimuli blend and shade every pixel, and make mipmaps of every picture. Without a
graphics driver that takes several times as long, which is too slow for a new scene at each look.
Places are the x, y, width and height in pixels from the window's centre, y upwards.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from PIL import Image
from pyglet import gl

from fvep_speller.adapters.stimulus.theme import Colour
from fvep_speller.core.placement import Box


@contextmanager
def _flat(size_px: Sequence[int]) -> Iterator[None]:
    """Draw in the window's pixels with no shader or blending, and then restore PsychoPy's state."""
    gl.glUseProgram(0)
    gl.glPushAttrib(gl.GL_ENABLE_BIT | gl.GL_CURRENT_BIT | gl.GL_TEXTURE_BIT | gl.GL_TRANSFORM_BIT)
    for unit in (gl.GL_TEXTURE1, gl.GL_TEXTURE0):
        gl.glActiveTexture(unit)
        gl.glDisable(gl.GL_TEXTURE_2D)
    gl.glDisable(gl.GL_BLEND)
    for matrix in (gl.GL_PROJECTION, gl.GL_MODELVIEW):
        gl.glMatrixMode(matrix)
        gl.glPushMatrix()
        gl.glLoadIdentity()
    gl.glScalef(2 / size_px[0], 2 / size_px[1], 1)
    # A window with an odd side has its centre in the middle of a pixel.
    gl.glTranslatef(size_px[0] % 2 / 2, size_px[1] % 2 / 2, 0)
    yield
    for matrix in (gl.GL_PROJECTION, gl.GL_MODELVIEW):
        gl.glMatrixMode(matrix)
        gl.glPopMatrix()
    gl.glPopAttrib()


def fill(rectangles: Iterable[tuple[Iterable[float], Colour]], size_px: Sequence[int]) -> None:
    """Draw rectangles, each given by its place and its colour, from back to front."""
    with _flat(size_px):
        for place, colour in rectangles:
            left, right, bottom, top = Box(*place).sides
            gl.glColor3ub(*colour)
            gl.glRectf(left, bottom, right, top)


class _Picture(NamedTuple):
    content: object
    texture: gl.GLuint
    size: tuple[int, int]


class Pictures:
    """Opaque pictures in named slots. A slot keeps one texture, rewritten when it has to change."""

    def __init__(self, size_px: Sequence[int]) -> None:
        self._size_px = size_px
        self._made: dict[str, _Picture] = {}
        self._shown: list[tuple[gl.GLuint, Box]] = []

    def hide(self) -> None:
        """Show none of them, until `show` is called again."""
        self._shown = []

    def show(
        self, slot: str, x: float, y: float, make: Callable[..., Image.Image], *content: object
    ) -> None:
        """Show the RGBA picture `make(*content)`, whose sides are even, centred at (x, y)."""
        made = self._made.get(slot)
        if made is None or made.content != content:
            image, texture = make(*content), made.texture if made else _new_texture()
            gl.glBindTexture(gl.GL_TEXTURE_2D, texture)
            form = (gl.GL_RGBA, gl.GL_UNSIGNED_BYTE)
            gl.glTexImage2D(
                gl.GL_TEXTURE_2D, 0, gl.GL_RGBA8, *image.size, 0, *form, image.tobytes()
            )
            gl.glBindTexture(gl.GL_TEXTURE_2D, 0)
            made = self._made[slot] = _Picture(content, texture, image.size)
        self._shown.append((made.texture, Box(x, y, *made.size)))

    def draw(self) -> None:
        with _flat(self._size_px):
            gl.glEnable(gl.GL_TEXTURE_2D)
            gl.glTexEnvi(gl.GL_TEXTURE_ENV, gl.GL_TEXTURE_ENV_MODE, gl.GL_REPLACE)
            for texture, place in self._shown:
                left, right, bottom, top = place.sides
                gl.glBindTexture(gl.GL_TEXTURE_2D, texture)
                gl.glBegin(gl.GL_QUADS)
                for across, down in ((0, 0), (0, 1), (1, 1), (1, 0)):
                    gl.glTexCoord2f(across, down)
                    gl.glVertex2f(right if across else left, bottom if down else top)
                gl.glEnd()


def _new_texture() -> gl.GLuint:
    texture = gl.GLuint()
    gl.glGenTextures(1, texture)
    gl.glBindTexture(gl.GL_TEXTURE_2D, texture)
    for scaling in (gl.GL_TEXTURE_MIN_FILTER, gl.GL_TEXTURE_MAG_FILTER):
        gl.glTexParameteri(gl.GL_TEXTURE_2D, scaling, gl.GL_NEAREST)
    return texture

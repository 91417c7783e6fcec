"""Without a graphics driver a whole frame takes longer than a refresh, so only changes are drawn.

Mesa's software renderer keeps the back buffer from one frame to the next. Two pictures of a page,
with every key OFF and ON, then supply the few squares that a frame changes.
"""

from collections.abc import Callable, Sequence

import numpy as np
from pyglet import gl

from fvep_speller.core.arrays import Floats


def keeps_back_buffer(swap: Callable[[], None]) -> bool:
    """Whether the renderer is the software one, and is seen to do that. OpenGL does not promise."""
    if not gl.gl_info.get_renderer().startswith("llvmpipe"):
        return False
    pixel, kept = (gl.GLubyte * 4)(), True
    for level in (1, 2, 3):  # as good as black
        gl.glClearColor(level / 255, 0, 0, 1)
        gl.glClear(gl.GL_COLOR_BUFFER_BIT)
        swap()
        gl.glReadPixels(0, 0, 1, 1, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, pixel)
        kept &= pixel[0] == level
    gl.glClearColor(0, 0, 0, 1)
    return kept


def clear() -> None:
    gl.glClear(gl.GL_COLOR_BUFFER_BIT)


def paint(places: Floats, colour: Sequence[int], size_px: Sequence[int]) -> None:
    """Plain rectangles, placed as in `Snapshot.paste`, for far less work than PsychoPy's."""
    centres, halves = places[:, :2] + np.divide(size_px, 2), places[:, 2:] / 2
    lows, highs = np.round(centres - halves), np.round(centres + halves)
    gl.glPushAttrib(gl.GL_SCISSOR_BIT | gl.GL_COLOR_BUFFER_BIT)
    gl.glEnable(gl.GL_SCISSOR_TEST)
    gl.glClearColor(*np.divide(colour, 255), 1)
    for box in np.hstack([lows, highs - lows]).astype(int).tolist():
        gl.glScissor(*box)
        clear()
    gl.glPopAttrib()


class FrameCopy:
    """A picture as large as the window, kept by OpenGL."""

    def __init__(self, size_px: Sequence[int]) -> None:
        self._middle, self._frame, pixels = np.divide(size_px, 2), gl.GLuint(), gl.GLuint()
        gl.glGenRenderbuffers(1, pixels)
        gl.glBindRenderbuffer(gl.GL_RENDERBUFFER, pixels)
        gl.glRenderbufferStorage(gl.GL_RENDERBUFFER, gl.GL_RGB8, *map(int, size_px))
        gl.glGenFramebuffers(1, self._frame)
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, self._frame)
        gl.glFramebufferRenderbuffer(
            gl.GL_FRAMEBUFFER, gl.GL_COLOR_ATTACHMENT0, gl.GL_RENDERBUFFER, pixels
        )
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, 0)

    def take(self, draw: Callable[[], None]) -> None:
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, self._frame)
        clear()
        draw()
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, 0)

    def paste(self, places: Floats) -> None:
        """Rows of x, y, width and height, with x and y of the centre as PsychoPy counts them."""
        centres, halves = places[:, :2] + self._middle, places[:, 2:] / 2
        boxes = np.hstack([np.floor(centres - halves), np.ceil(centres + halves)])
        gl.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, self._frame)
        for box in boxes.astype(int).tolist():
            gl.glBlitFramebuffer(*box, *box, gl.GL_COLOR_BUFFER_BIT, gl.GL_NEAREST)
        gl.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, 0)

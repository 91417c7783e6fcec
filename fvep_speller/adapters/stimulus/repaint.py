"""Redraws only the changed parts of a frame, for computers without a graphics driver.

On those, drawing a whole frame takes longer than a refresh. But Mesa's software renderer keeps the
back buffer from one frame to the next. Two pictures of the keyboard, with every key OFF and ON,
then supply the few squares that a frame changes.
"""

from collections.abc import Callable, Sequence

import numpy as np
from pyglet import gl

from fvep_speller.core.arrays import Floats


def keeps_back_buffer(swap: Callable[[], None]) -> bool:
    """Return whether the renderer is Mesa's software one, and a pixel is seen to survive `swap`.

    It is tested because OpenGL does not promise it.
    """
    if not gl.gl_info.get_renderer().startswith("llvmpipe"):
        return False
    pixel, kept = (gl.GLubyte * 4)(), True
    for level in (1, 2, 3):  # three reds too dark to see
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
    """Fill rectangles, placed as in `FrameCopy.paste`, with far less work than PsychoPy needs."""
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
    """A picture as large as the window, kept in an OpenGL framebuffer."""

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
        """Replace the picture with what `draw` draws."""
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, self._frame)
        clear()
        draw()
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, 0)

    def paste(self, places: Floats) -> None:
        """Copy rectangles of the picture to the same places in the window.

        `places` has shape (rectangles, 4): the centre's x and y in pixels from the window's centre,
        and the width and height.
        """
        centres, halves = places[:, :2] + self._middle, places[:, 2:] / 2
        boxes = np.hstack([np.floor(centres - halves), np.ceil(centres + halves)])
        gl.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, self._frame)
        for box in boxes.astype(int).tolist():
            gl.glBlitFramebuffer(*box, *box, gl.GL_COLOR_BUFFER_BIT, gl.GL_NEAREST)
        gl.glBindFramebuffer(gl.GL_READ_FRAMEBUFFER, 0)

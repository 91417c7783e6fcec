"""Films the recorded person for the README: `python -m scripts.animate docs/typing.gif`.

It needs `fvep-speller download --recorded`. The calibration is left out of the film.
A page must not flash at its reader, so every pixel that flickered is shown at one steady grey.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

from tests.support.commands import KEYBOARD, Running
from tests.support.screen import VirtualScreen

FRAME_S, SPEED, LAST_S, STEADY = 0.15, 1.5, 3.0, 150
LEAST_FLASHES = 20  # more than the text changes


def film() -> np.ndarray:
    frames = []
    with tempfile.TemporaryDirectory() as folder, VirtualScreen(Path(folder)) as screen:
        os.environ["DISPLAY"] = screen.name
        with Running("demo", "--recorded", "--yes") as demo:
            demo.says("-typing.xdf", 240)
            ends_s = time.monotonic() + 120
            while (now_s := time.monotonic()) < ends_s:
                screen.window(KEYBOARD).configure(stack_mode=0)
                x, y, width, height = screen.place_of(KEYBOARD)
                frames.append(screen.pixels[y : y + height, x : x + width].copy())
                ends_s = min(ends_s, now_s + 0.5) if demo.stdout else ends_s
                time.sleep(max(now_s + FRAME_S - time.monotonic(), 0))
            demo.process.terminate()
            demo.status()
    return np.array([frame for frame in frames if frame.shape == frames[-1].shape])


def steadied(frames: np.ndarray) -> np.ndarray:
    """From the first flicker on."""
    is_on, is_off = frames[..., 0] > 200, frames[..., 1] < 50  # a key that is green is neither
    flashes = is_off[:-1] & is_on[1:]
    flickers = flashes.sum(axis=0) >= LEAST_FLASHES
    frames[flickers & (is_on | is_off)] = STEADY
    first = np.argmax((flashes & flickers).sum(axis=(1, 2)) > 0.1 * flickers.sum())
    return frames[first + 1 :]


def save(frames: np.ndarray, path: str) -> None:
    palette = Image.fromarray(np.vstack(frames[::10])).quantize(128)  # one for all keeps it small
    first, *others = (Image.fromarray(x).quantize(palette=palette, dither=0) for x in frames)
    durations_ms = [1000 * FRAME_S / SPEED] * len(others) + [1000 * LAST_S]
    first.save(path, save_all=True, append_images=others, duration=durations_ms, loop=0)


if __name__ == "__main__":
    save(steadied(film()), sys.argv[1])

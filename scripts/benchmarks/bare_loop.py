"""A PsychoPy loop that only flickers one square. It prints its frames and the dropped ones."""

import contextlib
import os
import sys

import numpy as np

if __name__ == "__main__":
    with contextlib.suppress(OSError):
        os.nice(-10)  # as the stimulus does
    from psychopy import core, visual

    rate_hz, seconds = map(float, sys.argv[1:])
    window = visual.Window((1366, 768), fullscr=True, units="pix", checkTiming=False)
    square, flips_s = visual.Rect(window, 100, 100, fillColor="white"), []
    for frame in range(round(rate_hz * (seconds + 1))):
        if frame // 10 % 2:
            square.draw()
        window.flip()
        flips_s.append(core.getTime())
    periods = np.round(np.diff(flips_s[round(rate_hz) :]) * rate_hz).clip(1)
    print(int(periods.sum()), int((periods - 1).sum()), flush=True)
    os._exit(0)

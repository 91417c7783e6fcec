"""What works on this desktop, and what a carer must see to by hand."""

import contextlib
import os
import sys
from collections.abc import Iterator

from fvep_speller.adapters.output.awake import ALL, Awake
from fvep_speller.config.model import Config
from fvep_speller.core.messages import Report
from fvep_speller.offline.analysis.checkup import Finding, Grade, judged


def check_desktop(config: Config, window: Report) -> Iterator[Finding]:
    if _is_xwayland():
        yield Finding(
            Grade.NOTE,
            "This is Wayland, so the windows run through XWayland. Esc is heard only while one of "
            "them or another X11 program has the focus: else click on the keyboard first. The "
            "compositor may delay frames unevenly, so an Xorg session is better if the log-in "
            "screen offers one.",
        )
        if config.keystrokes:
            yield Finding(Grade.NOTE, "Under Wayland, keystrokes reach only X11 programs.")
    elif window.hears_escape:
        yield Finding(Grade.OK, "Esc stops the flicker whichever program has the focus.")
    else:
        yield Finding(Grade.NOTE, "Esc is heard only in the speller's own windows.")
    with contextlib.closing(Awake()) as awake:
        lacking = " and ".join(sorted(ALL - awake.held, reverse=True))
    yield judged(
        not lacking,
        f"This desktop did not agree to hold off {lacking}"
        if lacking
        else "The screen saver and sleep are held off in a session",
        "turn off the screen lock and automatic sleep in the computer's settings",
    )
    given = "runs at raised priority" if window.has_priority else "goes on at normal priority"
    yield Finding(Grade.OK, f"The keyboard's window {given}.")


def _is_xwayland() -> bool:
    if sys.platform != "linux":
        return False
    from Xlib.display import Display

    with contextlib.closing(Display()) as display:
        # Only releases from 23.1 on have that extension, and the older name their outputs so.
        if display.query_extension("XWAYLAND"):
            return True
        outputs = (
            display.screen().root.xrandr_get_screen_resources().outputs
            if display.has_extension("RANDR")
            else ()
        )
        return (
            any(display.xrandr_get_output_info(x, 0).name.startswith("XWAYLAND") for x in outputs)
            or os.environ.get("XDG_SESSION_TYPE") == "wayland"
        )

"""The messages between the application and the stimulus process, sent as lines of JSON.

The application sends `Setup`, `Scene` and `Gauge`. The stimulus, which draws the window, sends
`Report`.
"""

import json
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

# The heartbeat that the application sends when it has nothing else to say, and its interval.
PULSE, PULSE_S = b"\n", 0.25
ESCAPE = b"escape\n"  # to the stimulus: Esc was pressed outside its window
# After this long without a line from the application, nothing flickers until its next scene.
STALL_S = 1.5


@dataclass(frozen=True)
class Setup:
    """The configuration of the stimulus. It is the first message, and may be sent again later."""

    source_id: str  # of the marker stream
    scope: str  # of LSL
    paradigm: str  # its name
    flicker: dict[str, Any]  # that `Paradigm`'s fields
    targets: dict[str, Any]  # a `Targets`
    display: dict[str, Any]  # from `DisplaySection.as_given`
    origin: str  # an `Origin`. Unless it is live, the key under the mouse pointer is reported


@dataclass(frozen=True)
class Scene:
    """One state of the window. `start` and `stop` are sent as `flicker` begins and ends."""

    # "still" runs the frame loop with every key dark; "patch" is a square for a photodiode;
    # "sides" is a switch without the keys.
    shows: Literal["message", "keys", "flash", "still", "patch", "sides"] = "message"
    flicker: bool = False
    prompt: str = ""
    body: str = ""  # the text of a message screen
    line: str | None = None  # the typed text; None hides it
    earlier: tuple[str, ...] = ()  # finished lines, oldest first
    cue: str | None = None
    chosen: str | None = None  # the key that was just selected
    markers: tuple[str, ...] = ()  # sent at the scene's first flip
    escapes: int = 0  # presses of Esc known to the application; after one more, nothing flickers
    page: str = ""  # the home page is shown if the layout has none of this name
    words: dict[str, str] = field(default_factory=dict)  # the text on word and recall keys
    capitals: bool = False  # show the letters as capitals
    brightness: float | None = None  # overrides that of the `Setup`
    alarm: str = ""  # what the red bar says
    ends_alarm: str | None = None  # the key that ends the alarm
    ends_alarm_by: str = "end alarm"  # that key's caption
    highlight: tuple[str, ...] = ()  # the keys that scanning has reached
    opened: bool = False  # the highlighted row has been selected
    lit_sides: tuple[str, ...] = ()  # the sides whose dots light up at `start`
    tone: str = ""  # the side from which the application plays a tone


@dataclass(frozen=True)
class Gauge:
    """Feedback that can change during flicker, because drawing it needs no new text."""

    level: float = 0.0  # a switch's feedback
    framed: int | None = None  # the number of a key with a red border
    filling: tuple[int, float] | None = None  # the number of the key being held, and how far
    task: str = ""  # a training task, with its present `value` and its `target`
    value: float = 0.0
    target: float = 0.0
    markers: tuple[str, ...] = ()  # sent at the next flip


@dataclass(frozen=True)
class Report:
    """A message from the stimulus to the application."""

    # "frames": the frame counts, twice a second.
    # "key": a carer pressed the key named in `text`.
    # "selected": a `select` marker has been sent.
    # "stalled": the flicker stopped because no heartbeat came.
    # "lost": the window is being replaced.
    # "measuring": the refresh rate is in doubt, until the next "ready".
    # "moved": the screens have changed, and the window ends to be replaced.
    kind: Literal[
        "ready", "frames", "key", "selected", "stalled", "closed", "note", "failed", "lost",
        "measuring", "moved",
    ]  # fmt: skip
    text: str = ""
    refresh_hz: float = 0.0
    timed: bool = False  # the flips are synchronised to the screen's refresh
    frames: int = 0
    dropped: int = 0
    key_deg: float = 0.0  # the size of the keys as they are shown
    marked_s: float = 0.0  # the stamp of the last marker
    # The window's width and height, and the screen's.
    sizes_px: tuple[int, int, int, int] = (0, 0, 0, 0)
    has_its_screen: bool = True  # the window is on the screen that the config names
    has_priority: bool = False  # the process was granted a raised priority


def encode(message: Setup | Scene | Gauge | Report) -> bytes:
    return json.dumps(asdict(message)).encode() + b"\n"


def decode(line: bytes) -> Setup | Scene | Gauge:
    """Parse a line from the application. Its fields tell which kind of message it is."""
    fields = json.loads(line)
    if "source_id" in fields:
        return Setup(**fields)
    return Scene(**fields) if "shows" in fields else Gauge(**fields)

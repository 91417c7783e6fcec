"""What the application and the stimulus process say to each other, as lines of JSON."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

PULSE, PULSE_S = b"\n", 0.25  # from an application that has nothing else to say
ESCAPE = b"escape\n"  # to the stimulus: Esc was pressed outside its window
STALL_S = (
    1.5  # without a line from the application, after which nothing flickers until its next scene
)


@dataclass(frozen=True)
class Setup:
    """What the stimulus shows. It is the first line that it reads, and may come again later."""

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
    body: str = ""  # of a message
    line: str | None = None  # the typed text; None hides it
    earlier: tuple[str, ...] = ()  # finished lines, oldest first
    cue: str | None = None
    chosen: str | None = None
    markers: tuple[str, ...] = ()  # sent at the scene's first flip
    escapes: int = 0  # presses of Esc known to the application; after one more, nothing flickers
    page: str = ""  # the first, if the layout has none of this name
    words: dict[str, str] = field(default_factory=dict)  # on the keys whose words change
    capitals: bool = False  # the letters are shown so
    brightness: float | None = None  # in the place of the setup's
    alarm: str = ""  # what the red bar says
    ends_alarm: str | None = None  # the key that ends it
    ends_alarm_by: str = "end alarm"  # its caption
    highlight: tuple[str, ...] = ()  # keys, by a switch's scanner
    opened: bool = False  # the highlighted row has been taken
    targets: tuple[str, ...] = ()  # the sides whose dots light up at `start`
    tone: str = ""  # the side from which the application sounds one


@dataclass(frozen=True)
class Gauge:
    """Feedback that can change during flicker, because drawing it needs no new text."""

    level: float = 0.0  # a switch's feedback
    framed: int | None = None  # the number of a key with a red border
    filling: tuple[int, float] | None = None  # the number of the key being held, and how far
    task: str = ""  # of training, with its present value and its target
    value: float = 0.0
    target: float = 0.0
    markers: tuple[str, ...] = ()  # sent at the next flip


@dataclass(frozen=True)
class Report:
    """A message from the stimulus to the application."""

    # "frames" comes twice a second. "key" is a carer's, by name. "selected": a `select` marker is
    # out. "stalled": the flicker stopped for want of a pulse. "lost": the window is being replaced.
    # "measuring": the refresh rate is in doubt, until the next "ready". "moved": the screens have
    # changed, and the window ends to be replaced.
    kind: Literal[
        "ready", "frames", "key", "selected", "stalled", "closed", "note", "failed", "lost",
        "measuring", "moved",
    ]  # fmt: skip
    text: str = ""
    refresh_hz: float = 0.0
    timed: bool = False
    frames: int = 0
    dropped: int = 0
    key_deg: float = 0.0  # as the patches are shown
    marked_s: float = 0.0  # the stamp of the last marker
    # The window's width and height, and the screen's.
    sizes_px: tuple[int, int, int, int] = (0, 0, 0, 0)
    has_its_screen: bool = True  # the one that the config names
    has_priority: bool = False


def encode(message: Setup | Scene | Gauge | Report) -> bytes:
    return json.dumps(asdict(message)).encode() + b"\n"


def decode(line: bytes) -> Setup | Scene | Gauge:
    fields = json.loads(line)
    if "source_id" in fields:
        return Setup(**fields)
    return Scene(**fields) if "shows" in fields else Gauge(**fields)

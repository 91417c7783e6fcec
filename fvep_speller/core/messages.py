"""The messages between the application and the stimulus process, sent as lines of JSON.

The application is the process that decodes the EEG and runs the session. It sends `Setup`, `Scene`
and `Gauge`. The stimulus is the process that draws the keyboard's window. It sends `Report`.

A *marker* is an event that the stimulus sends over LSL, to be recorded with the EEG. A *flip* is
the buffer swap that puts a frame on the screen. A *switch* is a two-command BCI (`left`, `right`)
that drives a scanning keyboard. A *page* is a set of keys that are shown together; a key's number
is its index on its page.
"""

import json
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, NamedTuple

from fvep_speller.core.placement import Placement
from fvep_speller.core.targets import Role

# The heartbeat: an empty line that the application sends when idle, and its interval in seconds.
PULSE, PULSE_S = b"\n", 0.25
ESCAPE = b"escape\n"  # to the stimulus: Esc was pressed outside its window
# If the application sends nothing for this long, the flicker stops until the next `Scene`.
STALL_S = 1.5


@dataclass(frozen=True)
class Setup:
    """The configuration of the stimulus. It is the first message, and may be sent again later."""

    source_id: str  # the LSL source id of the marker stream
    scope: str  # where LSL streams are visible: "machine" (this computer) or "lab" (the network)
    paradigm: str  # the paradigm's name, such as "fvep"
    flicker: dict[str, Any]  # the fields of that `Paradigm`, as a dict
    targets: dict[str, Any]  # the `Targets` (every page of keys), as a dict
    display: dict[str, Any]  # the config's `display` section, from `DisplaySection.as_given`
    # An `Origin`: whether the EEG is live or simulated. Unless it is live, the key under the mouse
    # pointer is reported, as the simulated person's gaze.
    origin: str
    seed: int | None = None  # fixes the random flicker of each stretch from now on
    light_corner: str = ""  # such as "top-left": where a patch for a light sensor flashes
    triggers: tuple[str, int] | None = None  # the serial port for trigger codes, and its baud rate


class Item(NamedTuple):
    """One thing to read on a large target: a key, or a run of letters such as "a–f"."""

    name: str  # of the key, or of a run's first key
    text: str
    role: Role


@dataclass(frozen=True)
class Scene:
    """One state of the window.

    The stimulus sends the markers `start` and `stop` when the flicker begins and ends.
    """

    # "message": a screen of text, from `body`.
    # "keys": the keyboard.
    # "flash": the single flashing square of a calibration.
    # "flashes": that square at random times, so that a late response cannot pass for the next one.
    # "still": the keyboard with every key dark, drawn at each frame to test the screen's timing.
    # "patch": a square for a photodiode.
    # "sides": a switch's lights or dots at the left and right, with no keyboard between them.
    shows: Literal["message", "keys", "flash", "flashes", "still", "patch", "sides"] = "message"
    flicker: bool = False  # whether the flicker runs
    prompt: str = ""  # a line of instruction or status for the person
    body: str = ""  # the text of a message screen
    line: str | None = None  # the typed text; None hides it
    earlier: tuple[str, ...] = ()  # finished lines, oldest first
    cue: str | None = None  # the name of the key that the person is asked to look at
    chosen: str | None = None  # the name of the key that was just selected
    markers: tuple[str, ...] = ()  # markers to send at the scene's first flip
    # How many presses of Esc the application has heard of. If the stimulus has counted more, the
    # scene predates the last press, and the stimulus does not let it flicker.
    escapes: int = 0
    # The name of the page to show. If the layout has none of this name, its first page is shown.
    page: str = ""
    # By key name, the text on keys that show a predicted word, a saved phrase or an earlier line.
    words: dict[str, str] = field(default_factory=dict)
    capitals: bool = False  # show the letters as capitals
    brightness: float | None = None  # up to 1; None keeps the brightness in `Setup.display`
    alarm: str = ""  # the text of the red alarm bar; empty if there is no alarm
    ends_alarm: str | None = None  # the name of the key that ends the alarm
    ends_alarm_by: str = "end alarm"  # that key's caption
    highlight: tuple[str, ...] = ()  # the names of the keys that scanning now highlights
    opened: bool = False  # scanning: the highlighted row was selected, and its keys come next
    lit_sides: tuple[str, ...] = ()  # "left", "right" or both: a switch's dots to light at `start`
    tone: str = ""  # "left" or "right": the side on which the application plays a tone; "" for none
    # Large targets, which are shown in the place of the page's keys, and what is written on each.
    # `cue`, `chosen` and `highlight` then name targets, and `ends_alarm` an item.
    placement: Placement | None = None
    groups: tuple[tuple[Item, ...], ...] = ()
    tail: str = ""  # the text after the cursor, which stands at the end of `line`
    switch_key: str = ""  # the key that the person's own switch presses, by pyglet's name


@dataclass(frozen=True)
class Gauge:
    """Live feedback. Drawing it needs no new text, so it can change while the flicker runs."""

    level: float = 0.0  # a switch's feedback bar, drawn from -1 to 1; the thresholds are at ±0.5
    framed: int | None = None  # the number of a key that is about to be typed: it gets a red border
    # The number of the key being looked at, and the progress toward selecting it, from 0 to 1.
    filling: tuple[int, float] | None = None
    # The name of a switch's training task, or "". The person steers `value` toward `target`: in
    # "roll" both are angles in degrees, and otherwise positions along three boxes, from 0 to 2.
    task: str = ""
    value: float = 0.0
    target: float = 0.0
    markers: tuple[str, ...] = ()  # markers to send at the next flip


@dataclass(frozen=True)
class Report:
    """A message from the stimulus to the application."""

    # "ready": the window is open, and its refresh rate has been measured.
    # "frames": `frames`, `dropped` and `marked_s`, twice a second.
    # "key": a carer pressed the key named in `text`.
    # "switch": the scene's `switch_key` was pressed, which is then never reported as a carer's.
    # "selected": a `select` marker has been sent.
    # "stalled": the flicker stopped because no heartbeat came.
    # "closed": someone closed the window.
    # "note": `text` is a notice for the operator.
    # "failed": the stimulus has failed, and `text` gives the cause.
    # "lost": the window is gone and is being replaced. The application makes this report itself.
    # "measuring": the refresh rate is in doubt, until the next "ready".
    # "moved": the screens have changed, so the window closes and a new one must be opened.
    kind: Literal[
        "ready", "frames", "key", "selected", "stalled", "closed", "note", "failed", "lost",
        "measuring", "moved", "switch",
    ]  # fmt: skip
    text: str = ""
    refresh_hz: float = 0.0  # the screen's measured refresh rate
    timed: bool = False  # the flips are synchronised to the screen's refresh
    frames: int = 0  # how many frames this window has counted so far
    dropped: int = 0  # how many frames it has dropped so far
    key_deg: float = 0.0  # the size of a key as it is shown, in degrees of visual angle
    is_shrunk: bool = False  # the window is too small for the keys' visual angle
    marked_s: float = 0.0  # the LSL timestamp of the last marker that was sent
    # The window's width and height, and the screen's.
    sizes_px: tuple[int, int, int, int] = (0, 0, 0, 0)
    has_its_screen: bool = True  # the window is on the screen that the config names
    has_priority: bool = False  # the operating system granted a raised scheduling priority


def encode(message: Setup | Scene | Gauge | Report) -> bytes:
    return json.dumps(asdict(message)).encode() + b"\n"


def decode(line: bytes) -> Setup | Scene | Gauge:
    """Parse a line from the application. Its fields tell which kind of message it is."""
    fields = json.loads(line)
    if "source_id" in fields:
        return Setup(**fields)
    if "shows" not in fields:
        return Gauge(**fields)
    placement = fields["placement"] and Placement.from_json(fields["placement"])
    groups = tuple(tuple(Item(*item) for item in group) for group in fields["groups"])
    return Scene(**fields | {"placement": placement, "groups": groups})

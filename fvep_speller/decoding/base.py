"""What the engine asks of a decoder, and what it gives one to learn from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, runtime_checkable

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.buffer import Edges, RingBuffer
from fvep_speller.decoding.model import Model
from fvep_speller.preprocessing.signal import Signal

LOG_ODDS = "log odds"


@dataclass(frozen=True)
class EvokedResponses:
    """Onset and offset waveforms for the monitor."""

    times_ms: Floats  # after the marker
    values_uv: Floats  # (keys, or 1 for all; onset and offset; samples); NaN if there is none yet
    windows_ms: Floats  # (onset and offset, valley and peak, from and to)
    # Beside a response that was learned: the last typed key's epoch averages, (2, samples).
    measured_uv: Floats | None = None


@dataclass(frozen=True)
class Curves:
    """Any other plot for the monitor."""

    title: str
    x: Floats
    x_unit: str
    lines: dict[str, Floats]
    y_unit: str
    marks: tuple[float, ...] = ()  # on the x axis, one for each key


@dataclass(frozen=True)
class Drift:
    """The response as it is now, against the cued calibration."""

    shift_ms: float = 0.0  # by which it comes later
    size: float | None = None  # if it was measured

    def __str__(self) -> str:
        size = "" if self.size is None else f", size {self.size:.0%}"
        return f"delay {round(self.shift_ms):+d} ms{size}"


@dataclass(frozen=True)
class Evidence:
    """A decoder's scores after one step, its selection if it has made one, and what to show."""

    scores: Floats  # one per key; larger is likelier
    unit: str
    selected: int | None = None
    threshold: float | None = None  # that a score must pass
    streak: tuple[int, int] | None = None  # wins running, and how many are needed
    responses: EvokedResponses | None = None
    maps: dict[str, Floats] = field(default_factory=dict)  # one value per channel, NaN if unused
    status: str = ""
    curves: Curves | None = None
    # For the person to see:
    framed: int | None = None  # a key that is about to be typed
    filling: tuple[int, float] | None = None  # the key that is being held, and how far, 0 to 1
    feedback: float | None = None  # of a switch; `left` lies beyond -0.5 and `right` beyond 0.5
    # For the session:
    mismatch: bool = False  # the person seems to be trying, and nothing comes of it


class Decoder(Protocol):
    """Times are sample indices. A decoder reads nothing at or after `now`."""

    step: int  # samples between two calls

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        """Forget the evidence: only what is shown from `since` on counts.

        `prior` is each key's chance of being next, and 0 for one that the page lacks. `costly`
        marks the keys for which a mistake costs much.
        """

    def observe(self, buffer: RingBuffer, now: int) -> None:
        """A step while no evidence counts."""

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        """A step while evidence counts."""

    def score(self, buffer: RingBuffer, begin: int, now: int, epochs: int | None) -> Floats:
        """Each key's score from `begin` on, or from its first `epochs`. Changes nothing."""

    def learned(self) -> Any:
        """Its model with what its own selections have added; None if they added nothing."""


@runtime_checkable
class Unlearner(Protocol):
    """A decoder that learns from its selections."""

    def unlearn(self, at: int) -> None:
        """The selection that it made at that sample was not meant."""


@runtime_checkable
class NoKeyWeigher(Protocol):
    """A decoder with asynchronous control: it weighs its keys against "no key"."""

    def expect(self, no_key: float | None) -> None:
        """The chance that no key is meant as the next restart's evidence begins, if it is known."""


@runtime_checkable
class DelayTracker(Protocol):
    """A decoder that follows a changed delay. Any other is given the edges already shifted."""

    def today(self) -> Drift:
        """The size is against that of the model that it was built with."""

    def move_to(self, shift_ms: float) -> None:
        """The shift that was last known, before any evidence."""


@dataclass(frozen=True)
class DecoderSetup:
    """The montage and the keys for which a decoder is built."""

    ch_names: tuple[str, ...]
    keys: int
    frequencies_hz: tuple[float, ...] = ()  # one per key, for sinusoidal flicker
    phases_rad: tuple[float, ...] = ()
    codes_repeat: bool = False  # each key shows one cycle over and over, and not random flashes


@dataclass(frozen=True)
class TrainingTrial:
    """A stretch of calibration in which the gaze is known."""

    signal: Signal  # runs a little past `begin` and `end`
    edges: Edges
    begin: int
    end: int
    gazed: int | None  # the number of the key or command; None at rest
    is_flash: bool = False
    frequencies_hz: tuple[float, ...] = ()  # of every key, for sinusoidal flicker
    phases_rad: tuple[float, ...] = ()
    start: float = 0.0  # when those held, in samples with their fraction
    page_keys: tuple[int | None, ...] = ()  # the number here of each key on the first page

    @property
    def gazed_edges(self) -> Edges:
        return self.edges.where(self.edges.key == self.gazed)


@dataclass(frozen=True)
class Method:
    """One line of the decoder table."""

    paradigms: tuple[str, ...]
    settings: type[Any]  # a frozen dataclass; its fields are the decoder's config keys
    model: type[Model] | None  # what the profile keeps for it
    fit: Callable[[Sequence[TrainingTrial], Sequence[str], Any], Any] | None  # ch_names, settings
    build: Callable[[Any, Any, DecoderSetup], Decoder]  # settings, model
    learns: bool = False  # `build` also takes None for a model
    is_asynchronous: bool = False  # it tells rest from work; no other is recommended
    visual: bool = True  # it needs an occipital channel
    # Given the channels' names, raises if it cannot work, or returns a warning or "".
    check: Callable[[Sequence[str]], str] = lambda ch_names: ""
    resolution_hz: float = 0.0  # frequencies closer than this look alike to it
    # Its model with today's pattern, from the cued keys of a check and today's shift in ms.
    adapt: Callable[[Any, Sequence[TrainingTrial], float], Any] | None = None
    waking: Any = None  # settings under which it may watch the wake key for its whole paradigm
    single_flash: bool = False  # for random flashes, its calibration begins with one lone light
    template_target: int | None = None  # the number of a target that half the calibration cues
    registered_as: str = ""  # the name of a user's decoder that is trained, and tests itself
    earlier_kinds: tuple[str, ...] = ()  # of model, that serve it in a profile without its own

    @property
    def kind(self) -> str:
        """The key of its model among a profile's; empty if it needs none."""
        return self.model.KIND + self.registered_as if self.model else ""

    def model_in(self, models: Mapping[str, Model]) -> Any:
        """Its own among a profile's; None if that lacks it, or if it needs none."""
        return next((models[x] for x in (self.kind, *self.earlier_kinds) if x in models), None)

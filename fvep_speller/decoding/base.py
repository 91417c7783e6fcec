"""The interface between the engine and the decoders.

A `Decoder` is built for a `DecoderSetup`, and returns `Evidence` at each step. Its model is fitted
to `TrainingTrial`s. A `Method` says how to fit and build one kind of decoder. `Unlearner`,
`NoKeyWeigher`, `CostChanger`, `PaceSetter` and `DelayTracker` are optional abilities, which the
engine detects.

The *monitor* is the operator's window. A *profile* holds a person's calibrated models, and a
*check* is a short recalibration. A *page* is a set of keys that are shown together. An *edge* is a
key's onset or offset. A *switch* is a two-command BCI that drives a scanning keyboard.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, runtime_checkable

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.core.placement import Placement
from fvep_speller.decoding.buffer import Edges, RingBuffer
from fvep_speller.decoding.model import Model
from fvep_speller.preprocessing.signal import Signal

LOG_ODDS = "log odds"  # an `Evidence.unit`


@dataclass(frozen=True)
class EvokedResponses:
    """Onset and offset waveforms for the monitor."""

    times_ms: Floats  # after the marker
    values_uv: Floats  # (keys, or 1 for all; onset and offset; samples); NaN if there is none yet
    # The peaks' search windows, (onset and offset, valley and peak, from and to).
    windows_ms: Floats
    # Beside a response that was learned: the last typed key's epoch averages, (2, samples).
    measured_uv: Floats | None = None


@dataclass(frozen=True)
class Curves:
    """Any other plot for the monitor."""

    title: str
    x: Floats
    x_unit: str
    lines: dict[str, Floats]  # the y values of each line, by its label
    y_unit: str
    marks: tuple[float, ...] = ()  # on the x axis, one for each key


@dataclass(frozen=True)
class Drift:
    """The response's present delay and size, relative to the cued calibration."""

    shift_ms: float = 0.0  # how much later it comes
    size: float | None = None  # its amplitude, where 1 is unchanged; None if not measured

    def __str__(self) -> str:
        size = "" if self.size is None else f", size {self.size:.0%}"
        return f"delay {round(self.shift_ms):+d} ms{size}"


@dataclass(frozen=True)
class Evidence:
    """A decoder's scores after one step, its selection if it has made one, and what to show."""

    scores: Floats  # one per key; larger is likelier
    unit: str  # of the scores, such as LOG_ODDS
    selected: int | None = None  # the number of the selected key
    threshold: float | None = None  # that a score must pass
    streak: tuple[int, int] | None = None  # consecutive wins, and how many are needed
    responses: EvokedResponses | None = None
    # Scalp maps by title: one value per channel, NaN if unused.
    maps: dict[str, Floats] = field(default_factory=dict)
    status: str = ""  # a line of text for the monitor
    curves: Curves | None = None
    # For the person to see:
    framed: int | None = None  # a key that is about to be typed
    filling: tuple[int, float] | None = None  # the key being looked at, and its progress, 0 to 1
    feedback: float | None = None  # of a switch; `left` lies beyond -0.5 and `right` beyond 0.5
    # For the session:
    may_type: bool = True  # False while the decoder has no model, or one without a response
    noise_fault: str = ""  # why the EEG, though it arrives, would not let the person call in time
    mismatch: bool = False  # the person seems to be trying to select, without success


class Decoder(Protocol):
    """Scores the keys step by step, and decides when one is selected.

    Times are sample indices. A decoder reads nothing at or after `now`.
    """

    step: int  # samples between two calls

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        """Begin a selection: forget the evidence, and count only what is shown from `since` on.

        Parameters
        ----------
        prior : (keys,)
            Each key's probability of being next; 0 for a key that the page lacks.
        costly : (keys,)
            True for the keys whose mistaken selection costs much.
        """

    def observe(self, buffer: RingBuffer, now: int) -> None:
        """Take a step between selections, when no evidence is accumulated."""

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        """Take a step during a selection, and return the evidence so far."""

    def score(self, buffer: RingBuffer, begin: int, now: int, epochs: int | None) -> Floats:
        """Return each key's score, shape (keys,), without changing the decoder's state.

        It uses the EEG from `begin` to `now`, or only the first `epochs` of that.
        """

    def learned(self) -> Any:
        """Return the model with what was learned from selections, or None if nothing was."""


@runtime_checkable
class Unlearner(Protocol):
    """A decoder that learns from its selections."""

    def unlearn(self, at: int) -> None:
        """Forget what was learned from the selection at sample `at`, which was not meant."""


@runtime_checkable
class NoKeyWeigher(Protocol):
    """A decoder with asynchronous control: it weighs its keys against "no key"."""

    def expect(self, no_key: float | None, helps: Bools) -> None:
        """Set the prior probability that the person is not selecting, for the next `restart`.

        `no_key` is in (0, 1); None means the decoder's default. `helps`, shape (keys,), marks HELP,
        which is likelier than other keys to follow a rest.
        """


@runtime_checkable
class CostChanger(Protocol):
    """A decoder whose keys can cease to be costly in the middle of a selection."""

    def set_costly(self, costly: Bools) -> None:
        """Take a new `costly` of `Decoder.restart`, and keep the evidence."""


@runtime_checkable
class PaceSetter(Protocol):
    """A decoder whose dwell can differ from target to target, as with the text on each."""

    def set_paces(self, paces: Floats) -> None:
        """Multiply each target's dwell by `paces`, shape (keys,), from the next `restart` on."""


@runtime_checkable
class DelayTracker(Protocol):
    """A decoder that follows a changed delay. Any other is given the edges already shifted."""

    def drift(self) -> Drift:
        """Return the present delay, and the size relative to the model that it was built with."""

    def move_to(self, shift_ms: float) -> None:
        """Start tracking from the last known shift of the delay."""


class ResponseWatch(Protocol):
    """Reads the EEG beside any decoder of a paradigm while the person types, and selects nothing.

    Times are sample indices.
    """

    part: int  # the samples that `look` needs at a time
    usual_information: float  # `information` in the noise that the model was fitted in

    def observe(self, buffer: RingBuffer, now: int) -> None:
        """Follow the noise. Called at every step of the decoder."""

    def information(self, buffer: RingBuffer, begin: int, end: int) -> float:
        """Return the log likelihood ratio that a look would gain in a second of such EEG."""

    def look(self, buffer: RingBuffer, begin: int, end: int, key: int, shift: float) -> float:
        """Return the log likelihood ratio of a look at `key`, against a look anywhere else.

        The response comes `shift` samples later than the buffer's edges would have it.
        """

    def finds_far_response(self, buffer: RingBuffer, begin: int, end: int) -> bool:
        """Take in more EEG; return whether it follows a key at a delay that no decoder follows."""

    def restart(self) -> None:
        """Forget what `finds_far_response` has taken in."""


@dataclass(frozen=True)
class DecoderSetup:
    """The montage and the keys for which a decoder is built."""

    ch_names: tuple[str, ...]
    keys: int  # how many
    frequencies_hz: tuple[float, ...] = ()  # one per key, for sinusoidal flicker
    phases_rad: tuple[float, ...] = ()
    codes_repeat: bool = False  # each key shows one cycle over and over, and not random flashes


@dataclass(frozen=True)
class TrainingTrial:
    """A stretch of calibration in which the gaze is known."""

    signal: Signal  # runs a little past `begin` and `end`
    edges: Edges
    begin: int  # the trial's first sample
    end: int
    gazed: int | None  # the number of the key or command; None at rest
    is_flash: bool = False  # the stimulus is a single flashing light, and not the keyboard
    frequencies_hz: tuple[float, ...] = ()  # of every key, for sinusoidal flicker
    phases_rad: tuple[float, ...] = ()
    start: float = 0.0  # the time at which the flicker had those phases, in fractional samples
    page_keys: tuple[
        int | None, ...
    ] = ()  # each key of the first page, by its number in this trial
    # With large targets: where they were, the number of the cued one among them, and the sample of
    # its cue. The gaze may not have reached it, and `size` is the response that is then expected.
    placement: Placement | None = None
    target: int = 0
    cued_at: float = 0.0
    size: float = 1.0

    @property
    def gazed_edges(self) -> Edges:
        """The onsets and offsets of the gazed key."""
        return self.edges.where(self.edges.key == self.gazed)


@dataclass(frozen=True)
class Method:
    """One kind of decoder: how to fit and build it, and what it needs. `table` lists them all."""

    paradigms: tuple[str, ...]
    settings: type[Any]  # a frozen dataclass; its fields are the decoder's config keys
    model: type[Model] | None  # the class of the model that the profile keeps for it
    # fit(trials, ch_names, settings) returns the model.
    fit: Callable[[Sequence[TrainingTrial], Sequence[str], Any], Any] | None
    build: Callable[[Any, Any, DecoderSetup], Decoder]  # build(settings, model, setup)
    learns: bool = False  # it learns while typing, and `build` also takes None for a model
    is_asynchronous: bool = False  # it tells rest from selecting; no other kind is recommended
    visual: bool = True  # it needs an occipital channel
    # check(ch_names) raises if the decoder cannot work with them, or returns a warning or "".
    check: Callable[[Sequence[str]], str] = lambda ch_names: ""
    resolution_hz: float = 0.0  # it cannot tell apart frequencies that are closer than this
    # adapt(model, trials, shift_ms) returns the model with today's spatial pattern, after a check.
    adapt: Callable[[Any, Sequence[TrainingTrial], float], Any] | None = None
    # Its settings for watching the wake key while the keyboard sleeps, which it then does for every
    # decoder of its paradigm. None if it is not used for that.
    waking: Any = None
    # watch(model, setup), of a decoder with `waking`. It too serves every decoder of the paradigm.
    watch: Callable[[Any, DecoderSetup], ResponseWatch] | None = None
    single_flash: bool = False  # for random flashes, its calibration begins with a single light
    # The number of a key to cue in every other calibration trial.
    template_target: int | None = None
    registered_as: str = ""  # for a user's own trained decoder, its name; it cross-validates itself
    earlier_kinds: tuple[str, ...] = ()  # kinds of model to fall back on if a profile lacks its own

    @property
    def kind(self) -> str:
        """The key of this decoder's model in `Profile.models`; empty if it needs no model."""
        return self.model.KIND + self.registered_as if self.model else ""

    def model_in(self, models: Mapping[str, Model]) -> Any:
        """Return this decoder's model among a profile's, or None if it has or needs none."""
        return next((models[x] for x in (self.kind, *self.earlier_kinds) if x in models), None)

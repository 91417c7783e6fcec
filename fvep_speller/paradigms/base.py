"""What the rest of the program may ask of a paradigm, and the steps of a cued calibration.

A new paradigm is a subclass of `Paradigm` in a file of its own, and a line in `table.py`.

A *target* is a key, or a command of a switch (a two-command BCI). A *code* is the time course of
the targets' light. A *page* is a set of targets that are shown together. A *check* is a short
recalibration in mid-session.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.messages import Scene
from fvep_speller.core.placement import Placement
from fvep_speller.core.targets import TargetPage, Targets
from fvep_speller.paradigms.codes import Code

CUED_KEYS, CUED_KEY_S = 12, 4.0  # keys in one block of a calibration, and each one's flicker
CHECKED_KEYS, CHECKED_KEY_S = 10, 3.0  # the same for a check
REST_S = 5.0  # the flicker of a calibration's rest trial, in which no key is cued
READ_S = 2.0  # extra time to read the prompt, before a step of a new kind
BREAK = ""  # the cue of a step that is a break
ADVICE = (
    "Check the contact of the electrodes at the back of the head and of the reference; dim the "
    "room; move the screen closer or make it brighter; make sure that the person wears their "
    "glasses and looks at the middle of the key. Then calibrate again."
)


class CueStep(NamedTuple):
    """One trial of a calibration, a check or a timed study: a cue, and then flicker."""

    cue: str  # a target's name, `markers.FLASH`, `markers.NO_KEY` or BREAK
    lead_s: float  # from the cue to the flicker
    flicker_s: float
    instruction: str = ""  # a mental task, which is shown in the place of the keys
    target: str = ""  # the side of a saccade's light or tone
    heard: bool = False  # that side is given by a tone
    placement: Placement | None = None  # large targets, in the place of the keyboard's

    @property
    def is_key(self) -> bool:
        """Whether the person is asked to look at one of the keyboard's targets."""
        return self.cue not in (markers.FLASH, markers.NO_KEY, BREAK) and not self.instruction


class Sines(NamedTuple):
    """The config's `frequencies` and `phases`, by key name; empty where it gives none."""

    frequencies_hz: Mapping[str, float]
    phases_rad: Mapping[str, float]


class CalibrationNeeds(NamedTuple):
    """What a decoder needs of a calibration, besides cued targets."""

    single_flash: bool = False  # blocks of one lone flash
    repeated_target: int | None = None  # the number of a target to cue in every other trial


@dataclass(frozen=True)
class Paradigm:
    """A kind of flicker, with the settings that decide its codes.

    The class attributes and the defaults here describe targets that turn ON and OFF and are
    selected by gaze. The fields are plain values, so that the stimulus process can be sent them.
    """

    name: ClassVar[str]  # as in the config
    default_decoder: ClassVar[str]
    scheme: ClassVar[str] = "direct"  # the selection scheme, by its name in `keyboard.core.SCHEMES`
    unit: ClassVar[str] = "key"  # what one selection is called in verdicts and reports
    no_response: ClassVar[str] = "No response to the flashes was found"
    has_edges: ClassVar[bool] = True  # targets turn ON and OFF, so the response's delay matters
    own_codes: ClassVar[tuple[str, ...]] = ()  # values of `code` that no other paradigm accepts
    own_settings: ClassVar[tuple[str, ...]] = ()  # config keys that no other paradigm accepts

    code: str = "gold"  # the kind of code, as in the config
    gentle: bool = False  # at most three flashes a second
    border: bool = False  # Bin 2009's flickering fields around the keyboard
    rows: Sequence[str] = ()  # a code file's rows of 0s and 1s, by target number
    # Set by `completed`:
    frequencies_hz: Sequence[float] = ()  # by target number, for sinusoidal flicker
    phases_rad: Sequence[float] = ()
    has_shifted_codes: bool = False  # one target's code is another's at a small delay
    mental_task: str = ""  # what the person does, if it is not looking at a target
    instructions: Sequence[str] = ()  # for each target of a mental task, and then for rest

    def completed(self, targets: Targets, sines: Sines, decoder: str, settings: Any) -> Self:
        """Return it with the fields that depend on the targets or on the decoder.

        `settings` are the decoder's. Raises ValueError, with advice, if they do not fit.
        """
        return self

    def start(self, names: Sequence[str], refresh_hz: float, rng: np.random.Generator) -> Code:
        """Return the code for one stretch of flicker of these targets."""
        raise NotImplementedError

    def shown_in(self, scene: Scene, targets: Targets) -> tuple[Sequence[str], Self]:
        """Return the names of the targets that flicker in a scene, and how they flicker."""
        if (placement := scene.placement) is None:
            return targets.page(scene.page).names, self
        return placement.names, replace(self, gentle=self.gentle or placement.gentle)

    @property
    def title(self) -> str:
        """What the person sees, in a few words. Profiles keep it, so it must not change."""
        return self.name

    def described(self, count: int, refresh_hz: float) -> str:
        """Return the title with the flicker's timing on so many targets, for a paper's methods."""
        return self.title

    @property
    def codes_repeat(self) -> bool:
        """Whether each target shows one cycle over and over, and not random flashes."""
        return False

    @property
    def can_be_gentle(self) -> bool:
        """Whether `gentle` may be set."""
        return False

    @property
    def can_have_border(self) -> bool:
        """Whether `border` may be set."""
        return False

    @property
    def needs_fixed_count(self) -> bool:
        """Whether adding a target would change the others' codes, and so void a calibration."""
        return False

    @property
    def can_fit_eyes(self) -> bool:
        """Whether it can show large targets, whose number changes from look to look."""
        return self.has_edges and not self.needs_fixed_count

    @property
    def side_panels(self) -> tuple[str, ...]:
        """A switch's display beside the keys, which then do not flicker; empty for no switch.

        "lights" are two flickering panels, "dots" two marks that light up at the left and right,
        and "bar" shows the decoder's feedback.
        """
        return ()

    @property
    def listen_s(self) -> float:
        """The longest stretch of flicker while typing, after which there is a rest."""
        return float("inf")

    @property
    def advice(self) -> str:
        """What to do about a calibration that found little or no response."""
        return ADVICE

    @property
    def slower_setting(self) -> str:
        """The setting that would give fewer flashes a second, in words; empty if there is none."""
        return "`gentle: true`" if self.can_be_gentle else ""

    def objection(self, refresh_hz: float) -> str:
        """Return why a screen of this rate cannot show the flicker; empty if it can."""
        return too_fast(max(self.frequencies_hz, default=0), refresh_hz)

    def warning(self, refresh_hz: float) -> str:
        """Return why the flicker may not be what was meant on this screen; empty if it is."""
        return ""

    def recalibration_note(self, decoder: str) -> str:
        """Return a sentence if a config that names this decoder would show other flicker."""
        return ""

    def calibration_steps(
        self, page: TargetPage, needs: CalibrationNeeds, shift_s: float, rng: np.random.Generator
    ) -> list[CueStep]:
        """Return 24 cued targets and then rest. `shift_s` is the time allowed to move the eyes."""
        cues = self.to_cue(page, 2 * CUED_KEYS, rng)
        if needs.repeated_target is not None:
            cues[::2] = [page.names[min(needs.repeated_target, len(page.names) - 1)]] * CUED_KEYS
        return block(cues, shift_s, CUED_KEY_S) + block([markers.NO_KEY], shift_s, REST_S)

    def check_steps(
        self, page: TargetPage, shift_s: float, rng: np.random.Generator
    ) -> list[CueStep]:
        """Return the few cued targets of a check in mid-session. HELP is none, since it works."""
        others = tuple(target for target in page.targets if target.role != "help")
        page = replace(page, targets=others or page.targets)
        return block(self.to_cue(page, CHECKED_KEYS, rng), shift_s, CHECKED_KEY_S, READ_S / 2)

    def study_round(
        self, task: str, names: Sequence[str], shift_s: float, seconds: float,
        rng: np.random.Generator,
    ) -> list[CueStep]:  # fmt: skip
        """Return one repeat of a protocol's task; empty unless its trials last a fixed time."""
        cues = {"rest": [markers.NO_KEY], "keys": [*rng.permutation(names)]}
        return [self.study_step(str(cue), shift_s, seconds, rng) for cue in cues.get(task, [])]

    def study_step(
        self, cue: str, shift_s: float, seconds: float, rng: np.random.Generator
    ) -> CueStep:
        """Return one trial of a timed study."""
        return CueStep(cue, shift_s + READ_S, seconds)

    def to_cue(self, page: TargetPage, count: int, rng: np.random.Generator) -> list[str]:
        """Return `count` names in random order; only of letters and digits, if there are enough."""
        plain = [target.name for target in page.targets if target.role == "text"]
        names = plain if len(plain) >= CUED_KEYS else page.names
        return [str(name) for name in np.resize(rng.permutation(names), count)]


def block(
    cues: Sequence[str], shift_s: float, flicker_s: float, read_s: float = READ_S
) -> list[CueStep]:
    """Return a step for each cue. The first has `read_s` more, to read the prompt."""
    return [
        CueStep(cue, shift_s if i else shift_s + read_s, flicker_s) for i, cue in enumerate(cues)
    ]


def too_fast(highest_hz: float, refresh_hz: float) -> str:
    """Return an error message if a sinusoid is too near the screen's Nyquist frequency."""
    if highest_hz < 0.495 * refresh_hz:
        return ""
    return (
        f"A screen of {refresh_hz:.4g} Hz cannot show {highest_hz:g} Hz: keep `frequencies` "
        f"below {0.495 * refresh_hz:.1f} Hz, or use a faster screen."
    )

"""Selection schemes: how the targets that a decoder selects become keys.

A new scheme is a subclass of `SelectionScheme` in a file of its own, and a line in `core.SCHEMES`.

A *target* is one of the alternatives among which the decoder chooses: a key, or in scanning one of
two commands. A *page* is a set of keys that are shown together.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fvep_speller.core.messages import Scene
from fvep_speller.core.placement import EyeFit
from fvep_speller.core.targets import Target, TargetPage, Targets
from fvep_speller.keyboard.layout import Layout, Page


class Choice(NamedTuple):
    """What a scheme that places its own targets needs to know of the next key."""

    prior: Mapping[str, float]  # by key
    words: Mapping[str, str]  # the text on each key that has no fixed label
    begun: str  # the end of the line that an offer would replace
    other: str  # the text for keys that are not shown
    eyes: EyeFit
    is_staring: bool  # the last keys were typed without a move of the gaze
    renamed: Mapping[str, str]  # keys that now do something else, and must be shown with this text


class SelectionScheme:
    """Direct selection, in which each key is a target. Other schemes override what differs."""

    FLOOR_SHARE = 1.0  # multiplies the least prior of a key
    IS_FITTED = False  # it asks for a calibration that fits its targets to the eyes

    def __init__(self, page: Page) -> None:
        self.turn_to(page)

    @classmethod
    def shown(cls, layout: Layout) -> Targets:
        """Return what the keyboard's window draws for each page of the layout."""
        return Targets(
            tuple(
                TargetPage(page.name, page.shape, tuple(key.as_target() for key in page.keys))
                for page in layout.pages
            )
        )

    @classmethod
    def targets(cls, layout: Layout) -> Targets:
        """Return what the decoder chooses among."""
        return cls.shown(layout)

    def turn_to(self, page: Page) -> None:
        """Begin afresh on this page."""
        self.page = page

    def arrange(self, choice: Choice) -> tuple[str, ...]:
        """Place the targets for the next selection, and return the markers that say how."""
        return ()

    def select(self, target: str, now_s: float, likelihoods: Sequence[float] = ()) -> str | None:
        """Take in a selected target, and return the key that it chooses, if it chooses one yet.

        `likelihoods` are the decoder's for each target, if it has any.
        """
        return target if target in self.page.names else None

    def wait(self, now_s: float) -> bool:
        """Let time pass without a selection. Return whether the targets must be arranged anew."""
        return False

    def begin(self, now_s: float) -> None:
        """Take note that the flicker of a selection has yet to begin."""

    @property
    def texts(self) -> tuple[str, ...]:
        """What is written on each target, if that changes from look to look."""
        return ()

    @property
    def slowness(self) -> float:
        """How many times longer than usual the person's eyes take."""
        return 1.0

    @property
    def placed(self) -> tuple[Target, ...]:
        """The targets as they were last arranged, with the traits of what each holds."""
        return ()

    @property
    def under_gaze(self) -> Target | None:
        """The last selected target with what it holds now, if targets keep their places."""
        return None

    def toward(self, key: str) -> str:
        """Return the target that a person who wants this key of the page should select now."""
        return key

    def prior(self, key_prior: dict[str, float]) -> dict[str, float]:
        """Return each target's probability, given each key's; empty if the decoder gets none."""
        return key_prior

    def markers(self, target: str) -> tuple[str, ...]:
        """Return the markers that record a selected target, besides the key's `select/`."""
        return ()

    def decorate(self, scene: Scene) -> Scene:
        """Return the typing scene with whatever shows how far the selection has come."""
        return scene

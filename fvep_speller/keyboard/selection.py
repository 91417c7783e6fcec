"""Selection schemes: how the targets that a decoder selects become keys.

A new scheme is a subclass of `SelectionScheme` in a file of its own, and a line in `core.SCHEMES`.

A *target* is one of the alternatives among which the decoder chooses: a key, or in scanning one of
two commands. A *page* is a set of keys that are shown together.
"""

from fvep_speller.core.messages import Scene
from fvep_speller.core.targets import TargetPage, Targets
from fvep_speller.keyboard.layout import Layout, Page


class SelectionScheme:
    """Direct selection, in which each key is a target. Other schemes override what differs."""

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

    def select(self, target: str, now_s: float) -> str | None:
        """Take in a selected target, and return the key that it chooses, if it chooses one yet."""
        return target if target in self.page.names else None

    def wait(self, now_s: float) -> None:
        """Let time pass without a selection."""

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

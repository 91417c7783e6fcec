"""What a simulated person sees of the screen, worked out from its markers alone.

No marker names the keyboard, which can change in mid-session. It is the one that has the announced
page, and has large targets if their places were announced with it.
"""

from contextlib import suppress
from functools import cached_property

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import NO_KEY, OTHER, Marker
from fvep_speller.core.placement import Box, Placement
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.keyboard.layout import LARGE, LETTERS, YES_NO, Layout, Page
from fvep_speller.offline.simulation.display import as_seen, places_deg


class KeyboardView:
    """The keyboard in use, its page and its offers, and any large targets with their keys."""

    def __init__(self, config: Config) -> None:
        self._given = config
        self._places: dict[str, dict[str, Box]] = {}  # of the keys by page, once they are needed
        self._use(config)
        self.placement: Placement | None = None
        self.groups: dict[str, list[str]] = {}  # the keys on each large target
        self.offers: dict[str, str] = {}  # the text of each word key, shown or not
        self.held: dict[str, int] = {}  # as in the `held/` marker
        # Of the latest announcement, which a `free` or a `cue/` begins:
        self._page: str | None = None
        self._has_places = self._is_task = False
        self._kinds = ("", "")  # of the last two markers

    @property
    def layout(self) -> Layout:
        return self.keyboard.layout

    @property
    def page(self) -> Page:
        return self.keyboard.page

    @property
    def name(self) -> str:
        """The keyboard's name, as in the key that changes to it."""
        return str(self._config.layout) if self._config.layout in (LARGE, YES_NO) else LETTERS

    @property
    def shown_offers(self) -> dict[str, str]:
        if not self.placement:
            return self.offers
        shown = {key for keys in self.groups.values() for key in keys}
        return {name: text for name, text in self.offers.items() if name in shown}

    @property
    def patches(self) -> dict[str, Box]:
        """What flickers for each target, in degrees of visual angle."""
        if placement := self.placement:
            return dict(zip(placement.names, map(as_seen, placement.patches), strict=True))
        self._places = self._places or places_deg(self._config)
        return self._places.get(self.page.name, {})

    def holder_of(self, name: str) -> str:
        """Return the large target that has this name, holds this key, or else holds `other`."""
        if self.placement and name in self.placement.names:
            return name
        sought = (name, OTHER) if name in self.page.names else ()
        holders = (target for x in sought for target, keys in self.groups.items() if x in keys)
        return next(holders, NO_KEY)

    def see(self, marker: Marker) -> bool:
        """Follow a marker. Return whether it shows that the keyboard is another one."""
        (kind, key), before = markers.split(marker.text), (self.keyboard, bool(self.placement))
        if kind in (markers.CUE, markers.FREE):
            # The places of a calibration or a check come just before its cue.
            self._has_places = kind == markers.CUE and markers.PLACES in self._kinds
            self._page, self._is_task, self.held = None, markers.TASK in self._kinds, {}
        elif kind == markers.PAGE:
            self._page = key
            self.keyboard.turn_to(key)
        elif kind == markers.PLACES:
            with suppress(ValueError, KeyError, TypeError):
                self.placement = Placement.from_json(markers.table_in(marker.text))
                self._has_places = True
        elif kind == markers.GROUPS:
            self.groups = markers.table_in(marker.text)
        elif kind == markers.WORDS:
            self.offers = markers.table_in(marker.text)
        elif kind == markers.HELD:
            self.held = markers.table_in(marker.text)
        elif kind == markers.SWITCH:
            self.keyboard.scheme.select(key, marker.time_s)
        if kind in (markers.GROUPS, markers.START):  # the announcement is complete
            self._find_keyboard()
        self.keyboard.scheme.wait(marker.time_s)
        self._kinds = (self._kinds[1], kind)
        return before != (self.keyboard, bool(self.placement))

    @cached_property
    def _keyboards(self) -> list[Config]:
        """The configs of the keyboards that the session can change to."""
        found = []
        for name in (LETTERS, LARGE, YES_NO):
            with suppress(SpellerError):
                found.append(self._given.with_keyboard(name))
        return found

    def _find_keyboard(self) -> None:
        if not self._has_places:
            self.placement, self.groups = None, {}
        if self._fits(self.layout):
            return
        if config := next((x for x in self._keyboards if self._fits(x.keyboard)), None):
            old, page = self.keyboard, self._page or ""
            self._use(config)
            self.keyboard.take_over(old)
            self.keyboard.turn_to(page)

    def _fits(self, layout: Layout) -> bool:
        if bool(layout.scheme) != self._has_places:
            return False
        if self._page is None:
            return self._is_task or len(layout.pages) == 1
        return layout.page(self._page).name == self._page

    def _use(self, config: Config) -> None:
        layout, self._config = config.keyboard, config
        self._places = {}
        # It mirrors the session's keyboard. Groups are not worked out, but read from the markers.
        self.keyboard = OnScreenKeyboard(
            layout, scheme="direct" if layout.scheme else config.scheme
        )

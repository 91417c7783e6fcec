"""The amplifier through a session: takes it back when it returns, and never another unasked."""

import time
from concurrent.futures import Future
from dataclasses import dataclass, replace

from fvep_speller.adapters.acquisition.amplifier import (
    Amplifier,
    Finder,
    Sighting,
    SilentStreamError,
)
from fvep_speller.core.background import in_background
from fvep_speller.core.origin import Origin
from fvep_speller.preprocessing.description import Listing
from fvep_speller.preprocessing.remap import Chunk
from fvep_speller.session.ports import Connection
from fvep_speller.session.runs import SILENCE_S
from fvep_speller.storage.session_files import Carrier

LOOK_EVERY_S = 1.0
RETRY_S = 0.2
NEW_FINDER_S = 10.0  # one that was listening while the network changed may have gone deaf


@dataclass(frozen=True)
class Identity:
    """Many programs give every amplifier one name, and some one source id too."""

    listing: Listing
    uids: frozenset[str]  # of the streams that it has sent
    has_twin: bool = False  # one that looks the same was listed while this was sending

    def resembles(self, found: Listing) -> bool:
        ours = self.listing
        return (ours.name, ours.source_id, ours.host) == (found.name, found.source_id, found.host)

    def claims(self, sighting: Sighting) -> bool:
        can_tell = bool(self.listing.source_id) and not self.has_twin
        return sighting.info.uid() in self.uids or (can_tell and self.resembles(sighting.listing))


class LiveAmplifier:
    """The amplifier port. Without an `amplifier` it looks for the one that `carrier` knows."""

    def __init__(self, finder: Finder, amplifier: Amplifier | None, carrier: Carrier) -> None:
        self.source: Connection | None = None
        self.obstacle = self.stranger = ""
        self._finder, self._carrier = finder, carrier
        self._amplifier: Amplifier | None = None
        self._identity: Identity = carrier.carried("amplifier")
        self._search: Future[tuple[Amplifier | None, Sighting | None]] | None = None
        self._stranger: Sighting | None = None
        self._listed: frozenset[str] = frozenset()
        self._heard_s = self._looked_s = self._finder_s = time.monotonic()
        if amplifier:
            self._identity = Identity(amplifier.listing, frozenset())
            self._use(amplifier)
        else:
            self._look(self._heard_s)
        self.name = self._identity.listing.name

    def pull(self) -> list[Chunk]:
        amplifier, now_s = self._amplifier, time.monotonic()
        if chunks := amplifier.pull() if amplifier and not amplifier.lost else []:
            self._heard_s, self._search = now_s, None
            self._offer(None)
            self._note_twins(now_s)
        elif not amplifier or amplifier.lost or now_s - self._heard_s >= SILENCE_S:
            self._listed = frozenset()
            self._look(now_s)
        return chunks

    def take_stranger(self) -> None:
        if stranger := self._stranger:
            has_twin = self._identity.has_twin and self._identity.resembles(stranger.listing)
            self._know(Identity(stranger.listing, frozenset({stranger.info.uid()}), has_twin))
            self._amplifier = self._search = None
            self._offer(None)

    def _know(self, identity: Identity) -> None:
        self._identity = identity
        self._carrier.carry("amplifier", identity)

    def _use(self, amplifier: Amplifier) -> None:
        self._amplifier, self._heard_s = amplifier, time.monotonic()
        origin = Origin.of_source(amplifier.listing.source_id)
        self.source = Connection(amplifier.stream, amplifier.dtype, origin)
        self._know(replace(self._identity, uids=self._identity.uids | {amplifier.uid}))

    def _offer(self, stranger: Sighting | None) -> None:
        self._stranger, self.stranger = stranger, str(stranger.listing) if stranger else ""
        self.obstacle = (
            f"Another stream has its name, and may be another person's: {self.stranger}."
            if stranger
            else ""
        )

    def _note_twins(self, now_s: float) -> None:
        """A stream that was listed a moment before ours last sent is not ours started anew."""
        if now_s - self._looked_s >= LOOK_EVERY_S:
            known, self._looked_s = self._identity, now_s
            if self._listed - known.uids and not known.has_twin:
                self._know(replace(known, has_twin=True))
            alike = (s for s in self._finder.listed() if known.resembles(s.listing))
            self._listed = frozenset(sighting.info.uid() for sighting in alike)

    def _look(self, now_s: float) -> None:
        if self._search is None:
            if now_s - max(self._finder_s, self._heard_s) >= NEW_FINDER_S:
                self._finder, self._finder_s = Finder(), now_s
            self._search = in_background(self._connect)
        elif self._search.done():
            search, self._search = self._search, None
            amplifier, stranger = search.result()
            self._offer(stranger)
            if amplifier:
                self._use(amplifier)

    def _connect(self) -> tuple[Amplifier | None, Sighting | None]:
        """Also to the very stream that went silent: after an outage its connection may be dead."""
        known = self._identity
        time.sleep(RETRY_S)
        seen = [s for s in self._finder.sightings() if s.listing.name == known.listing.name]
        seen = [s for s in seen if not s.listing.is_text and s.listing.kind == known.listing.kind]
        for sighting in sorted(filter(known.claims, seen), key=lambda s: -s.info.created_at()):
            try:
                return Amplifier(sighting.info), None
            except SilentStreamError:
                continue  # a dead stream stays listed for a while
        strangers = [sighting for sighting in seen if not known.claims(sighting)]
        return None, max(strangers, key=lambda s: s.info.created_at(), default=None)

"""Reads the amplifier's LSL stream during a session, and reconnects when the stream returns.

It reconnects by itself only to a stream that is surely the same amplifier. Any other stream of that
name may be another person's EEG, so it is used only after `accept_other_stream`.

LSL gives a stream a new uid each time it is opened, whereas its source id is set by the amplifier's
program and outlasts a restart. A `Finder` lists the streams on the network.
"""

import time
from concurrent.futures import Future
from dataclasses import dataclass, replace

from fvep_speller.adapters.acquisition.amplifier import (
    Amplifier,
    Finder,
    FoundStream,
    SilentStreamError,
)
from fvep_speller.core.background import in_background
from fvep_speller.core.origin import Origin
from fvep_speller.preprocessing.description import StreamHeader
from fvep_speller.preprocessing.remap import Chunk
from fvep_speller.session.ports import Connection
from fvep_speller.session.runs import SILENCE_S
from fvep_speller.storage.session_files import RestartStore

TWIN_CHECK_S = 1.0  # between checks for a duplicate: a second stream that resembles ours
RETRY_S = 0.2  # before each attempt to reconnect
# A search replaces its `Finder` this often, since an old one may find nothing after the network has
# changed.
NEW_FINDER_S = 10.0


@dataclass(frozen=True)
class AmplifierIdentity:
    """What tells the session's amplifier from others.

    Many programs give every amplifier the same name, and some the same source id too.
    """

    header: StreamHeader  # the stream's name, type, source id and host
    uids: frozenset[str]  # of every stream known to have come from this amplifier
    has_duplicate: bool = (
        False  # a second stream resembled it while it sent, so only a uid identifies it
    )

    def resembles(self, found: StreamHeader) -> bool:
        """Return whether a stream has this amplifier's name, source id and host."""
        ours = self.header
        return (ours.name, ours.source_id, ours.host) == (found.name, found.source_id, found.host)

    def claims(self, stream: FoundStream) -> bool:
        """Return whether a stream is surely from this amplifier.

        It is if its uid is known. A new uid counts only if the stream resembles this amplifier, the
        source id is not empty, and no duplicate has been seen.
        """
        can_tell = bool(self.header.source_id) and not self.has_duplicate
        return stream.info.uid() in self.uids or (can_tell and self.resembles(stream.header))


class NoAmplifier:
    """The `AmplifierPort` of a session in which the person scans with a switch."""

    source: Connection | None = None
    name = obstacle = other_stream = ""

    def pull(self) -> list[Chunk]:
        return []

    def accept_other_stream(self) -> None:
        """Do nothing: no stream is looked for."""


class LiveAmplifier:
    """The session's source of EEG (its `AmplifierPort`).

    `store` keeps the amplifier's identity outside this process. If the process is restarted after a
    crash, `amplifier` is None, and this searches for the amplifier with that identity.
    """

    def __init__(self, finder: Finder, amplifier: Amplifier | None, store: RestartStore) -> None:
        # Replaced at each reconnection; None before the first.
        self.source: Connection | None = None
        # While ours is silent and an unproven stream has its name: a warning for the carer, and
        # that stream's description. Otherwise both are empty.
        self.obstacle = self.other_stream = ""
        self._finder, self._store = finder, store
        self._amplifier: Amplifier | None = None
        self._identity: AmplifierIdentity = store.carried("amplifier")
        self._search: Future[tuple[Amplifier | None, FoundStream | None]] | None = None
        self._other: FoundStream | None = None  # that unproven stream
        self._listed: frozenset[str] = frozenset()  # uids that resembled ours at the last check
        # Monotonic times of the last samples, the last check for duplicates, and the last new
        # finder.
        self._heard_s = self._checked_s = self._finder_s = time.monotonic()
        if amplifier:
            self._identity = AmplifierIdentity(amplifier.header, frozenset())
            self._use(amplifier)
        else:
            self._search_step(self._heard_s)
        self.name = self._identity.header.name

    def pull(self) -> list[Chunk]:
        """Return the new chunks. While the stream is lost or silent, search in the background."""
        amplifier, now_s = self._amplifier, time.monotonic()
        chunks = amplifier.pull() if amplifier and not amplifier.lost else []
        if chunks:
            self._heard_s, self._search = now_s, None
            self._set_other(None)
            self._check_for_duplicates(now_s)
        elif not amplifier or amplifier.lost or now_s - self._heard_s >= SILENCE_S:
            self._listed = frozenset()
            self._search_step(now_s)
        return chunks

    def accept_other_stream(self) -> None:
        """Accept the other stream as the session's amplifier. A later `pull` connects to it."""
        if other_stream := self._other:
            has_duplicate = self._identity.has_duplicate and self._identity.resembles(
                other_stream.header
            )
            self._remember(
                AmplifierIdentity(
                    other_stream.header, frozenset({other_stream.info.uid()}), has_duplicate
                )
            )
            self._amplifier = self._search = None
            self._set_other(None)

    def _remember(self, identity: AmplifierIdentity) -> None:
        self._identity = identity
        self._store.carry("amplifier", identity)

    def _use(self, amplifier: Amplifier) -> None:
        """Make this the current connection, and add its uid to the identity."""
        self._amplifier, self._heard_s = amplifier, time.monotonic()
        origin = Origin.of_source(amplifier.header.source_id)
        self.source = Connection(amplifier.stream, amplifier.dtype, origin)
        self._remember(replace(self._identity, uids=self._identity.uids | {amplifier.uid}))

    def _set_other(self, other_stream: FoundStream | None) -> None:
        self._other, self.other_stream = (
            other_stream,
            str(other_stream.header) if other_stream else "",
        )
        warning = f"Another stream has its name, and may be another person's: {self.other_stream}."
        self.obstacle = warning if other_stream else ""

    def _check_for_duplicates(self, now_s: float) -> None:
        """Set `has_duplicate` if a second stream resembles ours while ours is sending.

        It judges the list of the previous check. Ours has sent samples since then, so an unknown
        uid in that list is a second amplifier, and not ours after a restart.
        """
        if now_s - self._checked_s >= TWIN_CHECK_S:
            known, self._checked_s = self._identity, now_s
            if self._listed - known.uids and not known.has_duplicate:
                self._remember(replace(known, has_duplicate=True))
            alike = (s for s in self._finder.listed() if known.resembles(s.header))
            self._listed = frozenset(stream.info.uid() for stream in alike)

    def _search_step(self, now_s: float) -> None:
        """Start a search in the background, or use the result of a finished one."""
        if self._search is None:
            if now_s - max(self._finder_s, self._heard_s) >= NEW_FINDER_S:
                self._finder, self._finder_s = Finder(), now_s
            self._search = in_background(self._connect)
        elif self._search.done():
            search, self._search = self._search, None
            amplifier, other_stream = search.result()
            self._set_other(other_stream)
            if amplifier:
                self._use(amplifier)

    def _connect(self) -> tuple[Amplifier | None, FoundStream | None]:
        """Return (connection, None) for our amplifier, or else (None, another stream or None).

        The other stream is the newest with our name that is not surely ours. The stream that went
        silent is tried too: after an outage its old connection may be dead.
        """
        known = self._identity
        time.sleep(RETRY_S)
        seen = [s for s in self._finder.sightings() if s.header.name == known.header.name]
        seen = [s for s in seen if not s.header.is_text and s.header.kind == known.header.kind]
        for stream in sorted(filter(known.claims, seen), key=lambda s: -s.info.created_at()):
            try:
                return Amplifier(stream.info), None
            except SilentStreamError:
                continue  # a dead stream stays listed for a while
        others = [stream for stream in seen if not known.claims(stream)]
        return None, max(others, key=lambda s: s.info.created_at(), default=None)

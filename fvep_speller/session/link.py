"""The amplifier through a session: notices when it goes, and takes it back when it returns."""

import time
from concurrent.futures import Future

from fvep_speller.acquisition.amplifier import Amplifier, Chunk, Finder, SilentStreamError
from fvep_speller.errors import SpellerError
from fvep_speller.session.background import in_background

SILENCE_S = 1.0


class Link:
    def __init__(self, finder: Finder, amplifier: Amplifier, wanted: str | None) -> None:
        self.amplifier = amplifier
        self._finder = finder
        self._wanted = wanted or amplifier.listing.name  # never another person's amplifier
        self._asked_s = self._heard_s = time.monotonic()
        self._search: Future[Amplifier | None] | None = None
        self._obstacle = ""

    @property
    def trouble(self) -> str | None:
        if not self.amplifier.lost and self._asked_s - self._heard_s < SILENCE_S:
            return None
        return (
            f"The amplifier '{self.amplifier.listing.name}' has stopped sending. The text is kept, "
            f"and typing goes on by itself when it is back. {self._obstacle}".strip()
        )

    def pull(self) -> list[Chunk]:
        """Afterwards `amplifier` may be a new one, whose rate and channels are not yet checked."""
        self._asked_s = time.monotonic()
        if chunks := [] if self.amplifier.lost else self.amplifier.pull():
            self._heard_s, self._search, self._obstacle = time.monotonic(), None, ""
        elif self.trouble:
            self._look()
        return chunks

    def _look(self) -> None:
        if self._search is None:
            self._search = in_background(self._connect)
        elif self._search.done():
            search, self._search = self._search, None
            try:
                self.amplifier = search.result() or self.amplifier
            except SilentStreamError:
                pass  # a dead stream stays listed for a while
            except SpellerError as error:
                self._obstacle = str(error)

    def _connect(self) -> Amplifier | None:
        time.sleep(0.2)
        # A lost connection can be made again to the same stream; a silent one is still open.
        return self._finder.connect(self._wanted, "" if self.amplifier.lost else self.amplifier.uid)

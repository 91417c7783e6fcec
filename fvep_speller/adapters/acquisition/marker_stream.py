"""Sends and receives the LSL marker stream, which says what the screen showed and when."""

import contextlib
import time
from concurrent.futures import Future

import pylsl
from pylsl.util import LostError
from pylsl.util import TimeoutError as LslTimeoutError

from fvep_speller.core.background import in_background
from fvep_speller.core.markers import STREAM_NAME, Marker

RETRY_S = 0.1


def open_marker_outlet(source_id: str) -> pylsl.StreamOutlet:
    info = pylsl.StreamInfo(STREAM_NAME, "Markers", 1, pylsl.IRREGULAR_RATE, "string", source_id)
    return pylsl.StreamOutlet(info)


def push_markers(outlet: pylsl.StreamOutlet, texts: list[str], time_s: float) -> None:
    """Send one frame's markers in a single call, since a frame of `cvep` has dozens."""
    if texts:
        outlet.push_chunk([[text] for text in texts], [time_s] * len(texts))


class MarkerInlet:
    """Receives the markers of the stream with this `source_id`, or else of the newest stream.

    A connection that is lost is made again, to the same stream or to the one that replaced it.
    """

    def __init__(self, source_id: str | None = None) -> None:
        wanted = ("source_id", source_id) if source_id else ("name", STREAM_NAME)
        self._resolver = pylsl.ContinuousResolver(*wanted, forget_after=2.0)
        self._inlet: pylsl.StreamInlet | None = None
        self._attempt: Future[tuple[pylsl.StreamInlet, str] | None] | None = None
        self.source_id = ""  # of the stream that was last connected

    @property
    def connected(self) -> bool:
        """Whether a stream is open. Markers sent before this is True are missed."""
        return self._inlet is not None

    def pull(self) -> list[Marker]:
        """Return the markers that have arrived, without waiting. Reconnect in the background."""
        if self._attempt and self._attempt.done():
            attempt, self._attempt = self._attempt, None
            self._inlet, self.source_id = attempt.result() or (None, self.source_id)
        elif not self._inlet and not self._attempt:
            self._attempt = in_background(self._connect)
        found = []
        try:
            while self._inlet and (pulled := self._inlet.pull_sample(0.0))[0] is not None:
                found.append(Marker(pulled[1], pulled[0][0]))
        except LostError:
            self.disconnect()
        return found

    def disconnect(self) -> None:
        self._inlet = None

    def _connect(self) -> tuple[pylsl.StreamInlet, str] | None:
        """Open the newest matching stream; return its inlet and source id, or None."""
        if streams := self._resolver.results():
            newest = max(streams, key=lambda info: info.created_at())
            inlet = pylsl.StreamInlet(newest, recover=False)
            with contextlib.suppress(LostError, LslTimeoutError):  # a dead one stays listed
                inlet.open_stream(1.0)
                return inlet, newest.source_id()
        time.sleep(RETRY_S)
        return None

"""Both ends of the marker stream."""

import pylsl
from pylsl.util import LostError
from pylsl.util import TimeoutError as LslTimeoutError

from fvep_speller.markers import STREAM_NAME, Marker


def open_marker_outlet(source_id: str) -> pylsl.StreamOutlet:
    info = pylsl.StreamInfo(STREAM_NAME, "Markers", 1, pylsl.IRREGULAR_RATE, "string", source_id)
    return pylsl.StreamOutlet(info)


def push_markers(outlet: pylsl.StreamOutlet, texts: list[str], time_s: float) -> None:
    """In one call, since a frame of `cvep` has dozens."""
    if texts:
        outlet.push_chunk([[text] for text in texts], [time_s] * len(texts))


class MarkerInlet:
    """Follows one run's markers, or without a `source_id` those of the newest run there is."""

    def __init__(self, source_id: str | None = None) -> None:
        wanted = ("source_id", source_id) if source_id else ("name", STREAM_NAME)
        self._resolver = pylsl.ContinuousResolver(*wanted, forget_after=2.0)
        self._inlet: pylsl.StreamInlet | None = None
        self._lost: set[str] = set()
        self.uid = ""

    @property
    def connected(self) -> bool:
        """An inlet misses all that was sent before this is True."""
        return self._inlet is not None

    def pull(self) -> list[Marker]:
        found = []
        try:
            self._inlet = self._inlet or self._connect()
            while self._inlet and (pulled := self._inlet.pull_sample(0.0))[0] is not None:
                found.append(Marker(pulled[1], pulled[0][0]))
        except (LostError, LslTimeoutError):
            self._lost |= {self.uid} if self._inlet else set()
            self._inlet = None
        return found

    def _connect(self) -> pylsl.StreamInlet | None:
        streams = [info for info in self._resolver.results() if info.uid() not in self._lost]
        if not streams:
            return None
        newest = max(streams, key=lambda info: info.created_at())
        inlet = pylsl.StreamInlet(newest, recover=False)
        inlet.open_stream(1.0)
        self.uid = newest.uid()
        return inlet

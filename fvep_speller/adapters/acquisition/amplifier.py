"""Finds the amplifier's LSL stream and reads its samples, timed on the markers' clock.

The markers' clock is this computer's LSL clock, on which the keyboard stamps its flashes.
"""

import contextlib
import time
from dataclasses import dataclass

import numpy as np
import pylsl
from pylsl.util import LostError
from pylsl.util import TimeoutError as LslTimeoutError

from fvep_speller.core.arrays import Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.preprocessing.channels import StreamDescription
from fvep_speller.preprocessing.description import (
    CHANNEL_TAGS,
    StreamHeader,
    ambiguous,
    described,
    eeg_candidates,
)
from fvep_speller.preprocessing.remap import Chunk, ClockFollower

LISTEN_S = 1.2  # for all streams to answer, so that a second one is not missed
CONNECT_S = 2.0  # the time limit for a step of opening a stream
PROBE_S = 0.4  # a new stream is read for this long, to compare its clock with ours
BUFFER_S = 60  # of EEG that LSL holds until it is pulled
# By LSL's number for the channel format.
_DTYPES = {1: "float32", 2: "float64", 4: "int32", 5: "int16", 6: "int8", 7: "int64"}


class SilentStreamError(SpellerError):
    """A stream is listed on the network but sends no samples."""


class Amplifier:
    """An open connection to an EEG stream that has been seen to send samples.

    Creating one blocks while the stream is probed, and raises SilentStreamError if nothing arrives.
    """

    def __init__(self, info: pylsl.StreamInfo) -> None:
        self.header, self.uid = _listing(info), info.uid()
        self.dtype = _DTYPES[info.channel_format()]
        self.lost = False  # the connection has broken for good
        self._buffer = np.empty((4096, info.channel_count()), self.dtype)  # (samples, channels)
        # With recover=True a dead source would raise nothing, and could return changed.
        self._inlet = pylsl.StreamInlet(info, max_buflen=BUFFER_S, recover=False)
        try:
            self.stream = _describe(self.header, self._inlet.info(CONNECT_S))
            self._offset_s = self._inlet.time_correction(2 * CONNECT_S)
            self._inlet.open_stream(CONNECT_S)
            self.clock = self._probe()
        except (LostError, LslTimeoutError):
            raise SilentStreamError(
                f"Stream {self.header} is listed but sends no samples: start acquisition in the "
                "amplifier's software, and check that no firewall blocks it."
            ) from None

    def pull(self) -> list[Chunk]:
        """Return what has arrived, split at clock jumps, without waiting. May set `lost`."""
        try:
            samples, stamps = self._pull()
            with contextlib.suppress(LslTimeoutError):
                self._offset_s = self._inlet.time_correction(0.0)
        except LostError:
            self.lost = True
            return []
        chunks, arrival_s = [], pylsl.local_clock()
        period_s = 1 / max(self.stream.rate_hz, 1)
        while len(stamps):
            count = self.clock.first_jump(stamps, arrival_s) or len(stamps)
            then_s = arrival_s - (len(stamps) - count) * period_s
            clock = self.clock.follow(stamps[:count], then_s, self._offset_s)
            chunks.append(Chunk(samples[:count], stamps[:count], clock))
            samples, stamps = samples[count:], stamps[count:]
        return chunks

    def _pull(self) -> tuple[Floats, Floats]:
        _, stamps = self._inlet.pull_chunk(0.0, len(self._buffer), self._buffer)
        return self._buffer[: len(stamps)].copy(), np.array(stamps, float)

    def _probe(self) -> ClockFollower:
        """Read and discard the first samples, to compare their timestamps with their arrival."""
        seen: list[tuple[float, float]] = []
        deadline_s = time.monotonic() + CONNECT_S + PROBE_S
        while len(seen) < 2 or seen[-1][1] - seen[0][1] < PROBE_S:
            if time.monotonic() > deadline_s:
                raise LslTimeoutError
            if len(stamps := self._pull()[1]):
                seen.append((stamps[-1], pylsl.local_clock()))
            time.sleep(0.002)
        stamps, arrivals_s = np.array(seen).T
        return ClockFollower(stamps, arrivals_s, self._offset_s)


@dataclass(frozen=True)
class FoundStream:
    """A stream found on the network: its header, and pylsl's handle for connecting to it."""

    header: StreamHeader
    info: pylsl.StreamInfo


class Finder:
    """Keeps listening for LSL streams in the background, and connects to the EEG stream."""

    def __init__(self, listen_s: float = LISTEN_S) -> None:
        self._resolver = pylsl.ContinuousResolver(forget_after=3.0)
        self._heard_all_s = time.monotonic() + listen_s

    def sightings(self) -> list[FoundStream]:
        """Return the streams, after waiting until all have had time to answer."""
        time.sleep(max(self._heard_all_s - time.monotonic(), 0))
        return self.listed()

    def listed(self) -> list[FoundStream]:
        """Return the streams that have answered so far, without waiting."""
        found = [FoundStream(_listing(info), info) for info in self._resolver.results()]
        return sorted(found, key=lambda sighting: str(sighting.header))

    def connect(self, wanted: str | None) -> Amplifier | None:
        """Connect to the one matching stream that sends samples; None if none is listed.

        `wanted` is a stream's name or source id. Raise SpellerError if several streams match.
        """
        seen = self.sightings()
        seen = [seen[i] for i in eeg_candidates([s.header for s in seen], wanted)]
        if len({s.header.name for s in seen}) > 1:
            raise ambiguous([s.header for s in seen], "to choose from")
        live, silent = [], None
        for sighting in seen:  # of two with one name, one is often left over from a crash
            try:
                live.append(Amplifier(sighting.info))
            except SilentStreamError as error:
                silent = error
        if len(live) > 1:
            raise ambiguous([amplifier.header for amplifier in live], "with one name")
        if silent and not live:
            raise silent
        return live[0] if live else None

    def wait_for(self, wanted: str | None, wait_s: float) -> Amplifier:
        """Try to connect for up to `wait_s`, and then raise SpellerError."""
        deadline_s = time.monotonic() + wait_s
        while True:
            try:
                if amplifier := self.connect(wanted):
                    return amplifier
            except SilentStreamError:
                if time.monotonic() > deadline_s:
                    raise
            else:
                if time.monotonic() > deadline_s:
                    raise self._not_found(wanted, wait_s)
            time.sleep(0.1)

    def _not_found(self, wanted: str | None, wait_s: float) -> SpellerError:
        others = ", ".join(str(s.header) for s in self.sightings() if not s.header.is_text)
        advice = (
            "start the amplifier's LSL program, and set lsl.scope to lab if it runs on another "
            "computer; without hardware, try `fvep-speller demo`."
        )
        if others:
            advice = f"set eeg.stream in the config to one of {others}, or {advice}"
        named = f" named '{wanted}'" if wanted else ""
        return SpellerError(f"No EEG stream{named} appeared in {wait_s:g} s: {advice}")


def _listing(info: pylsl.StreamInfo) -> StreamHeader:
    """Read a stream's header with liblsl, as some programs write XML that Python refuses."""
    texts = (info.name(), info.type(), info.source_id(), info.hostname())
    name, kind, source_id, host = map(_printable, texts)
    is_text = info.channel_format() not in _DTYPES
    return StreamHeader(
        name, kind, source_id, host, info.nominal_srate(), info.channel_count(), is_text
    )


def _describe(header: StreamHeader, info: pylsl.StreamInfo) -> StreamDescription:
    channels: list[dict[str, str]] = []
    channel = info.desc().child("channels").child("channel")
    while not channel.empty() and len(channels) < header.channels:
        channels.append({tag: _printable(channel.child_value(tag)) for tag in CHANNEL_TAGS})
        channel = channel.next_sibling("channel")
    return described(header, channels)


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text)).strip()

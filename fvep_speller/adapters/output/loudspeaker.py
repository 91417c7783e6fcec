"""Judges whether the siren can be heard, and turns the loudspeaker up while it sounds.

A player's success proves little: `paplay` exits 0 when muted, at volume 0 and on the dummy output.

A loudspeaker in the headphone socket cannot be told from headphones. Nor can it be seen whether a
screen on HDMI has loudspeakers. If the process is killed during an alarm, the volume stays up.
"""

import time
from collections.abc import Callable
from dataclasses import replace

from fvep_speller.adapters.output.audio import SIREN_STREAM, Stream
from fvep_speller.adapters.output.mixer import FULL, Sink, find_sink, set_sink, unmute_streams
from fvep_speller.core.background import in_background

SILENT = "The alarm cannot sound on this machine: check the loudspeaker."
DUMMY = "The alarm cannot sound: the computer has only a dummy output. Connect a loudspeaker."
MUTED = (
    "The loudspeaker is muted, so the person's voice is not heard: unmute it. "
    "An alarm will try to do that itself."
)
TOO_QUIET = (
    "The volume is at or near 0, so the person's voice is not heard: turn it up. "
    "An alarm will try to do that itself."
)
STAYS_DOWN = "The alarm cannot be heard: the sound is muted or at 0, and could not be turned up."
HEADPHONES = (
    "Sound goes to the headphone output, where the alarm will play at full volume: "
    "make sure that a loudspeaker is on it, and nobody's headphones."
)
QUIETEST = 0.1 * FULL  # the scale is cubic, so this is 60 dB below full volume
_GLANCE_S = 0.05  # between two looks for the siren's stream


def fault_of(sink: Sink | None, has_played: bool) -> str:
    """Return why a sound on `sink` was not heard, or "". `sink` is None if it is not known."""
    if sink and sink.is_dummy:
        return DUMMY
    if not has_played:
        return SILENT
    if sink and sink.is_muted:
        return MUTED
    return TOO_QUIET if sink and max(sink.volumes, default=FULL) < QUIETEST else ""


def warning_of(sink: Sink | None, has_played: bool) -> str:
    """Return the fault, or else a doubt that only a carer can settle, or else ""."""
    return fault_of(sink, has_played) or (HEADPHONES if sink and sink.is_headphones else "")


class Loudspeaker:
    """Plays at full volume, and puts mute and volume back at `restore`. For one thread only."""

    def __init__(self) -> None:
        self._changed: dict[str, tuple[Sink, Sink]] = {}  # by name: as it was, and as it was set

    def play_loud(self, play: Callable[[Stream], bool]) -> str:
        """Turn the sound up, and `play` on the siren's stream. Return why it was unheard, or "".

        The device is looked up each time, since it may be changed or muted during an alarm.
        """
        sink = self._turn_up()
        playing = in_background(lambda: play(Stream(SIREN_STREAM, sink.name if sink else "")))
        is_unmuted = None
        while sink and is_unmuted is None and not playing.done():
            time.sleep(_GLANCE_S)
            is_unmuted = unmute_streams(SIREN_STREAM)
        fault = fault_of(sink, not playing.exception() and playing.result())
        return STAYS_DOWN if fault in (MUTED, TOO_QUIET) or is_unmuted is False else fault

    def restore(self) -> None:
        while self._changed:
            before, loud = self._changed.popitem()[1]
            set_sink(loud, before)

    def _turn_up(self) -> Sink | None:
        """Unmute the sink and raise it to 100%, and return it as it then is."""
        if not (sink := find_sink()):
            return None
        loud = replace(sink, is_muted=False, volumes=tuple(max(x, FULL) for x in sink.volumes))
        if loud == sink:
            return sink
        self._changed.setdefault(sink.name, (sink, loud))
        set_sink(sink, loud)
        return find_sink() or sink

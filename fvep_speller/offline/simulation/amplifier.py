"""A virtual or recorded person as an amplifier: markers in and EEG out, over LSL."""

import threading
from collections.abc import Callable

import numpy as np
import pylsl

from fvep_speller.adapters.acquisition.marker_stream import MarkerInlet
from fvep_speller.offline.simulation.gaze import Gaze
from fvep_speller.offline.simulation.person import Person

CHUNK_S = 0.02
LAG_S = 0.02  # as in a real amplifier


def broadcast(
    name: str,
    person: Person,
    new_gaze: Callable[[], Gaze],
    stop: threading.Event,
    marker_source: str | None = None,
) -> None:
    """Until `stop` is set. For each new session the person starts their text afresh."""
    stream = person.stream(name)
    source_id = f"{person.origin.prefix}{name}-{person.serial}"
    info = pylsl.StreamInfo(name, "EEG", len(stream.ch_names), stream.rate_hz, "float32", source_id)
    info.set_channel_labels(list(stream.ch_names))
    info.set_channel_types(list(stream.kinds))
    info.set_channel_units(list(stream.units))
    outlet, inlet = pylsl.StreamOutlet(info), MarkerInlet(marker_source)
    origin_s, sent, session = pylsl.local_clock(), 0, ""
    while not stop.wait(CHUNK_S):
        due = int((pylsl.local_clock() - LAG_S - origin_s) * stream.rate_hz)
        seen = inlet.pull()
        if inlet.source_id != session:
            session, person.gaze = inlet.source_id, new_gaze()
        for marker in seen:
            person.see(marker)
        if due > sent:
            times_s = origin_s + np.arange(sent, due) / stream.rate_hz
            outlet.push_chunk(person.eeg(times_s).astype(np.float32), float(times_s[-1]))
            sent = due

"""Stream a virtual or recorded person's EEG over LSL in real time, as an amplifier would.

The person follows a live session through its LSL marker stream. The `simulate` command uses this.
"""

import threading
from collections.abc import Callable

import numpy as np
import pylsl

from fvep_speller.adapters.acquisition.marker_stream import MarkerInlet
from fvep_speller.offline.simulation.gaze import Gaze
from fvep_speller.offline.simulation.person import Person

CHUNK_S = 0.02  # between two pushes to the outlet
LAG_S = 0.02  # samples are sent this late, as by a real amplifier


def broadcast(
    name: str,
    person: Person,
    new_gaze: Callable[[], Gaze],
    stop: threading.Event,
    marker_source: str | None = None,
) -> None:
    """Publish the person's EEG as the LSL stream `name`, until `stop` is set.

    Whenever another session's markers arrive, `new_gaze` makes the person start their text again.
    """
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

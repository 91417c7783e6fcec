"""The virtual person on the air: markers in and EEG out, over LSL."""

import threading
from collections.abc import Callable

import numpy as np
import pylsl

from fvep_speller.acquisition.description import SIMULATED
from fvep_speller.acquisition.marker_stream import MarkerInlet
from fvep_speller.simulation.gaze import Gaze
from fvep_speller.simulation.person import Traits, VirtualPerson

CHUNK_S = 0.02
LAG_S = 0.02  # as in a real amplifier


def broadcast(
    name: str,
    traits: Traits,
    new_gaze: Callable[[], Gaze],
    stop: threading.Event,
    marker_source: str | None = None,
) -> None:
    """Until `stop` is set. For each new session the person starts their text afresh."""
    stream = traits.stream(name)
    info = pylsl.StreamInfo(
        name,
        "EEG",
        traits.channels,
        traits.rate_hz,
        "float32",
        f"{SIMULATED}{name}-{traits.person}-{traits.seed}",  # as a serial number stays the same
    )
    info.set_channel_labels(list(stream.ch_names))
    info.set_channel_types(list(stream.kinds))
    info.set_channel_units(list(stream.units))
    outlet, inlet = pylsl.StreamOutlet(info), MarkerInlet(marker_source)
    person = VirtualPerson(traits, new_gaze())
    origin_s, sent, session = pylsl.local_clock(), 0, ""
    while not stop.wait(CHUNK_S):
        due = int((pylsl.local_clock() - LAG_S - origin_s) * traits.rate_hz)
        seen = inlet.pull()
        if inlet.source_id != session:
            session, person.gaze = inlet.source_id, new_gaze()
        for marker in seen:
            person.see(marker)
        if due > sent:
            times_s = origin_s + np.arange(sent, due) / traits.rate_hz
            outlet.push_chunk(person.eeg(times_s).astype(np.float32), float(times_s[-1]))
            sent = due

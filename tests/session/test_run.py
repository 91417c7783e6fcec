from types import SimpleNamespace

import numpy as np

from fvep_speller.core.origin import Origin
from fvep_speller.decoding.engine.core import Engine
from fvep_speller.decoding.engine.events import Scored
from fvep_speller.offline.simulation.ports import CarriedValues, LoggingMonitor
from fvep_speller.preprocessing.remap import Chunk, ClockMap
from fvep_speller.session.ports import Connection, Ports
from fvep_speller.session.runs import Run
from fvep_speller.storage.reader import read_recording
from fvep_speller.storage.session_files import SessionFiles
from tests.support.people import configured, copying, profile_of


def test_markers_that_came_late_are_as_late_in_the_replay(tmp_path):
    config, source = configured(decoder="sequential").beside(tmp_path), copying()
    monitor, live, rng = LoggingMonitor(), [], np.random.default_rng(0)
    monitor.watch = lambda engine, work: live.extend(events := work()) or events
    files = SessionFiles(config, monitor, lambda job: job(), CarriedValues())
    ports = Ports(None, SimpleNamespace(timing={}), None, None, files, monitor, None, None)
    run = Run(
        config.session_settings,
        Connection(source.stream, "float32", Origin.SIMULATED),
        profile_of(),
        ports,
        cued_task="",
    )
    waiting = list(source.markers)
    for rows in np.array_split(np.arange(len(source.samples)), 1500):
        due = (
            0 if rng.random() < 0.8 else sum(m.time_s <= source.stamps_s[rows[-1]] for m in waiting)
        )
        run.feed(
            [Chunk(source.samples[rows], source.stamps_s[rows], ClockMap())], waiting[:due], (0, 0)
        )
        del waiting[:due]
    files.close()

    recording = read_recording(next(config.recordings.glob("*.xdf")))
    engine, again = Engine(config.condition, recording.stream, recording.profile), []
    for markers, samples, stamps_s in recording.chunks(2.0):
        engine.add_markers(markers)
        again += engine.feed(samples, stamps_s)
    first, second = ([e.evidence.scores for e in x if type(e) is Scored] for x in (live, again))
    assert len(recording.late) > 50 and len(first) > 100
    np.testing.assert_allclose(first, second, atol=1e-6)

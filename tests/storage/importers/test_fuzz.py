"""A damaged file gives a usable recording or a clear error. FVEP_FUZZ sets the rounds."""

import os
from contextlib import suppress

import numpy as np
import pytest

from fvep_speller.core.errors import SpellerError
from fvep_speller.offline.analysis.contents import describe_contents
from fvep_speller.storage.importers.edf import EdfFile
from fvep_speller.storage.importers.events import bids_events, brainvision_events
from fvep_speller.storage.sources import load_recording
from tests.storage.importers.test_tables import emotiv, mind_monitor, openbci, plain
from tests.support.files import ALL, trigger, without, write_edf, write_xdf
from tests.support.people import configured

ROUNDS = int(os.environ.get("FVEP_FUZZ", 40))
PIECES = [
    b"",
    b"\0",
    b"\n",
    b'"',
    b",",
    b";",
    b"\t",
    b"-",
    b"9" * 12,
    b"1e308",
    b"nan",
    b"inf",
    b"\xff",
    b":",
    b" ",
]
SAMPLES = {
    "plain.csv": lambda _: plain(ALL[:300]).encode(),
    "openbci.txt": lambda _: openbci(ALL % 256, ALL[:300]).encode(),
    "emotiv.csv": lambda _: emotiv(ALL[:300]).encode(),
    "muse.csv": lambda _: mind_monitor()[:20_000].encode(),
    "a.edf": lambda path: write_edf(
        path, without(200, 1200), more={"MARKER": trigger()}, notes=[(9, b"a")]
    ).read_bytes(),
    "a.xdf": lambda path: write_xdf(
        path, ("task", 0, [5], ["a"]), more={"TRG": trigger()}
    ).read_bytes(),
}


def damaged(content):
    rng = np.random.default_rng(0)
    for _ in range(ROUNDS):
        changed = bytearray(content)
        for _ in range(rng.integers(1, 6)):
            at, piece = int(len(changed) * rng.random() ** 4), PIECES[rng.integers(len(PIECES))]
            changed[at : at + (len(piece) if rng.random() < 0.6 else rng.integers(40))] = piece
        yield bytes(
            changed if rng.random() < 0.7 else changed[: int(len(changed) * rng.random() ** 3)]
        )


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_recording(tmp_path, name):
    path, config, read = tmp_path / name, configured(), 0
    for content in damaged(SAMPLES[name](path)):
        path.write_bytes(content)
        try:
            recording = load_recording(path, config)
        except SpellerError as error:
            assert name in str(error)
            continue
        assert len(recording.samples) == len(recording.stamps_s) <= len(content)
        assert recording.samples.shape[1] == len(recording.stream.ch_names)
        read += bool(list(describe_contents(recording, config)))
    assert read > ROUNDS / 20


def test_our_own_part_of_the_edf_reader_raises_only_value_errors(tmp_path):
    path, read = tmp_path / "a.edf", 0
    for content in damaged(SAMPLES["a.edf"](path)):
        path.write_bytes(content)
        with suppress(ValueError):
            file = EdfFile(path)
            read += len(file.starts_s()) + len(file.events("cp1252")) <= len(content)
    assert read


def test_damaged_files_of_events_give_events_at_finite_times():
    table = b"onset\tduration\ttrial_type\tvalue\n" + b"1.5\t0\ta\t1\n" * 5
    marks = b"Mk1=New Segment,,1,1,0,20240101120000000000\n" + b"Mk2=Stimulus,S  1,500,1,0\n" * 5
    events = [
        x for text in damaged(table) for x in bids_events(text.decode("latin-1"), 250, bool, [])
    ]
    events += [
        x for text in damaged(marks) for x in brainvision_events(text.decode("latin-1"), 250)[0]
    ]
    assert len(events) > ROUNDS and np.isfinite([event[:2] for event in events]).all()

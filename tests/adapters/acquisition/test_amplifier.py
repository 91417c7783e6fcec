import uuid
from xml.etree import ElementTree

import numpy as np
import pytest

from fvep_speller.adapters.acquisition.amplifier import Finder
from fvep_speller.adapters.acquisition.marker_stream import MarkerInlet, open_marker_outlet
from fvep_speller.core.errors import SpellerError
from fvep_speller.preprocessing.description import StreamHeader, eeg_candidates
from tests.support.outlets import Outlet
from tests.support.waiting import wait_for


@pytest.fixture
def name():
    return f"it's-{uuid.uuid4().hex[:8]}"


@pytest.mark.parametrize(
    ("kind", "stamp"),
    [
        ("EEG", lambda t, _: t),
        ("eeg", lambda t, _: t + 1.8e9),
        ("Data", lambda t, _: 1000 * t + 1.8e12),
        ("", lambda t, jumped: t + 2e5 * jumped),
        ("EEG", lambda t, jumped: t - 2 * jumped),
    ],
    ids=["LSL", "Unix s", "Unix ms", "forward", "back"],
)
def test_every_sample_arrives_on_the_markers_clock(name, kind, stamp):
    chunks = []
    with Outlet(name, kind, stamp=lambda t: stamp(t, len(chunks) > 10)) as outlet:
        amplifier = Finder(0).wait_for(name, 20)
        wait_for(lambda: chunks.extend(amplifier.pull()) or len(chunks) > 40, "samples")
    numbers = np.concatenate([chunk.samples[:, 0] for chunk in chunks]).astype(float)
    times_s = np.concatenate([chunk.clock(chunk.raw_stamps) for chunk in chunks])
    assert (np.diff(numbers) == 1).all()
    assert np.median(abs(times_s - outlet.origin_s - numbers / 250)[-50:]) < 0.03


def test_a_stream_typed_eeg_is_preferred_to_vaguer_ones():
    kinds = [("Markers", 0), ("Accelerometer", 250), ("Data", 250), ("", 250), ("eeg", 250)]
    headers = [StreamHeader("a", kind, "", "", rate_hz, 8, False) for kind, rate_hz in kinds]
    assert eeg_candidates(headers, None) == [4] and eeg_candidates(headers[:4], None) == [2, 3]


def test_a_silent_stream_is_named(name):
    with Outlet(name, silent=True), pytest.raises(SpellerError, match="sends no samples"):
        Finder().wait_for(name, 1)


def test_of_two_with_one_name_a_silent_one_is_passed_over(name):
    with Outlet(name, silent=True), Outlet(name) as live:
        assert Finder().wait_for(name, 5).header.source_id == live.source_id


def test_two_live_streams_need_a_choice(name):
    with Outlet(name) as first, Outlet(name):
        finder = Finder()
        with pytest.raises(SpellerError, match=f"several.*{first.source_id}.*eeg.stream"):
            finder.wait_for(name, 5)
        assert finder.wait_for(first.source_id, 5).header.source_id == first.source_id


def test_markers_of_another_run_are_not_heard():
    source = uuid.uuid4().hex
    ours, other, inlet = open_marker_outlet(source), open_marker_outlet("old"), MarkerInlet(source)
    wait_for(lambda: inlet.pull() or inlet.connected, "the inlet")
    other.push_sample(["onset/1"])
    ours.push_sample(["onset/2"])
    assert [marker.text for marker in wait_for(inlet.pull, "a marker")] == ["onset/2"]


def test_a_stream_whose_xml_is_malformed_is_read_and_disturbs_no_other(name):
    labels = ("n\x01", "Oz\x0b")
    with Outlet(f"{name}\x02", labels=labels) as odd:
        with pytest.raises(ElementTree.ParseError):
            ElementTree.fromstring(odd.info.as_xml())
        assert Finder().wait_for(name, 20).stream.ch_names == ("n", "Oz")

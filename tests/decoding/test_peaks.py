from dataclasses import replace

import numpy as np
import pytest

from fvep_speller.decoding.averaging.averaging import Trace, average_epochs
from fvep_speller.decoding.averaging.ica import epochs_needed
from fvep_speller.decoding.buffer import Edges
from fvep_speller.decoding.engine.core import Engine
from fvep_speller.decoding.engine.events import Scored
from fvep_speller.offline.analysis.evaluate import evaluate
from fvep_speller.offline.simulation.person import TABLE_2
from fvep_speller.offline.simulation.sources import SITES, pattern
from tests.support.people import EASY, KEYS, STRONG, configured, copying, profile_of, resting, typed

ONE_CHANNEL = replace(EASY, channels=1)
LATE = replace(EASY, person="III", delay_ms=290.0)


def steps(recording, profile, **settings):
    engine, found = Engine(configured(**settings).condition, recording.stream, profile), []
    for markers, samples, stamps_s in recording.chunks(1):
        engine.add_markers(markers)
        found += [e.evidence for e in engine.feed(samples, stamps_s) if isinstance(e, Scored)]
    return found


@pytest.mark.parametrize("traits", [EASY, LATE], ids=["no delay", "290 ms"])
@pytest.mark.slow
def test_calibration_finds_the_peaks_and_the_pattern(traits):
    model = profile_of(traits).models["PeakModel"]
    expected_ms = np.array(TABLE_2[traits.person][0]) + traits.delay_ms
    np.testing.assert_allclose(model.latencies_ms.ravel(), expected_ms, atol=10)
    np.testing.assert_allclose(model.template, pattern(SITES[:8], "Oz", 0.6), atol=0.1)
    assert typed(copying(traits), profile_of(traits)) == KEYS


@pytest.mark.parametrize("decoder", ["ica", "lee2006", "lee2008"])
def test_each_types_from_the_first_seconds_and_never_before_three_wins(decoder):
    traits = STRONG if decoder == "lee2006" else EASY
    trials = evaluate(
        copying(traits, seconds=12.0), configured(decoder=decoder), profile_of(traits)
    ).trials
    assert "".join(trial.selected for trial in trials) == KEYS
    assert all(trial.seconds >= 2.99 for trial in trials)


def test_the_published_decoder_types_at_rest():
    assert evaluate(resting(60), configured(decoder="lee2008"), profile_of()).false_selections > 2


def test_ica_types_with_a_profile_that_has_only_lees_peaks():
    """As releases 1.0 and 1.1 wrote them."""
    earlier = replace(profile_of(), models={"PeakModel": profile_of().models["PeakModel"]})
    assert typed(copying(seconds=12.0), earlier) == KEYS


@pytest.mark.slow
def test_with_one_channel_ica_works_on_oz_and_says_so():
    recording, profile = copying(ONE_CHANNEL, seconds=12.0), profile_of(ONE_CHANNEL)
    assert typed(recording, profile) == KEYS
    assert "Oz alone: too few channels for ICA" in steps(recording, profile)[0].status


def test_lee2006_keeps_five_percent_of_the_components():
    assert steps(copying(), profile_of(), decoder="lee2006")[-1].status.startswith("1 of 8 comp")


def test_a_weaker_response_gets_more_epochs():
    model = profile_of().models["PeakModel"]
    assert epochs_needed(replace(model, epoch_snr=1.1), 4) > 2 * epochs_needed(model, 4)


def test_registers_hold_the_last_clean_epochs():
    values = np.repeat([1.0, 2, 4, 8, 16], 10)
    clean = np.arange(50) != 33
    edges = Edges(np.array([0.0, 10, 20, 30, 48]), np.zeros(5, int), np.ones(5, bool))
    averages = average_epochs(Trace(0, values, clean), edges, 1, np.arange(5), most=2)
    assert averages.values_uv[0, 0].tolist() == [3] * 5
    assert (averages.counts.tolist(), averages.rejected) == ([[2, 0]], 1)


def test_epochs_with_a_large_eog_are_rejected():
    recording = copying()
    stream = recording.stream
    stream = replace(
        stream,
        ch_names=(*stream.ch_names, "VEOG"),
        kinds=(*stream.kinds, ""),
        units=(*stream.units, ""),
    )
    eog = 300 * np.sin(2 * np.pi * 3 * recording.stamps_s)
    recording = replace(recording, stream=stream, samples=np.column_stack([recording.samples, eog]))
    assert typed(recording, profile_of()) == "----"

"""What amplifiers do to a stream. While usable data remains, none of it changes what is typed."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.offline.analysis.evaluate import evaluate
from fvep_speller.preprocessing.channels import StreamDescription, pick_channels
from fvep_speller.storage.reader import read_recording
from fvep_speller.storage.recorder import write_recording
from tests.support.people import EASY, KEYS, calibration_of, configured, copying, profile_of, typed

NAMES = copying().stream.ch_names


def described(recording, ch_names=None, unit="microvolts", samples=None):
    ch_names = tuple(ch_names or recording.stream.ch_names)
    stream = replace(
        recording.stream,
        ch_names=ch_names,
        kinds=("",) * len(ch_names),
        units=(unit,) * len(ch_names),
    )
    return replace(
        recording, stream=stream, samples=recording.samples if samples is None else samples
    )


def spoilt(recording, columns, values, after_s=5):
    samples = recording.samples.copy()
    samples[250 * after_s :, columns] = values
    return replace(recording, samples=samples)


def noise(recording, size_uv, columns=1):
    return np.random.default_rng(0).normal(0, size_uv, (len(recording.samples) - 1250, columns))


def hum(r, hz):
    return replace(r, samples=r.samples + 150 * np.sin(2 * np.pi * hz * r.stamps_s)[:, None])


def lossy(r):
    kept = np.arange(len(r.samples)) % 700 < 690
    return replace(r, samples=r.samples[kept], stamps_s=r.stamps_s[kept])


def with_trigger(r, ch_names):
    """The trigger follows the cued key, and would give it away."""
    trigger, cue = np.zeros(len(r.samples)), None
    for time_s, text in r.markers:
        cue = text[4:] if text.startswith("cue/") else cue
        if text in (f"onset/{cue}", f"offset/{cue}"):
            trigger[np.searchsorted(r.stamps_s, time_s + 0.1) :] = 5 * text.startswith("on")
    extra = [trigger, np.arange(len(trigger)) % 256, r.stamps_s, np.full(len(trigger), 87.0)]
    return described(r, ch_names, samples=np.column_stack([r.samples, *extra]))


QUIRKS = {
    "volts called microvolts": (lambda r: described(r, samples=r.samples * 1e-6), "it is volts"),
    "microvolts called volts": (lambda r: described(r, unit="V"), "scaled as in calibration"),
    "counts": (lambda r: described(r, unit="", samples=(r.samples * 45).astype("i4")), "relative"),
    "offset": (lambda r: replace(r, samples=r.samples + 50_000), ""),
    "50 Hz": (lambda r: hum(r, 50.05), ""),
    "60 Hz": (lambda r: hum(r, 59.97), ""),
    "spelling": (lambda r: described(r, [f"EEG {name.upper()}-Ref" for name in NAMES]), ""),
    "order": (lambda r: described(r, NAMES[::-1], samples=r.samples[:, ::-1]), ""),
    "extras": (
        lambda r: with_trigger(r, [*NAMES, "TRG", "Counter", "Time", "Batt"]),
        "not decoded",
    ),
    "lost packets": (lossy, ""),
    "railed": (lambda r: spoilt(r, 1, 187_500), "O1 railed"),
    "flat Oz": (lambda r: spoilt(r, 0, 0), "Oz flat"),
    "not a number": (lambda r: spoilt(r, 2, np.nan), "O2 sending no values"),
    "noisy": (lambda r: spoilt(r, [3], noise(r, 300)), "POz too noisy"),
    "rate far off": (lambda r: replace(r, stream=replace(r.stream, rate_hz=450)), "runs at 250"),
}


@pytest.mark.parametrize("decoder", ["ica", "sequential"])
@pytest.mark.parametrize("quirk", QUIRKS)
@pytest.mark.slow
def test_it_types_as_on_clean_input_and_says_what_it_found(quirk, decoder):
    spoil, words = QUIRKS[quirk]
    result = evaluate(spoil(copying(seconds=12.0)), configured(decoder=decoder), profile_of())
    assert "".join(trial.selected or "-" for trial in result.trials) == KEYS
    assert words in " ".join(result.notes)


@pytest.mark.parametrize("rate_hz", [125.0, 2048.0])
def test_one_profile_serves_any_rate(rate_hz):
    recording = copying(replace(EASY, rate_hz=rate_hz))
    assert (
        typed(recording, profile_of())
        == typed(recording, profile_of(), decoder="sequential")
        == KEYS
    )


@pytest.mark.parametrize("decoder", ["ica", "sequential", "lee2008"])
@pytest.mark.parametrize("fault", ["flat", "noisy", "missing"])
def test_with_nothing_usable_it_types_nothing_and_names_the_cause(decoder, fault):
    recording = copying()
    values = {"flat": 0, "missing": np.nan, "noisy": noise(recording, 600, 8)}[fault]
    result = evaluate(
        spoilt(recording, slice(None), values), configured(decoder=decoder), profile_of()
    )
    assert all(selection.time_s < recording.stamps_s[0] + 5.2 for selection in result.selections)
    assert "No occipital electrode is usable" in " ".join(result.notes)


def test_unnamed_channels_are_named_by_number_or_tried_as_they_are():
    blank = [""] * 8
    assert typed(described(copying(), blank), profile_of(), eeg={"labels": list(NAMES)}) == KEYS
    ch_names = [f"A{i}" for i in range(1, 13)]
    profile = calibrate(
        [with_trigger(calibration_of(), ch_names)], configured().condition, compare=False
    )
    assert typed(with_trigger(copying(), ch_names), profile) == KEYS


@pytest.mark.parametrize(
    "ch_names", [[*NAMES, "Trig", "n", "t", "b"], [""] * 12], ids=["named", "not"]
)
@pytest.mark.slow
def test_a_trigger_beside_pure_noise_gives_nothing_away(ch_names):
    absent = replace(EASY, response=0.0)
    profile = calibrate(
        [with_trigger(calibration_of(absent), ch_names)], configured().condition, compare=False
    )
    recording = with_trigger(copying(absent, "1234567890BE", 4.0), ch_names)
    for decoder in ("ica", "sequential"):
        trials = evaluate(recording, configured(decoder=decoder), profile, {"4": 4}).trials
        assert sum(trial.by_window["4"] == trial.cue for trial in trials) <= 3
    assert not profile.responsive


@pytest.mark.parametrize("markers_too", [False, True])
@pytest.mark.parametrize("jump_s", [200_000, -2])
@pytest.mark.slow
def test_a_jump_in_a_file_costs_neither_keys_nor_memory(tmp_path, jump_s, markers_too):
    r = copying()
    at_s = r.stamps_s[0] + 14
    markers = [Marker(t + jump_s * (markers_too and t > at_s), text) for t, text in r.markers]
    r = replace(r, stamps_s=r.stamps_s + jump_s * (r.stamps_s > at_s), markers=markers)
    path, profile = write_recording(r, tmp_path / "jump.xdf", configured()), profile_of()
    tracemalloc.start()
    found, peak = typed(read_recording(path), profile), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found == KEYS and peak < 100e6


def test_of_256_channels_64_are_decoded_and_limits_are_stated():
    def picks(count, rate_hz=250):
        return pick_channels(StreamDescription("a", rate_hz, *[("",) * count] * 3), None, {})

    assert len(picks(256).ch_names) == 64
    with pytest.raises(SpellerError, match="at most 1024"):
        picks(5000)
    with pytest.raises(SpellerError, match="100 to 16384"):
        picks(8, 1e6)

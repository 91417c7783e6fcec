"""Recordings in text, as their makers write them and as spreadsheets save them."""

import re

import numpy as np
import pytest

from fvep_speller.core.errors import SpellerError
from fvep_speller.storage.importers.makers import UNICORN
from fvep_speller.storage.sources import load_recording
from tests.support.files import (
    ALL,
    COUNT,
    EEG,
    EVENTS,
    NAMES,
    holds_the_truth,
    table_text,
    trigger,
    without,
)
from tests.support.people import configured

UNIX_S = 1.7e9
MUSE = ("TP9", "AF7", "AF8", "TP10")
LOSSY = np.setdiff1d(ALL, np.r_[300:303, 600:856, 1000:1256])  # two are a whole cycle of a counter


def eeg(names=NAMES, form="{}"):
    return [(form.format(name), EEG[:, i]) for i, name in enumerate(names)]


def arrivals(rate_hz, burst=12):
    return (UNIX_S + (ALL // burst + 1) * burst / rate_hz).round(4)


def saved(folder, text, encoding="utf-8"):
    (path := folder / "a.csv").write_bytes(text.encode(encoding))
    return path


def plain(rows=ALL, time=("timestamps", UNIX_S + ALL / 200)):
    return table_text([time, *eeg(), ("stim", trigger())], rows)


def openbci(packets, rows=ALL):
    above = "%OpenBCI Raw EXG Data\n%Number of channels = 4\n%Sample Rate = 200 Hz\n"
    columns = [("Sample Index", packets), *eeg(range(4), "EXG Channel {}"), ("Other", 0.0)]
    columns += [
        ("Timestamp", arrivals(200)),
        ("Marker Channel", trigger()),
        ("Timestamp (Formatted)", "12:00:00"),
    ]
    return table_text(columns, rows, above, ", ")


def emotiv(rows=ALL):
    codes = np.where(trigger(), trigger().astype(str), "")
    columns = [
        ("Timestamp", UNIX_S + ALL / 128),
        ("EEG.Counter", ALL % 128),
        ("EEG.Interpolated", 0),
    ]
    columns += [
        *eeg(form="EEG.{}"),
        ("MarkerIndex", np.cumsum(trigger() > 0)),
        ("MarkerValueInt", codes),
    ]
    columns += [(f"{kind}.O1", 4) for kind in ("CQ", "EQ", "POW")]
    return table_text(columns, rows, "title:a, headset type:EPOCX, sampling rate:eeg_128;mot_32\n")


def mind_monitor(rows=ALL):
    """Its clock passes midnight."""
    times = np.datetime64("2024-01-01T23:59:57") + (ALL * 1000 / 256).round().astype("m8[ms]")
    columns = [("TimeStamp", np.char.replace(times.astype(str), "T", " ")), *eeg(MUSE, "Alpha_{}")]
    lines = table_text([*columns, *eeg(MUSE, "RAW_{}"), ("Battery", 80)], rows).splitlines()
    for sample, code in reversed(EVENTS):
        at = 1 + np.searchsorted(rows, sample)
        lines.insert(at, f"{lines[at][:23]}{',' * 10}/Marker/{code}")
    return "\n".join([f"{lines[0]},Elements", *lines[1:], ""])


@pytest.mark.parametrize("rows", [ALL, LOSSY], ids=["whole", "lossy"])
def test_each_makers_table_gives_its_eeg_its_events_and_its_gaps(tmp_path, rows):
    cyton = [ALL % 256, *EEG.T[:8], *[0.5] * 13, arrivals(250), trigger()]
    headless = table_text([("", x) for x in cyton], rows, delimiter="\t", has_names=False)
    holds_the_truth(saved(tmp_path, headless), rows, None, 250)
    named = holds_the_truth(
        saved(tmp_path, headless), rows, ("Fp1", "Fp2"), 250, eeg={"board": "cyton"}
    )
    assert named.stream.ch_names[-1] == "O2"
    others = [
        *((f"Motion {i}", 0.1) for i in range(6)),
        ("Battery Level", 90),
        ("Counter", ALL + 1),
    ]
    unicorn = [
        *eeg(range(1, 9), "EEG {}"),
        *others,
        ("Validation Indicator", 1),
        ("Trigger", trigger()),
    ]
    for has_names in (True, False):
        holds_the_truth(
            saved(tmp_path, table_text(unicorn, rows, has_names=has_names)), rows, UNICORN, 250
        )
    assert (
        holds_the_truth(saved(tmp_path, emotiv(rows)), rows, rate_hz=128).stream.ch_names == NAMES
    )
    muse = holds_the_truth(saved(tmp_path, mind_monitor(rows)), rows, MUSE, 256, "/Marker/{}")
    assert muse.stream.ch_names == MUSE
    holds_the_truth(saved(tmp_path, plain(rows)), rows)


@pytest.mark.parametrize(
    "cycle",
    [
        range(256),
        range(0, 256, 2),
        [0, *np.repeat(range(101, 201), 2)],
        [0, *np.repeat(range(1, 101), 2)],
        np.repeat(range(100), 2),
    ],
)
@pytest.mark.parametrize("rows", [ALL, without(604, 612)], ids=["whole", "lossy"])
def test_a_packet_counter_shows_what_was_lost_and_no_more(tmp_path, cycle, rows):
    holds_the_truth(saved(tmp_path, openbci(np.resize(cycle, COUNT), rows)), rows, None)


def test_a_pause_that_the_counter_does_not_show_is_found_by_the_stamps(tmp_path):
    rows = without(600, 900)
    recording = load_recording(
        saved(tmp_path, openbci((ALL - 300 * (ALL >= 900)) % 256, rows)), configured()
    )
    np.testing.assert_allclose(recording.stamps_s * 200, rows, atol=2)


@pytest.mark.parametrize(
    ("name", "origin", "per_s"),
    [
        ("time", 0, 1),
        ("Time (ms)", 0, 1e3),
        ("timestamp", UNIX_S, 1e3),
        ("t", UNIX_S, 1e6),
        ("timestamps", UNIX_S, 1e9),
    ],
)
def test_stamps_are_read_in_any_unit(tmp_path, name, origin, per_s):
    rows = without(600, 640)
    holds_the_truth(saved(tmp_path, plain(rows, (name, (origin + ALL / 200) * per_s))), rows)


def test_what_cannot_be_known_is_asked_for(tmp_path):
    for text in (plain(time=("time", ALL)), table_text([*eeg(), ("stim", trigger())])):
        with pytest.raises(SpellerError, match=r"eeg\.rate_hz"):
            load_recording(saved(tmp_path, text), configured())
        holds_the_truth(tmp_path / "a.csv", eeg={"rate_hz": 200})
    with pytest.raises(SpellerError, match=r"no names.*eeg\.board"):
        load_recording(saved(tmp_path, table_text(eeg(), has_names=False)), configured())
    with pytest.raises(SpellerError, match="interval Constant"):
        load_recording(
            saved(tmp_path, plain(time=("time", [f"12:{i // 60}:{i % 60:02}" for i in ALL]))),
            configured(),
        )
    holds_the_truth(saved(tmp_path, plain().replace("stim", "class")), eeg={"triggers": "class"})


def test_rows_ten_minutes_apart_are_refused_with_their_rate(tmp_path):
    rows = [f"{1 + i // 6}:{i % 6}0:00,{i}.5,{3 * i}.2\n" for i in range(40)]
    with pytest.raises(SpellerError, match=r"only 0\.00166+7 rows a second"):
        load_recording(saved(tmp_path, "time,O1,O2\n" + "".join(rows)), configured())


def by_cell(text, change, delimiter=","):
    return "".join(
        delimiter.join(map(change, line.split(","))) + "\r\n" for line in text.splitlines()
    )


def in_german(cell):
    return cell.replace(".", ",") if re.fullmatch(r"[- \d.]+", cell) else cell


SAVED = {
    "semicolons": lambda text: by_cell(text, in_german, ";"),
    "tabs": lambda text: by_cell(text, in_german, "\t"),
    "quoted commas": lambda text: by_cell(text, lambda x: f'"{in_german(x)}"'),
    "thousands": lambda text: by_cell(
        text, lambda x: f'"{float(x):,}"' if re.fullmatch(r" ?17\d{8}\.\d+", x) else x
    ),
    "padded": lambda text: "sep=,\r\n,,\r\n" + text.replace("\n", ",,\n") + ",,,\n\n",
    "one column": lambda text: "".join(f'"{line}"\r' for line in text.splitlines()),
    "rounded stamps": lambda text: re.sub(r"(17\d{8})\.\d+", r"\1", text),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, how):
    holds_the_truth(saved(tmp_path, SAVED[how](plain()), "utf-16"))
    holds_the_truth(saved(tmp_path, SAVED[how](openbci(ALL % 256)), "utf-8-sig"), names=None)
    holds_the_truth(saved(tmp_path, SAVED[how](emotiv()), "utf-16-be"), rate_hz=128)
    holds_the_truth(saved(tmp_path, SAVED[how](mind_monitor())), ALL, MUSE, 256, "/Marker/{}")


def test_rows_that_are_repeated_or_out_of_turn_move_no_event(tmp_path):
    holds_the_truth(saved(tmp_path, plain(np.r_[:700, 690:COUNT])))
    holds_the_truth(saved(tmp_path, openbci(ALL % 256, np.r_[:700, 690:COUNT])), names=None)
    swapped = table_text(
        [("counter", ALL), *eeg(), ("stim", trigger())], np.r_[:700, 701, 700, 702:COUNT]
    )
    recording = load_recording(saved(tmp_path, swapped), configured(eeg={"rate_hz": 200}))
    np.testing.assert_allclose(recording.stamps_s, ALL / 200)


def test_the_habits_of_other_programs(tmp_path):
    names, *lines = plain().splitlines()
    holds_the_truth(
        saved(tmp_path, "\n".join([names, *(f"{i},{x}" for i, x in enumerate(lines, 1))]))
    )
    with_units = holds_the_truth(saved(tmp_path, "\n".join([names, "s,mV,mV,mV,mV,code", *lines])))
    assert with_units.stream.units == ("mV",) * 4 and len(with_units.markers) == len(EVENTS)
    holds_the_truth(
        saved(tmp_path, "\n".join(["Time:200Hz,1,2,3,4,Event Id", *lines])), names="1234"
    )
    rows = without(600, 700)
    holds_the_truth(saved(tmp_path, plain(rows, ("time (min)", ALL / 200 / 60))), rows)
    holds_the_truth(saved(tmp_path, plain(rows, ("time", (ALL / 200 + 1e-4).round(2)))), rows)
    whole = table_text([("ms time", [f'"{5 * i:,}"' for i in ALL]), ("Oz", ALL % 7)], rows)
    np.testing.assert_allclose(
        load_recording(saved(tmp_path, whole), configured()).stamps_s, rows / 200
    )


def test_damage_is_told_of_and_moves_nothing(tmp_path):
    lines = plain().splitlines()
    lines[100], lines[-1] = lines[100].replace(f",{EEG[99, 0]},", ",#VALUE!,"), lines[-1][:20]
    recording = load_recording(saved(tmp_path, "\n".join(lines)), configured())
    assert np.argwhere(np.isnan(recording.samples)).tolist() == [[99, 0]]
    assert len(recording.samples) == COUNT - 1 and "cut short" in " ".join(recording.notes)


def test_events_in_words_are_read_in_the_languages_code_page(tmp_path):
    text = table_text([("time", ALL / 200), *eeg(), ("event", np.where(trigger(3), "начало", ""))])
    recording = load_recording(saved(tmp_path, text, "cp1251"), configured(language="ru"))
    assert [(round(200 * t), x) for t, x in recording.markers] == [
        (at, "начало") for at, _ in EVENTS
    ]
    assert "`encoding`" in load_recording(tmp_path / "a.csv", configured()).notes[-1]
    assert (
        load_recording(tmp_path / "a.csv", configured(encoding="cp1251")).markers
        == recording.markers
    )

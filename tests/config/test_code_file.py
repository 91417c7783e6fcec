import io
from itertools import islice

import numpy as np
import pytest

import fvep_speller
from fvep_speller.config.load import config_from
from fvep_speller.core.errors import UsageError
from fvep_speller.offline.analysis.exposure import check_exposure
from fvep_speller.paradigms.codes import played
from fvep_speller.storage.recorder import recorded_settings

BITS = np.random.default_rng(0).integers(0, 2, (14, 63))
ROWS = tuple("".join(map(str, row)) for row in BITS)
PLAIN = "".join(",".join(row) + "\n" for row in ROWS)


@pytest.fixture
def load(tmp_path):
    def load(content=PLAIN, more="paradigm: cvep"):
        content = content.encode() if isinstance(content, str) else content
        (tmp_path / "codes.csv").write_bytes(content)
        (tmp_path / "s.yaml").write_text(f"code_file: codes.csv\n{more}")
        return fvep_speller.load_config(tmp_path / "s.yaml")

    return load


def with_row(number, text):
    return "\n".join([*ROWS[: number - 1], text, *ROWS[number:]])


def saved_by_numpy():
    np.savetxt(file := io.BytesIO(), BITS, header="made by our lab")
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.replace(",", ";").replace("\n", ";\r\n").encode("utf-8-sig"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        PLAIN.replace(",", ""),
        PLAIN.replace("0", '"0"').replace("1", '"1"') + ",,,\n\n",
        "sep=,\n" + PLAIN.replace(",", ".0, "),
        saved_by_numpy(),
    ],
    ids=range(7),
)
def test_however_it_was_saved(load, content):
    assert load(content).code_file == ROWS


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("\n".join(ROWS[:11]), "row 12 is missing: the layout has up to 12 keys"),
        ("", "row 1 is missing"),
        (with_row(9, ROWS[2]), "row 9 equals row 3"),
        ("# ours\n" + with_row(9, ROWS[2]), r"row 9 \(line 10\) equals row 3 \(line 4\)"),
        (with_row(5, "1,0,2"), "row 5 holds '2'"),
        (with_row(5, "1,-1,1"), "row 5 holds '-1'"),
        (with_row(5, "1,0.5,1"), "row 5 holds '0.5'"),
        (with_row(5, "1,,1"), "row 5 has an empty cell"),
        (with_row(4, ROWS[3][1:]), "row 4 has 62 bits and row 1 has 63"),
        (with_row(2, "1" * 63), "row 2 is all 1"),
        ("key,bit1,bit2\n" + PLAIN, "row 1 holds 'key'"),
        (with_row(1, ROWS[0][1:]), "row 1 has 62 bits and row 2 has 63"),
        (with_row(3, "#N/A,1,0"), "row 3 holds '#N/A'"),
        (b"\x93NUMPY\x01", "save the codes as CSV"),
    ],
    ids=range(14),
)
def test_a_wrong_file_is_refused_with_the_number_of_the_row(load, content, said):
    with pytest.raises(UsageError, match=said):
        load(content)


@pytest.mark.parametrize(
    ("more", "said"),
    [("", "needs `paradigm: cvep`"), ("paradigm: cvep\ncode: burst", "takes the place of `code`")],
)
def test_it_serves_only_cvep_and_in_the_place_of_code(load, more, said):
    with pytest.raises(UsageError, match=said):
        load(more=more)


@pytest.mark.parametrize("refresh_hz", [59.94, 60, 75, 120, 144])
def test_each_key_shows_its_row_from_the_first_bit_at_60_a_second(load, refresh_hz):
    config = load(more="paradigm: cvep\ndecoder: bin2009")
    flicker, keys = config.flicker, config.targets
    frames = played(flicker.start(keys, refresh_hz, None), keys, refresh_hz)
    shown = np.array([levels for levels, _ in islice(frames, 400)])
    due = ((np.arange(400) + 0.5) * 60 / round(refresh_hz)).astype(int)
    assert (shown == BITS[:12].T[due % 63]).all()
    assert bool(flicker.warning(refresh_hz)) == (refresh_hz in (75, 144))


def test_a_recording_carries_the_codes_and_python_may_give_an_array(load):
    stored = config_from(recorded_settings(load()), "stored")
    given = fvep_speller.load_config(paradigm="cvep", code_file=BITS)
    assert stored.code_file == given.code_file == ROWS


@pytest.mark.parametrize(("shift", "needs_cues"), [(4, True), (-4, True), (31, False)])
def test_codes_that_a_delay_turns_into_each_other_need_cues(load, shift, needs_cues):
    content = with_row(7, ROWS[0][shift:] + ROWS[0][:shift])
    assert load(content).has_shifted_codes == needs_cues
    if needs_cues:
        with pytest.raises(UsageError, match="unknown delay"):
            load(content, "paradigm: cvep\ncalibration: none")


def test_doctor_counts_the_flashes_of_the_files_own_codes(load, monkeypatch):
    monkeypatch.setattr("fvep_speller.offline.analysis.exposure.TRIED_S", 5)

    def findings(content):
        return " ".join(map(str, check_exposure(load(content), 60, (1920, 1080), (1920, 1080))))

    slow = ["0" * key + "1" * 30 + "0" * (30 - key) for key in range(12)]
    assert "up to 1 flashes a key" in findings("\n".join(slow))
    assert "up to 30 flashes a key" in findings("\n".join([*slow[:11], "01" * 30]))


def test_a_file_that_looks_transposed_gets_a_note(load):
    config = load("\n".join(f"{number:012b}" for number in range(1, 64)))
    assert "63 rows of only 12 bits" in config.flicker.warning(60)

"""BrainFlow's own boards, through the bridge and LSL."""

import uuid
from contextlib import closing

import numpy as np
import psutil
import pylsl
import pytest

from fvep_speller.adapters.acquisition.amplifier import Finder
from fvep_speller.adapters.acquisition.bridge import Bridge
from fvep_speller.config.load import load_config
from fvep_speller.core.errors import SpellerError, UsageError
from tests.support.people import configured
from tests.support.waiting import wait_for


def test_a_played_back_file_arrives_whole_and_again_after_a_crash(tmp_path):
    rows = np.zeros((2500, 24))  # of a Cyton
    rows[:, 1:9] = np.arange(2500)[:, None] + np.arange(8) / 8
    rows[:, 22] = 1.7e9 + np.arange(2500) / 250
    np.savetxt(tmp_path / "day.csv", rows, "%.6f", "\t")
    board = "{name: PLAYBACK_FILE_BOARD, file: day.csv, master_board: Cyton}"
    (tmp_path / "s.yaml").write_text(
        f"eeg: {{board: {board}, wait_s: 60, stream: s{uuid.uuid4().hex}}}"
    )
    with closing(Bridge(load_config(tmp_path / "s.yaml"))) as bridge:
        amplifier, chunks = bridge.wait_for(Finder()), []
        wait_for(lambda: chunks.extend(amplifier.pull()) or len(chunks) > 20, "samples")
        samples = np.vstack([chunk.samples for chunk in chunks])
        assert amplifier.stream.ch_names[-2:] == ("O1", "O2") and amplifier.stream.rate_hz == 250
        assert np.array_equal(samples - samples[0, 0], rows[: len(samples), 1:9])
        assert 0 < pylsl.local_clock() - chunks[-1].stamps_s[-1] < 0.5
        assert not amplifier.clock.by_arrival
        next(c for c in psutil.Process().children() if "board" in c.cmdline()[-1]).kill()
        again = bridge.wait_for(Finder())
        assert (again.header, again.uid != amplifier.uid) == (amplifier.header, True)
    assert not [c for c in psutil.Process().children() if "board" in "".join(c.cmdline()[-1:])]


def test_a_board_that_cannot_be_opened_says_why(tmp_path):
    config = configured(
        eeg={"board": {"name": "cyton", "serial_port": str(tmp_path / "none")}, "wait_s": 1}
    )
    with closing(Bridge(config)) as bridge:
        wait_for(lambda: bridge.trouble, "the failure")
        with pytest.raises(
            SpellerError, match=r"cyton cannot be read \(unable to open port\).*no such port"
        ):
            bridge.wait_for(Finder(0))


@pytest.mark.parametrize(
    ("board", "advice"),
    [
        ("cython", "set eeg.board to cyton"),
        ("playback file", "`master_board`"),
        ({"name": "cyton", "port": "x"}, "ip_port"),
    ],
)
def test_a_wrong_board_gets_advice(board, advice):
    with pytest.raises(UsageError, match=advice):
        Bridge(configured(eeg={"board": board}))

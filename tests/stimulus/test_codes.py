import numpy as np
import pytest

from fvep_speller.keyboard.layout import Layout
from fvep_speller.stimulus.codes import RandomFlicker, SingleFlash
from fvep_speller.stimulus.geometry import angle_to_px, arrange


def frames(code, count):
    return np.array([code.next_frame(0) for _ in range(count)])


@pytest.mark.parametrize(
    ("refresh_hz", "shortest", "longest"),
    [(60, 7, 21), (59.94, 7, 21), (75, 9, 26), (120, 14, 42), (144, 17, 50), (165, 19, 58)],
)
def test_states_last_117_to_350_ms_in_whole_frames(refresh_hz, shortest, longest):
    states = frames(RandomFlicker(12, refresh_hz, np.random.default_rng(0)), 4000)
    lengths = np.concatenate([np.diff(np.flatnonzero(np.diff(key))) for key in states.T])
    assert set(lengths) == set(range(shortest, longest + 1))


def test_keys_are_independent():
    states = frames(RandomFlicker(12, 60, np.random.default_rng(0)), 20000)
    assert abs(np.corrcoef(states.T) - np.eye(12)).max() < 0.08


def test_dropped_frames_never_shorten_a_state():
    rng = np.random.default_rng(0)
    code, late, now, shown = RandomFlicker(1, 60, rng), 0, 0, []
    for _ in range(5000):
        state, late = code.next_frame(late)[0], int(rng.integers(0, 3))
        now += 1 + late
        shown.append((now, state))
    times, states = np.array(shown).T
    lengths = np.diff(times[1:][np.diff(states) != 0])
    assert lengths.min() >= 7 and lengths.mean() < 16.5


def test_the_single_flash_is_2_hz():
    assert frames(SingleFlash(60), 60)[:, 0].tolist() == ([True] * 15 + [False] * 15) * 2


def test_keys_are_three_degrees_wide_where_they_fit():
    geometry = arrange(Layout.of("keypad"), 1920, 1080, angle_to_px(3, 60, 1920 / 53))
    assert (geometry.key_px, geometry.note) == (114, "")
    assert geometry.key_at(*geometry.centres[5]) == 5 and geometry.key_at(900, 500) is None


def test_keys_shrink_to_fit_with_a_note():
    geometry = arrange(Layout.of("grid"), 400, 300, 114)
    assert "shrunk" in geometry.note
    assert (abs(geometry.centres).max(axis=0) + geometry.key_px / 2 <= (200, 150)).all()

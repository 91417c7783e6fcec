import numpy as np
import pytest

from fvep_speller.adapters.stimulus.geometry import arrange
from fvep_speller.config.layout import build_layout
from fvep_speller.config.sections import DisplaySection
from fvep_speller.decoding.shared import delays
from fvep_speller.keyboard.selection import SelectionScheme
from fvep_speller.paradigms import cvep
from fvep_speller.paradigms.codes import SingleFlash
from fvep_speller.paradigms.cvep import CodeVep, gold_codes, shifted_m_sequences
from fvep_speller.paradigms.fvep import FlashVep, RandomFlicker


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


def arranged(name, window_px, screen_px):
    return arrange(
        SelectionScheme.shown(build_layout(name)),
        FlashVep(),
        DisplaySection().as_given(),
        window_px,
        screen_px,
    )


def test_keys_are_three_degrees_wide_where_they_fit():
    geometry = arranged("keypad", (1920, 1080), (1920, 1080))
    assert (geometry.key_px, geometry.notes) == (114, ())
    page = SelectionScheme.shown(build_layout("keypad")).home
    assert geometry.key_at(page, *geometry.centres(page)[5]) == "6"
    assert geometry.key_at(page, 900, 500) is None


def test_a_hidpi_screen_gets_the_same_angle_in_more_pixels():
    assert arranged("keypad", (3840, 2160), (3840, 2160)).key_px == 228


def test_keys_shrink_to_fit_with_a_note():
    geometry = arranged("grid", (400, 300), (1920, 1080))
    assert "shrunk" in geometry.notes[0]
    assert (
        abs(geometry.centres(SelectionScheme.shown(build_layout("grid")).home)).max(axis=0)
        + geometry.key_px / 2
        <= (200, 150)
    ).all()


@pytest.mark.parametrize("keys", [2, 20, 63, 100])
def test_gold_codes_have_short_states_and_a_low_cross_correlation(keys):
    codes = gold_codes(keys)
    assert not (codes[:, 2:] & codes[:, 1:-1] & codes[:, :-2]).any()
    spectra = np.fft.fft(2.0 * codes[:, ::2] - 1)
    cross = np.fft.ifft(spectra[:, None] * spectra.conj()).real[~np.eye(keys, dtype=bool)]
    assert abs(cross).max() < 17.5  # Gold's bound for 6 and for 7 bits


@pytest.mark.parametrize("keys", [2, 12, 16, 40, 100])
def test_shifted_m_sequences_are_all_but_orthogonal(keys):
    signs = 2 * shifted_m_sequences(keys) - 1
    assert set((signs @ signs.T)[~np.eye(keys, dtype=bool)]) == {-1}


@pytest.mark.parametrize(("refresh_hz", "per_bit"), [(60, 1), (75, 1), (144, 2), (165, 3)])
def test_a_bit_is_whole_frames_and_a_dropped_frame_shifts_nothing(refresh_hz, per_bit):
    bits = gold_codes(4)
    code = CodeVep().start("abcd", refresh_hz, None)
    assert (frames(code, 10 * per_bit)[::per_bit] == bits.T[:10]).all()
    assert (code.next_frame(dropped=per_bit) == bits[:, 11]).all()


def test_codes_count_as_shifted_over_the_delays_that_decoders_search():
    assert (
        round(len(delays.SHIFTS) * delays.BIN_MS / 1000 * cvep.BITS_PER_S) == cvep.DELAY_SPAN_BITS
    )

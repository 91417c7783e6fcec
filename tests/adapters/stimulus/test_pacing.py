"""Xvfb has no vertical sync, so the screens here are models."""

import math

import numpy as np
import pytest

from fvep_speller.adapters.stimulus.pacing import Pacer, Refresh, measure_refresh
from fvep_speller.paradigms.cvep import CodeVep
from fvep_speller.paradigms.fvep import FlashVep


def measure(shown_at):
    """`shown_at` gives a flip's time from when the frame was ready and from the flip before."""
    rng, now, last = np.random.default_rng(0), 0.0, 0.0

    def flip():
        nonlocal now, last
        now = last = shown_at(now + 0.001, last)
        return now + rng.normal(0, 1e-4)

    def wait(seconds):
        nonlocal now
        now += seconds

    return measure_refresh(flip, wait)


@pytest.mark.parametrize("rate_hz", [59.94, 60, 75, 120, 144, 165, 240])
def test_a_fixed_rate_is_measured(rate_hz):
    refresh = measure(lambda ready, _: math.ceil(ready * rate_hz) / rate_hz)
    assert refresh.timed and refresh.rate_hz == pytest.approx(rate_hz, rel=0.003)


@pytest.mark.parametrize("drawing_s", [0.0, 0.0157])
def test_without_sync_even_steady_flips_are_untimed(drawing_s):
    refresh = measure(lambda ready, _: ready + drawing_s)
    assert (refresh.rate_hz, refresh.timed) == (60, False) and "untimed" in refresh.note


def test_variable_refresh_is_recognised():
    refresh = measure(lambda ready, last: max(ready, last + 1 / 144))
    assert not refresh.timed and "variable refresh" in refresh.note


def test_a_rate_that_halves_is_counted_and_noticed():
    pacer = Pacer(Refresh(60, timed=True))
    for frame in [*range(100), *range(101, 300, 2)]:
        pacer.flipped(0, frame / 60)
    assert (pacer.frames, pacer.dropped, pacer.struggling) == (300, 100, True)


@pytest.mark.parametrize("first_drawing_s", [0.001, 0.02, 0.05])
def test_paced_by_the_clock_flips_follow_the_first_by_whole_periods(first_drawing_s):
    pacer, now = Pacer(Refresh(60, timed=False)), 0.0
    for _ in range(2):  # the first flicker shows how long drawing takes
        pacer.rest()
        flips_s = []
        for drawing_s in [first_drawing_s, *[0.006] * 30]:
            began = now + pacer.wait_s(now)
            now = began + drawing_s
            pacer.flipped(began, now)
            flips_s.append(now)
    assert np.array(flips_s) - flips_s[0] == pytest.approx(np.arange(31) / 60)


def test_pacing_by_the_clock_does_not_drift():
    pacer, now = Pacer(Refresh(60, timed=False)), 0.0
    for _ in range(601):
        now += pacer.wait_s(now) + 0.001
        pacer.flipped(now, now + 0.008)
        now += 0.008
    assert now == pytest.approx(10, abs=0.02) and pacer.dropped == 0


def play(pacer, rate_at, seconds, code=None, now=0.0):
    """Each frame's time and keys on a screen whose rate depends on the time, until a doubt."""
    frames, late, until = [], 0, now + seconds
    while now < until and not pacer.is_in_doubt:
        began = now = now + pacer.wait_s(now)
        hz = rate_at(now)
        now = math.ceil((now + 0.002) * hz) / hz if hz else now + 0.002
        frames.append((now, code.next_frame(late) if code else None))
        late = pacer.flipped(began, now)
    return frames


@pytest.mark.parametrize("new_hz", [65, 75, 90, 120, 144, 240, 0])
def test_a_faster_screen_is_noticed_and_hardly_shortens_a_state(new_hz):
    for seed in range(5):
        pacer = Pacer(Refresh(60, timed=True))
        code = FlashVep(gentle=True).start("a" * 40, 60, np.random.default_rng(seed))
        frames = play(pacer, lambda now: 60 if now < 1 else new_hz, 4, code)
        times, on = map(np.array, zip(*frames, strict=True))
        assert pacer.is_in_doubt and 1 < times[-1] < (2.2 if new_hz == 65 else 1.4)
        states = [np.diff(times[1:][np.diff(key)]) for key in on.T]
        assert np.concatenate(states).min() > 0.18  # so still under three flashes a second


def test_late_stamps_raise_no_doubt_and_drop_no_frame():
    pacer, rng = Pacer(Refresh(60.1, timed=True)), np.random.default_rng(0)
    for frame in range(3000):
        pacer.flipped(0, frame / 59.94 + min(rng.exponential(0.001), 0.007))
        assert not pacer.is_in_doubt and pacer.wait_s(frame / 59.94) == 0
    assert pacer.dropped == 0


def test_a_busy_computer_is_measured_ever_more_seldom_but_a_slower_screen_at_once():
    pacer, now, waits = Pacer(Refresh(120, timed=True)), 0.0, []
    for _ in range(3):
        began, now = now, play(pacer, lambda _: 60, 200, now=now)[-1][0]
        pacer.follow(Refresh(120, timed=True), now)
        waits.append(round(now - began))
    assert waits == [1, 60, 120]
    assert play(pacer, lambda _: 75, 200, now=now)[-1][0] - now < 1


def test_sync_that_was_lost_is_looked_for_again():
    never, lost = Pacer(Refresh(60, timed=False)), Pacer(Refresh(60, timed=True))
    lost.follow(Refresh(60, timed=False), 0.0)
    assert [round(play(x, lambda _: 0, 40)[-1][0]) for x in (never, lost)] == [40, 30]


@pytest.mark.parametrize(
    "flicker", [CodeVep(), FlashVep(gentle=True), CodeVep("burst"), FlashVep()]
)
@pytest.mark.parametrize("rate_hz", [60, 75, 90, 120, 144])
def test_the_codes_do_not_depend_on_the_error_in_the_measured_rate(flicker, rate_hz):
    def frames(measured_hz):
        code = flicker.start("abc", measured_hz, np.random.default_rng(0))
        return [code.next_frame(0).tolist() for _ in range(200)]

    assert frames(0.995 * rate_hz) == frames(rate_hz) == frames(1.005 * rate_hz)

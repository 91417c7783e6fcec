"""Xvfb has no vertical sync, so the screens here are models."""

import math

import numpy as np
import pytest

from fvep_speller.stimulus.pacing import Pacer, Refresh, measure_refresh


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


def test_pacing_by_the_clock_does_not_drift():
    pacer, now = Pacer(Refresh(60, timed=False)), 0.0
    for _ in range(601):
        now += pacer.wait_s(now) + 0.001
        pacer.flipped(now, now + 0.008)
        now += 0.008
    assert now == pytest.approx(10, abs=0.02) and pacer.dropped == 0

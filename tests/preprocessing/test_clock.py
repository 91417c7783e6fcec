import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fvep_speller.preprocessing.clock import SampleClock
from fvep_speller.preprocessing.remap import ClockFollower


def fit(stamps_s, declared_hz, cuts=()):
    clock = SampleClock(declared_hz)
    runs = [run for part in np.split(stamps_s, cuts) for run in clock.push(part)] + clock.flush()
    return np.concatenate([run.times_s for run in runs]), clock


def true_times(rate_hz, seconds):
    return 5000 + np.arange(round(rate_hz * seconds)) / rate_hz


def on_arrival(times_s, burst, rng, jitter_s=0.003):
    last = np.minimum(np.arange(len(times_s)) // burst * burst + burst - 1, len(times_s) - 1)
    return times_s[last] + rng.exponential(jitter_s, len(times_s))[last]


@given(
    st.sampled_from([125, 250, 500, 2048]),
    st.floats(-0.002, 0.002),
    st.floats(0, 0.06),
    st.integers(0, 99),
)
def test_bursts_and_drift_are_evened_out(rate_hz, drift, burst_s, seed):
    truth_s = true_times(rate_hz * (1 + drift), 30)
    stamps_s = on_arrival(truth_s, int(burst_s * rate_hz) + 1, np.random.default_rng(seed))
    times_s, clock = fit(stamps_s, rate_hz)
    assert np.quantile(abs(times_s - truth_s)[5 * rate_hz :], 0.99) < 0.005
    assert clock.lost_samples <= 0.002 * rate_hz * 30


@given(st.integers(0, 999), st.integers(1, 300), st.sampled_from([0, 0.3, -2, 200_000]))
def test_chunking_changes_no_time(seed, typical, step_s):
    rng = np.random.default_rng(seed)
    stamps_s = on_arrival(true_times(250, 10), rng.integers(1, 12), rng)
    stamps_s[rng.integers(2500) :] += step_s
    cuts = np.cumsum(rng.integers(1, 2 * typical + 1, 2500 // typical))
    np.testing.assert_allclose(
        fit(stamps_s, 250, cuts)[0], fit(stamps_s, 250)[0], atol=1e-9, rtol=0
    )


@given(st.integers(600, 4000), st.integers(1, 2000))
def test_lost_samples_leave_a_gap_of_their_length(at, count):
    truth_s = np.delete(true_times(250, 30), slice(at, at + count))
    times_s, clock = fit(truth_s, 250)
    assert abs(times_s - truth_s).max() < 1e-6 and clock.lost_samples == count


def test_a_loss_among_bursts_is_found():
    truth_s = np.delete(true_times(250, 30), slice(3600, 3636))
    times_s, clock = fit(on_arrival(truth_s, 9, np.random.default_rng(0)), 250)
    assert abs(times_s - truth_s).max() < 0.006 and clock.lost_samples == pytest.approx(36, abs=1)


@pytest.mark.parametrize(
    ("true_hz", "declared_hz", "burst"),
    [(500.6, 500, 1), (500.6, 500, 20), (110, 200, 1), (110, 200, 5)],
)
def test_a_wrong_rate_is_still_aligned_after_ten_minutes(true_hz, declared_hz, burst):
    truth_s = true_times(true_hz, 600)
    times_s, clock = fit(on_arrival(truth_s, burst, np.random.default_rng(0)), declared_hz)
    assert abs(times_s - truth_s)[round(10 * true_hz) :].max() < 0.003
    assert 1 / clock.period_s == pytest.approx(true_hz, abs=0.02)


def test_stamps_out_of_order_or_wild_give_times_in_order():
    truth_s = true_times(250, 30)
    stamps_s = truth_s + np.repeat(np.random.default_rng(0).exponential(0.006, 750), 10)
    stamps_s[[1000, 2000, 3000]] = 0, np.nan, 1e9
    times_s, _ = fit(stamps_s, 250)
    assert (np.diff(stamps_s) < 0).sum() > 100 and abs(times_s - truth_s).max() < 0.005


@pytest.mark.parametrize("jump_s", [200_000, -2])
def test_a_jump_of_the_clock_is_undone(jump_s):
    truth_s = true_times(250, 20)
    times_s, clock = fit(truth_s + jump_s * (truth_s > 5010), 250)
    assert abs(times_s - truth_s).max() < 1e-6 and (clock.jumps, clock.lost_samples) == (1, 0)


def test_a_stall_that_catches_up_is_no_loss():
    truth_s = true_times(250, 20)
    times_s, clock = fit(np.where(abs(truth_s - 5010) < 0.15, 5010.15, truth_s), 250)
    assert abs(times_s - truth_s).max() < 1e-3 and clock.lost_samples == 0


@pytest.mark.parametrize(
    "stamp",
    [
        lambda t: t,
        lambda t: t + 1.8e9,
        lambda t: 1000 * t + 1.8e12,
        lambda t: t + 2e5 * (t > 5020),
        lambda t: t - 2 * (t > 5020),
    ],
    ids=["LSL", "Unix s", "Unix ms", "forward", "back"],
)
def test_live_stamps_are_put_on_the_markers_clock(stamp):
    chunks_s = true_times(250, 40).reshape(-1, 5)
    arrivals_s = (
        chunks_s[:, -1] + 0.002 + np.random.default_rng(0).exponential(0.002, len(chunks_s))
    )
    follower = ClockFollower(stamp(chunks_s[:20, -1]), arrivals_s[:20], 0.0)
    for truth_s, arrival_s in zip(chunks_s[20:], arrivals_s[20:], strict=True):
        stamps = stamp(truth_s)
        first = follower.first_jump(stamps, arrival_s) or 0
        mapped_s = follower.follow(stamps[first:], arrival_s, 0.0)(stamps[first:])
        assert abs(mapped_s - truth_s[first:]).max() < 0.01


def test_a_spell_of_ragged_delay_does_not_move_the_line():
    truth_s, rng = true_times(250, 60), np.random.default_rng(0)
    delay_s = np.repeat(rng.uniform(0.03, 0.12, 560), 27)[:15000] * (abs(truth_s - 5030) < 10)
    times_s, _ = fit(on_arrival(truth_s, 9, rng) + delay_s, 250)
    assert np.quantile(abs(times_s - truth_s), 0.9) < 0.005


@pytest.mark.parametrize("step_s", [-5, -0.3, -0.05, 0.05, 0.3, 5])
@pytest.mark.parametrize("stamps_step_at_s", [np.inf, 28, 33], ids=["never", "before", "after"])
def test_a_step_in_lsls_offset_counts_only_if_the_stamps_made_it_too(step_s, stamps_step_at_s):
    rng, times_s = np.random.default_rng(0), np.arange(0, 50, 0.02)
    arrivals_s = times_s + 0.04 + rng.exponential(0.003, len(times_s))
    stamps = times_s - 100 - step_s * (times_s >= stamps_step_at_s)
    follower, errors_s = ClockFollower(stamps[:20], arrivals_s[:20], 100.0), []
    for i in range(20, len(times_s)):
        clock = follower.follow(stamps[i : i + 1], arrivals_s[i], 100 + step_s * (times_s[i] >= 30))
        errors_s.append(clock(stamps[i]) - times_s[i])
    assert max(map(abs, errors_s[-600:])) < 0.004
    assert stamps_step_at_s < np.inf or max(map(abs, errors_s)) < 0.004

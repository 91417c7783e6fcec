"""A board's packet counter, with the clock that times its samples."""

import numpy as np
import pytest

from fvep_speller.adapters.acquisition.packets import PacketCounter
from fvep_speller.preprocessing.clock import dejitter


def delivered(counts_of, count=30_000, burst=125):
    """Samples that hold their own number come in bursts, and 1% are lost."""
    rng, counter, parts = np.random.default_rng(0), PacketCounter(), []
    for numbers in np.split(np.arange(count), count // burst):
        kept = numbers[rng.random(burst) > 0.01]
        stamps_s = np.full(len(kept), numbers[-1] / 250 + rng.exponential(0.001))
        parts.append(counter.filled(kept[:, None].astype(float), stamps_s, counts_of(kept * 1.0)))
    samples, stamps_s = map(np.concatenate, zip(*parts, strict=True))
    return samples[:, 0], stamps_s


@pytest.mark.parametrize("counts_of", [lambda n: n % 256, lambda n: 2 * n % 256, lambda n: n + 900])
def test_lost_samples_are_counted_and_the_others_keep_their_times(counts_of):
    numbers, stamps_s = delivered(counts_of)
    assert np.isnan(numbers).mean() == pytest.approx(0.01, abs=0.002)
    error_s = (dejitter(stamps_s, 250) - numbers / 250)[2500:]
    assert np.nanpercentile(abs(error_s), 99) < 0.002


@pytest.mark.parametrize(
    "counts_of", [lambda n: 0 * n, lambda n: n // 12 % 256, lambda n: n * np.nan]
)
def test_a_counter_of_another_kind_changes_nothing(counts_of):
    assert not np.isnan(delivered(counts_of, 1000)[0]).any()

"""The counting kernels, on both sides of every block, bundle and slab boundary."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from skcomplexity.measures._matching import count_pairs, count_per_template
from skcomplexity.measures._sorting import rank_windows
from tests import naive

SHAPES = {
    "grid": lambda rng, n: (rng.integers(0, 9, n).astype(float), 2.0),
    "continuous": lambda rng, n: (rng.normal(size=n), 0.9),
    "constant": lambda rng, n: (np.full(n, 0.8), 0.0),
    "two values": lambda rng, n: (rng.integers(0, 2, n).astype(float), 0.5),
    "gaps": lambda rng, n: (np.where(rng.random(n) < 0.003, 7e3, rng.normal(size=n)), 50.0),
    "sparse": lambda rng, n: (rng.normal(size=n), 0.01),
}


def check(x, m, r, slab=0):
    n = len(x) - m
    expected = [naive.count_per_template(x, length, n, r) for length in (m, m + 1)]
    assert_array_equal(count_per_template(x, m, r, slab), expected)
    assert count_pairs(x, m, r, slab) == tuple((counts.sum() - n) // 2 for counts in expected)


@given(st.lists(st.integers(0, 5), min_size=6, max_size=60), st.integers(1, 4), st.integers(0, 3))
def test_equals_a_double_loop_on_ties(values, m, r):
    assert count_pairs(np.array(values, float), m, float(r)) == naive.count_pairs(values, m, r)


@given(
    st.lists(st.floats(-1e140, 1e140), min_size=1, max_size=200),
    st.floats(0, 10),
    st.integers(1, 30),
)
def test_windows_hold_exactly_the_matching_values(values, r, copies):
    x = np.tile(values, copies)[:400]
    order, windows = rank_windows(x, r)
    rank, low, high = windows.T
    assert_array_equal(x[order], np.sort(x))
    assert_array_equal(order[rank], np.arange(len(x)))
    assert_array_equal((low[:, None] <= rank) & (rank < high[:, None]), np.abs(x[:, None] - x) <= r)


@pytest.mark.parametrize("n", [16, 17, 65_536, 65_537])
def test_sorts_values_spread_over_many_magnitudes(rng, n):
    x = np.exp(rng.uniform(-700, 300, n))
    assert_array_equal(x[rank_windows(x, 0.0)[0]], np.sort(x))


@pytest.mark.parametrize("m", [1, 2, 3, 4])
@pytest.mark.parametrize("n_templates", [2, 511, 512, 513, 1024, 2047, 2048, 2049])
def test_block_and_slab_boundaries(rng, m, n_templates):
    for shape in ("grid", "continuous"):
        x, r = SHAPES[shape](rng, n_templates + m)
        check(x, m, r)


@pytest.mark.parametrize("m", [1, 2, 3, 7])
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("slab", [512, 1024])
def test_runs_that_cover_whole_slabs(rng, shape, m, slab):
    x, r = SHAPES[shape](rng, 2600)
    check(x, m, r, slab)


@pytest.mark.parametrize("m", [1, 2, 3])
def test_every_slab_size_gives_the_counts_of_sampled_templates(rng, m):
    x = rng.normal(size=50_000).round(2)
    templates = np.lib.stride_tricks.sliding_window_view(x, m + 1)
    sample = rng.choice(len(templates), 60)
    near = [np.abs(templates - templates[i]) <= 1.5 for i in sample]
    expected = [[close[:, :length].all(axis=1).sum() for close in near] for length in (m, m + 1)]
    totals = set()
    for slab in (0, 2048, 4096, 8192, 16384):
        counts = np.array(count_per_template(x, m, 1.5, slab))
        assert_array_equal(counts[:, sample], expected)
        totals |= {count_pairs(x, m, 1.5, slab), tuple((counts.sum(axis=1) - len(templates)) // 2)}
    assert len(totals) == 1


def test_counts_do_not_overflow_at_ten_million_beats():
    period, each = 2000, 5000
    x = np.arange(period * each + 2.0) % period
    pairs = period * math.comb(each, 2)
    assert pairs > 2**32
    assert count_pairs(x, 2, 0.5) == (pairs, pairs)

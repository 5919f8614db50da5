import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import block_diag

from thermobench.curate.curves import reweighting
from thermobench.curate.curves.errors import SCATTER


@given(st.lists(st.integers(1, 9), min_size=1, max_size=4), st.integers(0, 1000))
def test_a_round_is_generalized_least_squares_with_each_sources_offset_and_tilt(sizes, seed):
    random, bounds, n = np.random.default_rng(seed), np.cumsum([0, *sizes]), sum(sizes)
    equations, error, tilt = random.normal(size=(n, 6)), random.uniform(0.01, 1, n), random.uniform(-1, 1, n)
    rows = reweighting.Rows(equations, error, tilt, np.zeros(n, bool), bounds, np.ones(len(sizes), bool))
    weights = reweighting._Weights(random.uniform(0.1, 1, n), random.uniform(0.1, 1, len(sizes)), np.ones(len(sizes)))
    triangle = reweighting._solve(rows, weights, 1.5, SCATTER)[0][2:, 2:]

    blocks = []
    for source, size in enumerate(sizes):
        at = slice(bounds[source], bounds[source + 1])
        shared = np.column_stack([error[at], error[at] * tilt[at]])
        own = (SCATTER * error[at]) ** 2 / weights.points[at] / min(5 / size, 1)
        blocks.append(shared @ shared.T * 1.5**2 / weights.sources[source] + np.diag(own))
    weighted = np.linalg.solve(block_diag(*blocks), equations[:, :5])
    precision = np.eye(5) + equations[:, :5].T @ weighted
    assert triangle[:, :5].T @ triangle[:, :5] == pytest.approx(precision, rel=1e-6, abs=1e-6)
    expected = np.linalg.solve(precision, weighted.T @ equations[:, 5])
    assert np.linalg.solve(triangle[:, :5], triangle[:, 5]) == pytest.approx(expected, rel=1e-6, abs=1e-8)

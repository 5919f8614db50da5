"""The compiled steps of Tofik's integration of Clapeyron's equation."""

import numpy as np

from thermobench._arrays import Array
from thermobench._compiled import compiled


@compiled(error_model="numpy")
def _rise(a: float, b: float, ln_p: float) -> float:
    p = np.exp(ln_p)
    return a / (1 + b * p) if p < np.inf else np.nan


@compiled(error_model="numpy")
def path(ln_p: float, a: Array, b: Array) -> Array:
    """ln P at every second node after the first. At a node, a step changes ln P by a / (1 + b P)."""
    found = np.empty(a.size // 2)
    for step in range(found.size):
        start, middle, end = 2 * step, 2 * step + 1, 2 * step + 2
        first = _rise(a[start], b[start], ln_p)
        second = _rise(a[middle], b[middle], ln_p + first / 2)
        third = _rise(a[middle], b[middle], ln_p + second / 2)
        ln_p += (first + 2 * second + 2 * third + _rise(a[end], b[end], ln_p + third)) / 6
        found[step] = ln_p
    return found

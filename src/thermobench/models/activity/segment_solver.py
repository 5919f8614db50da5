"""The compiled core of COSMO-SAC: the activity coefficients of the surface segments.

The loops are written out, because on arrays this small a call of BLAS or a new array costs more than the sums.
"""

import numpy as np

from thermobench._arrays import Array, Indices
from thermobench._compiled import compiled

_MEMORY = 8
_ACCELERATED_ROUNDS = 100
_LONGEST_JUMP, _NEAR = 3.0, 0.2
# Among this many states before it, each starts from the solution of the one that is nearest in composition.
_LOOK_BACK = 40


@compiled(inline="always")
def _dot(first: Array, row: int, second: Array) -> float:
    total = 0.0
    for i in range(second.size):
        total += first[row, i] * second[i]
    return total


@compiled(inline="always")
def _solve_symmetric(matrix: Array, size: int, values: Array, factor: Array) -> None:
    """Cholesky's method on the first `size` equations. The solution replaces `values`."""
    for i in range(size):
        for j in range(i + 1):
            rest = matrix[i, j] if j < i else matrix[i, i] * (1 + 1e-10) + 1e-60
            for k in range(j):
                rest -= factor[i, k] * factor[j, k]
            factor[i, j] = rest / factor[j, j] if j < i else np.sqrt(max(rest, 1e-60))
        for k in range(i):
            values[i] -= factor[i, k] * values[k]
        values[i] /= factor[i, i]
    for i in range(size - 1, -1, -1):
        for k in range(i + 1, size):
            values[i] -= factor[k, i] * values[k]
        values[i] /= factor[i, i]


@compiled(inline="always")
def _largest(values: Array, around: float) -> float:
    largest = 0.0
    for i in range(values.size):
        largest = max(largest, abs(values[i] - around))
    return largest


@compiled(inline="always")
def _to_half_steps(products: Array) -> None:
    """-ln(product) / 2 in place. Near the solution a quotient serves as well, and costs far less."""
    if _largest(products, 1.0) > _NEAR:
        for i in range(products.size):
            products[i] = -0.5 * np.log(products[i])
    else:
        for i in range(products.size):
            products[i] = (1 - products[i]) / (1 + products[i])


@compiled(inline="always")
def _move(gamma: Array, by: Array) -> None:
    """Times exp(by), or a quotient as in `_to_half_steps`."""
    if _largest(by, 0.0) > _NEAR:
        for i in range(by.size):
            gamma[i] *= np.exp(by[i])
    else:
        for i in range(by.size):
            gamma[i] *= (2 + by[i]) / (2 - by[i])


@compiled(inline="always")
def _solve_one(theta: Array, psi: Array, gamma: Array) -> None:
    """Gamma sum(theta Gamma psi) = 1, from the start in `gamma`: half steps in ln Gamma, with Anderson's
    acceleration."""
    size = gamma.size
    moves, changes = np.zeros((2, _MEMORY, size))
    gram, factor = np.zeros((2, _MEMORY, _MEMORY))
    weighted, step, change, last_step, jump = np.zeros((5, size))
    shares = np.zeros(_MEMORY)
    for turn in range(20_000):
        for i in range(size):
            weighted[i] = theta[i] * gamma[i]
        for i in range(size):
            step[i] = gamma[i] * _dot(psi, i, weighted)
        _to_half_steps(step)
        if _largest(step, 0.0) < 1e-12:
            return
        newest, known = (turn - 1) % _MEMORY, min(turn, _MEMORY)
        for i in range(size):
            change[i] = changes[newest, i] = step[i] - last_step[i]
            # From where the last step alone led to where this one does.
            moves[newest, i] = step[i] - jump[i]
            last_step[i], jump[i] = step[i], 0.0
        if 0 < turn < _ACCELERATED_ROUNDS:
            for row in range(known):
                gram[row, newest] = gram[newest, row] = _dot(changes, row, change)
                shares[row] = _dot(changes, row, step)
            _solve_symmetric(gram, known, shares, factor)
            for row in range(known):
                for i in range(size):
                    jump[i] += shares[row] * moves[row, i]
        shortened = _LONGEST_JUMP / max(_LONGEST_JUMP, _largest(jump, 0.0))
        for i in range(size):
            jump[i] *= shortened
            step[i] -= jump[i]
        _move(gamma, step)


@compiled(fastmath=False)
def _nearest_before(x: Array, state: int) -> int:
    nearest, least = state, np.inf
    for other in range(max(state - _LOOK_BACK, 0), state):
        distance = 0.0
        for i in range(x.shape[1]):
            distance += abs(x[other, i] - x[state, i])
        if distance <= least:
            nearest, least = other, distance
    return nearest


# Fast arithmetic must stay in this one function. One that it called would be optimised twice, and the process that
# compiled it would then give other last digits than those that load it.
@compiled(nogil=True, fastmath=True, error_model="numpy")
def segment_terms(x: Array, t: Array, areas: Array, energies_k: Array, contacts: Indices) -> Array:
    """For each state and component, the sum of area times ln Gamma in the mixture.

    Each state starts from an earlier one's solution, so they should come sorted by temperature.
    """
    psi, solutions, mixed = np.empty(contacts.shape), np.ones((len(t), areas.shape[1])), x @ areas
    for state in range(len(t)):
        if state == 0 or t[state] != t[state - 1]:
            factors = np.exp(-energies_k / t[state])
            for m in range(len(psi)):
                for n in range(len(psi)):
                    psi[m, n] = factors[contacts[m, n]]
        nearest = _nearest_before(x, state)
        for m in range(len(psi)):
            solutions[state, m] = solutions[nearest, m]
        _solve_one(mixed[state] / mixed[state].sum(), psi, solutions[state])
    return np.log(solutions) @ areas.T

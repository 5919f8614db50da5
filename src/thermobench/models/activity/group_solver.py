"""The compiled core of UNIFAC. A liquid-liquid split calls it hundreds of times, on a few states each."""

import numpy as np

from thermobench._arrays import Array
from thermobench._compiled import compiled


@compiled(nogil=True, error_model="numpy")
def _boltzmann(t: float, t0: float, energies: Array, psi: Array) -> None:
    for m in range(len(psi)):
        for k in range(len(psi)):
            energy = energies[0, m, k] + (t - t0) * (energies[1, m, k] + (t - t0) * energies[2, m, k])
            psi[m, k] = np.exp(-energy / t) if m != k else 1.0


@compiled(nogil=True, error_model="numpy")
def _pure_residual(areas: Array, psi: Array) -> float:
    """The sum of n_k ln Gamma_k in a pure liquid, where the residual's other two terms cancel."""
    result, total = 0.0, areas.sum()
    for k in range(len(psi)):
        if areas[k]:
            around = 0.0
            for m in range(len(psi)):
                around += areas[m] * psi[m, k]
            result -= areas[k] * np.log(around / total)
    return result


@compiled(nogil=True, error_model="numpy")
def pure_residuals(t: Array, t0: float, areas: Array, energies: Array) -> Array:
    result, psi = np.empty(len(t)), np.empty_like(energies[0])
    for state in range(len(t)):
        _boltzmann(t[state], t0, energies, psi)
        result[state] = _pure_residual(areas, psi)
    return result


@compiled(nogil=True, error_model="numpy")
def ln_gamma(x: Array, t: Array, t0: float, r: Array, exponent: float, areas: Array, energies: Array) -> Array:
    """`areas` is (components, main groups), as subgroups of one main group differ only in their area."""
    size, groups = areas.shape
    result, psi, q, powered = np.empty_like(x), np.empty((groups, groups)), np.empty(size), r**exponent
    for i in range(size):
        q[i] = areas[i].sum()
    theta, around, pure = np.empty(groups), np.empty(groups), np.empty(size)
    for state in range(len(t)):
        if state == 0 or t[state] != t[state - 1]:
            _boltzmann(t[state], t0, energies, psi)
            for i in range(size):
                pure[i] = _pure_residual(areas[i], psi)
        mean_r = mean_q = mean_powered = 0.0
        theta[:], around[:] = 0.0, 0.0
        for i in range(size):
            mean_r += x[state, i] * r[i]
            mean_q += x[state, i] * q[i]
            mean_powered += x[state, i] * powered[i]
            for m in range(groups):
                theta[m] += x[state, i] * areas[i, m]
        for i in range(size):
            volume, shape = powered[i] / mean_powered, r[i] / q[i] * mean_q / mean_r
            result[state, i] = 1 - volume + np.log(volume) - 5 * q[i] * (1 - shape + np.log(shape)) - pure[i]
        for m in range(groups):
            for k in range(groups):
                around[k] += theta[m] * psi[m, k]
        for k in range(groups):
            term = 1 - np.log(around[k] / mean_q)
            for m in range(groups):
                term -= theta[m] * psi[k, m] / around[m]
            for i in range(size):
                result[state, i] += areas[i, k] * term
    return result

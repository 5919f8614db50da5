"""Curves of vapor pressure in the forms that tables print, and what follows from any such curve."""

from dataclasses import dataclass

import numpy as np

from thermobench._arrays import Array, Mask, Values
from thermobench.models.vapor_pressure.antoine import antoine

WAGNER_POWERS = (1.0, 1.5, 2.5, 5.0)
_NODES = 7


def wagner_terms(t: Values, tc: Values, powers: tuple[float, ...] = WAGNER_POWERS) -> Array:
    """What each coefficient multiplies in ln(P/Pa); the first coefficient is ln(Pc/Pa)."""
    t = np.asarray(t, dtype=float)
    x = np.where(t <= tc, 1 - t / tc, np.nan)
    terms = x[..., None] ** (0.0, *powers) * (tc / t)[..., None]
    terms[..., 0] = 1.0
    return terms


def dippr_terms(t: Values, power: float = 2.0) -> Array:
    t = np.asarray(t, dtype=float)
    return np.stack([np.ones_like(t), 1 / t, np.log(t), t**power], axis=-1)


def nodes_between(low: Values, high: Values) -> Array:
    """The temperatures that stand for a published curve: evenly spaced in 1/T, and so nearly in ln P."""
    t = 1 / np.linspace(1 / low, 1 / high, _NODES, axis=-1)
    t[..., 0], t[..., -1] = low, high
    return t


@dataclass(frozen=True)
class Curve:
    """`form` is "antoine", "wagner" or "dippr-101", with the coefficients of its table."""

    form: str
    coefficients: tuple[float, ...]
    t_min: float
    t_max: float
    tc: float | None = None

    def __call__(self, t: Values) -> Values:
        if self.form == "antoine":
            return antoine(np.where(t > -self.coefficients[2], t, np.nan), *self.coefficients)
        design = wagner_terms(t, self.tc) if self.form == "wagner" else dippr_terms(t, self.coefficients[4])
        return np.exp(design @ np.array(self.coefficients[: design.shape[-1]]))

    def covers(self, t: Values) -> Mask:
        return (t >= self.t_min) & (t <= self.t_max)


def log_slope(pressure: Values, t: Values) -> Values:
    """d ln P / d(1/T) of any function of temperature, by a central difference."""
    step = 1e-4 * t
    return -t * t * np.log(pressure(t + step) / pressure(t - step)) / (2 * step)


def boiling_temperature(pressure: Values, p: Values, low: float, high: float) -> Array:
    """Where a function of temperature first reaches each pressure between `low` and `high`; NaN if it does not."""
    from scipy.optimize.elementwise import find_root  # Takes a third of a second to import.

    p = np.atleast_1d(np.asarray(p, dtype=float))
    grid = np.linspace(low, high, 1000)
    with np.errstate(all="ignore"):
        values = pressure(grid)
        crossing = (values[:-1] <= p[:, None]) & (values[1:] >= p[:, None])
        first = crossing.argmax(axis=1)
        root = find_root(lambda t, target: np.log(pressure(t) / target), (grid[first], grid[first + 1]), args=(p,))
    return np.where(crossing.any(axis=1), root.x, np.nan)

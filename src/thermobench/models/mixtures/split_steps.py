"""The compiled steps of the liquid-liquid iterations, where NumPy's overhead on tiny arrays would dominate."""

import numpy as np

from thermobench._arrays import Array, Indices, Mask
from thermobench._compiled import compiled

FLOOR = 1e-30
# A leap moves a fraction by about this much, and is at most so many steps long.
_LEAP, _LONGEST_LEAP = 0.005, 30.0


@compiled(error_model="numpy")
def _rachford_rice(z: Array, k: Array) -> float:
    """The second phase's share, which may leave 0 to 1 while the iteration is under way."""
    largest = smallest = 1.0
    for i in range(z.size):
        if z[i] > 0:
            largest, smallest = max(largest, k[i]), min(smallest, k[i])
    if not smallest < 1 < largest:
        return np.nan
    low, high, share = 1 / (1 - largest), 1 / (1 - smallest), 0.5
    for _ in range(100):
        value = slope = 0.0
        for i in range(z.size):
            if z[i] > 0:
                ratio = (k[i] - 1) / (1 + share * (k[i] - 1))
                value, slope = value + z[i] * ratio, slope + z[i] * ratio * ratio
        low, high = (share, high) if value > 0 else (low, share)
        previous, share = share, share + value / slope
        share = share if low <= share <= high else (low + high) / 2
        if not abs(share - previous) > 1e-14:
            break
    return share


@compiled(error_model="numpy")
def phases(z: Array, ln_k: Array) -> tuple[Array, Array]:
    """Each feed's two liquids, one under the other so that they share the work on T, and the second's share of the
    moles."""
    both, shares, k = np.empty((2 * len(z), z.shape[1])), np.empty(len(z)), np.exp(ln_k)
    for state in range(len(z)):
        shares[state] = _rachford_rice(z[state], k[state])
        first, second = both[2 * state], both[2 * state + 1]
        for i in range(z.shape[1]):
            first[i] = z[state, i] / (1 + shares[state] * (k[state, i] - 1))
            second[i] = first[i] * k[state, i]
        first /= first.sum()
        second /= second.sum()
    return both, shares


@compiled(error_model="numpy")
def substitution_step(ln_gamma: Array, ln_k: Array, last: Array, boldness: float) -> Array:
    """Move `ln_k` and record the move in `last`; return its size. With boldness, leap along the slowest direction."""
    sizes = np.zeros(len(ln_k))
    for state in range(len(ln_k)):
        along = before = largest = 0.0
        for i in range(ln_k.shape[1]):
            step = ln_gamma[2 * state, i] - ln_gamma[2 * state + 1, i] - ln_k[state, i]
            along, before = along + step * last[state, i], before + last[state, i] ** 2
            sizes[state], largest = np.maximum(sizes[state], abs(step)), max(largest, abs(ln_k[state, i]))
            last[state, i] = step
        bold = boldness and along < before and sizes[state] >= 1e-9
        leap = min(1 / (1 - along / before), 1 + boldness * largest / sizes[state]) if bold else 1.0
        for i in range(ln_k.shape[1]):
            ln_k[state, i] += leap * last[state, i]
    return sizes


@compiled(error_model="numpy")
def _is_falling_into(known: Array, trial: Array, heights: Array, distance: float) -> bool:
    """Near a liquid on the tangent plane, the distance is a parabola: half of what its slope would give."""
    slope = 0.0
    for i in range(known.size):
        slope += (trial[i] - known[i]) * heights[i]
    return -1e-12 < distance < 1e-12 or (0 < distance < 0.01 and abs(2 * distance - slope) < 0.2 * slope)


@compiled(error_model="numpy")
def _leap(trial: Array, before: Array) -> None:
    """Take the step from `before` several times over."""
    size = 0.0
    for i in range(trial.size):
        size = max(size, abs(trial[i] - before[i]))
    for i in range(trial.size):
        trial[i] *= min(max(trial[i] / max(before[i], FLOOR), 0.5), 2.0) ** min(_LEAP / size, _LONGEST_LEAP)
    trial /= trial.sum()


@compiled(error_model="numpy")
def stability_step(
    ln_gamma: Array,
    trial: Array,
    last: Array,
    feed: Indices,
    known: Array,
    plane: Array,
    found: Array,
    lowest: Array,
    leaps: bool,
) -> Mask:
    """Keep each feed's lowest trial liquid, move the trials on, and say which are worth another step.

    `known` holds each feed's liquids that are on the plane already.
    """
    size = trial.shape[1]
    going, following, heights, before = np.zeros(len(feed), np.bool_), np.empty(size), np.empty(size), np.empty(size)
    for row, own in enumerate(feed):
        distance = 0.0
        for i in range(size):
            heights[i] = np.log(max(trial[row, i], FLOOR)) + ln_gamma[row, i] - plane[own, i]
            distance += trial[row, i] * heights[i]
            following[i] = np.exp(plane[own, i] - ln_gamma[row, i])
        if distance < lowest[own]:
            lowest[own] = distance
            for i in range(size):
                found[own, i] = trial[row, i]
        is_trivial = False
        for liquid in known[own]:
            is_trivial |= _is_falling_into(liquid, trial[row], heights, distance)
        # A step that made things worse overshot, as happens in strongly solvating mixtures.
        pace, total = 0.5 if distance > last[row] else 1.0, following.sum()
        is_first, last[row] = last[row] == np.inf, distance
        for i in range(size):
            step = pace * (following[i] / total - trial[row, i])
            before[i] = trial[row, i]
            trial[row, i] += step
            going[row] |= is_first or (not is_trivial and abs(step) > max(1e-6, 0.002 * distance))
        if leaps:
            _leap(trial[row], before)
    return going


@compiled()
def keep_going(going: Mask, lowest: Array, margin: float, feed: Indices, trial: Array, last: Array, t: Array) -> int:
    """Move to the front the searches that go on and whose feeds are not below the margin. Returns their number."""
    left = 0
    for row in range(going.size):
        if going[row] and lowest[feed[row]] >= margin:
            feed[left], last[left], t[left] = feed[row], last[row], t[row]
            for i in range(trial.shape[1]):
                trial[left, i] = trial[row, i]
            left += 1
    return left

"""Whether a block's temperatures and pressures can be points of a vapor-pressure curve at all."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from thermobench.ingest.reading import Row

SERIES = ("compound_id", "source_id", "dataset", "phase")
# Over this many kelvins, every vapor pressure changes by more than that share.
_SPAN_K, _CONSTANT = 5.0, 0.02


def _rises(points: list[tuple[float, float]]) -> bool:
    """Repeated measurements may scatter, but a second variable would make them differ more."""
    steps = pairwise(sorted(points))
    steady = all(high[1] > low[1] if high[0] - low[0] > 1 else abs(high[1] / low[1] - 1) < 0.1 for low, high in steps)
    return steady and max(points)[0] - min(points)[0] > 1


def why_unsaturated(t: Sequence[float], p: Sequence[float], beside: str, unknown: str) -> str | None:
    """Of one series. `beside` and `unknown` are causes for suspicion."""
    if max(t) - min(t) > _SPAN_K and max(p) < (1 + _CONSTANT) * min(p):
        return f"the pressure stays at {p[0]:g} Pa over {max(t) - min(t):.0f} K"
    if beside and not _rises(list(zip(t, p, strict=True))):
        return f"{beside} is of another property, and the pressure does not follow the temperature"
    if not unknown or len(t) < 3:
        return None
    at_each = defaultdict(set)
    for temperature, pressure in zip(t, p, strict=True):
        at_each[temperature].add(pressure)
    if all(max(found) > (1 + _CONSTANT) * min(found) for found in at_each.values()):
        return f"each temperature has several pressures, which may depend on the column {unknown!r}"
    return None


def unsaturated(rows: list[Row], beside: str, unknown: str) -> Iterator[tuple[Row, str]]:
    """The rows of each series that cannot be, with the reason."""
    series = defaultdict(list)
    for row in rows:
        if row["pressure_pa"] > 0:
            series[tuple(map(row.get, SERIES))].append(row)
    for members in series.values():
        t, p = ([row[name] for row in members] for name in ("temperature_k", "pressure_pa"))
        if doubt := why_unsaturated(t, p, beside, unknown):
            yield from ((row, doubt) for row in members)

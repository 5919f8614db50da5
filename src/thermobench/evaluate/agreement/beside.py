"""Measured values beside ours, and how far apart they may be."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from thermobench._arrays import Array, Indices, Values
from thermobench.chemistry.compound import Compound
from thermobench.models.base import Substance
from thermobench.properties.evidence import Defaults
from thermobench.properties.liquid import Curves

# A sound value lies within three standard deviations: this many times a 95 % band.
BANDS_TOLERATED = 1.5
# The kind of flag, and its message.
Cause = tuple[str, str]


class Known(Protocol):
    """All that an answer rests on."""

    @property
    def defaults(self) -> Defaults: ...

    def substances(self, compounds: Sequence[Compound], with_profiles: bool = False) -> list[Substance]: ...

    def liquids(self, substances: Sequence[Substance]) -> list[Curves]: ...


@dataclass(frozen=True)
class Beside:
    """An entry for each row of one subject. `value` is NaN where a row has none, and `ours` where we have none."""

    what: str
    unit: str
    value: Array
    ours: Values
    # The half-width of the 95 % band: in ln(value) for a ratio, and otherwise in the unit.
    band: Values
    is_ratio: bool = True
    # What a sound value may be off by, if that is more than the band allows.
    tolerance: Values = 0.0
    # Whether the rows of one source stand or fall together.
    is_series: bool = True
    # Why these rows are off, if this kind of value has causes of its own.
    diagnose: Callable[[Indices], Cause] | None = None
    # Whether they are known to be off, however near they lie.
    is_wrong: bool = False

    @cached_property
    def deviations(self) -> Array:
        with np.errstate(all="ignore"):
            return np.log(self.value / self.ours) if self.is_ratio else self.value - self.ours

    @cached_property
    def tolerances(self) -> Array:
        return np.broadcast_to(np.maximum(BANDS_TOLERATED * self.band, self.tolerance), self.value.shape)

    @cached_property
    def misses(self) -> Array:
        """Above one, a value disagrees. It is NaN where none is compared."""
        return np.abs(self.deviations) / self.tolerances + (np.inf if self.is_wrong else 0.0)

    def strays(self, at: Indices) -> Indices:
        """Those of a series' points that disagree with us, and by as much with the rest of it."""
        apart = np.abs(self.deviations[at] - np.median(self.deviations[at]))
        return at[(self.misses[at] > 1) & (apart > self.tolerances[at])]

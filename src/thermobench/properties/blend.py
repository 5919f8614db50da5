"""The one place that decides what we answer for a blend: its excess Gibbs energy, and each answer's error."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from thermobench._arrays import Array
from thermobench._errors import DomainError, InputError
from thermobench._units import R
from thermobench.models.activity.consensus import MEMBERS
from thermobench.models.activity.miscibility import stabilities
from thermobench.models.base import Model, Substance
from thermobench.models.flash_point import liaw
from thermobench.models.flash_point.entries import LIQUIDS, PENG_ROBINSON, fuel_of
from thermobench.models.flash_point.pure import PURE_FLASH_ERROR_K, pure_flash_point
from thermobench.models.mixtures import vapor_liquid
from thermobench.models.mixtures.liquid_liquid import Split, split_liquid
from thermobench.models.mixtures.saturation import saturation
from thermobench.models.mixtures.vapor import pressures
from thermobench.models.mixtures.vapor_liquid import Saturated, System
from thermobench.models.solids.freezing import FreezingPoints, freezing_points, solids_of
from thermobench.properties.choice import Choice, choose
from thermobench.properties.doubt import Doubts
from thermobench.properties.evidence import Defaults
from thermobench.properties.fractions import contrasts
from thermobench.properties.volatility import curve_covariance

VAPORS = ("dimers", "ideal")
# From a curve's 95 % band to the 90 % of the other errors.
_SIGMA_TO_ERROR = 1.645
_BAND_TO_ERROR = _SIGMA_TO_ERROR / 1.96
# A paper's freezing points scatter by this much, in K, as those of its pure compounds do.
_FREEZING_SCATTER_K = 1.0
# A curve's errors at two temperatures cancel in Le Chatelier's rule, unless these are so far apart.
_INDEPENDENT_K = 100.0


@dataclass(frozen=True)
class Blend:
    """Compositions are (states, components) mole fractions. An error is one that nine answers in ten stay within."""

    components: Sequence[Substance]
    defaults: Defaults
    model: str | None = None
    vapor: str | None = None
    # A named model to take in place of the compounds' curves.
    vapor_pressure: Model | None = None

    def __post_init__(self) -> None:
        if self.vapor not in (None, *VAPORS):
            raise InputError(f"the vapor must be {' or '.join(VAPORS)}")

    @cached_property
    def choice(self) -> Choice:
        if self.model == PENG_ROBINSON:
            ideal = choose(self.components, self.defaults, "ideal")
            return replace(ideal, model=self.model, liquid=LIQUIDS[self.model](self.components))
        found = choose(self.components, self.defaults, self.model, self.vapor == "ideal")
        return replace(found, liquid=replace(found.liquid, ideal_vapor=self.vapor == "ideal")) if self.vapor else found

    def system(self) -> System:
        liquid = self.choice.liquid
        saturations = [saturation(one, self.vapor_pressure, liquid.ideal_vapor) for one in self.components]
        return System(liquid.ln_gamma, saturations, liquid.can_split)

    def fuel(self) -> liaw.Fuel:
        return fuel_of(self.components, self.choice.liquid, self.vapor_pressure)

    def liquids(self, x: Array, t: Array) -> Split:
        liquid = self.choice.liquid
        return split_liquid(liquid.ln_gamma, x, t).richer_first() if liquid.can_split else Split.none(x)

    def excess_enthalpy(self, x: Array, t: Array) -> Array:
        return vapor_liquid.excess_enthalpy(self.choice.liquid.ln_gamma, x, t)

    def doubts(self, x: Array, t: Array) -> Doubts:
        return Doubts([one.compound for one in self.components], self.choice, self.defaults, x, t)

    def rivals(self) -> dict[str, "Blend"]:
        """The same blend by each member of the consensus that covers it. The user's own parameters have none."""
        found = {}
        for name in () if self.choice.is_users_own else MEMBERS:
            with suppress(DomainError):
                rival = replace(self, model=name)
                found[rival.choice.model] = rival
        return found

    def volatility_errors(self, system: System, x: Array, t: Array) -> Array:
        """In ln of each component's partial pressure."""
        return np.hypot(self.choice.ln_gamma_error(x, t), _curve_errors(system, t))

    def _activity_errors(self, liquids: Split, t: Array) -> Array:
        """In ln. Two liquids share each activity, and it is best known from the one that is rich in the component."""
        errors = self.choice.ln_gamma_error(liquids.first, t)
        return np.minimum(errors, self.choice.ln_gamma_error(liquids.second, t)) if liquids.splits.any() else errors

    def pressure_error(self, system: System, found: Saturated) -> Array:
        """In ln P: from the activities, which err together, and from the curves with what they have in common."""
        covariance, at = _curve_covariance(system, found.t), np.arange(found.y.shape[1])
        covariance[:, at, at] = _curve_errors(system, found.t) ** 2
        curves = np.einsum("si,sij,sj->s", found.y, covariance, found.y)
        return np.sqrt((found.y * self._activity_errors(found.liquids, found.t)).sum(axis=1) ** 2 + curves)

    def vapor_errors(self, system: System, found: Saturated) -> Array:
        """In the logit of each fraction. It follows from a ratio of volatilities, so shared errors cancel."""
        covariance, at = _curve_covariance(system, found.t), np.arange(found.y.shape[1])
        covariance[:, at, at] += self._activity_errors(found.liquids, found.t) ** 2
        contrast = contrasts(found.y)
        return np.sqrt(((contrast @ covariance) * contrast).sum(axis=2))

    def solubility_errors(self, x: Array, t: Array) -> Array:
        """In the logit of each fraction of a saturated liquid. They grow where an activity hardly changes with it."""
        errors = self.choice.ln_gamma_error(x, t) / stabilities(self.choice.liquid.ln_gamma, x, t)
        return np.sqrt(np.einsum("sij,sj->si", contrasts(x) ** 2, errors**2))

    def freezing_points(self, x: Array) -> FreezingPoints:
        return freezing_points(self.choice.liquid, solids_of(self.components), x)

    def freezing_point_error(self, found: FreezingPoints) -> Array:
        """In K: from the activity and from the melting of the solid that appears."""
        solids, own = solids_of(self.components), (np.arange(len(found.t)), found.solid)
        with np.errstate(all="ignore"):
            of_solid = np.column_stack([solid.ln_ratio_error(found.t) for solid in solids])[own]
            slopes = np.column_stack([solid.fusion_enthalpy(found.t) for solid in solids])[own] / (R * found.t**2)
            in_ln = np.hypot(self._activity_errors(found.liquids, found.t)[own], _SIGMA_TO_ERROR * of_solid)
        return np.hypot(in_ln / slopes, _SIGMA_TO_ERROR * _FREEZING_SCATTER_K)

    def fuel_errors(self, fuel: liaw.Fuel, x: Array, t: Array) -> Array:
        """In ln of each component's part of Le Chatelier's sum: from its gamma, its own flash point and its curve."""
        own = np.nan_to_num(fuel.flash_points, nan=300.0)
        pure_errors = np.array([PURE_FLASH_ERROR_K[pure_flash_point(one).origin] for one in self.components])
        pure = np.nan_to_num(pure_errors * np.diag(ln_pressure_slopes(fuel.system, own)))
        curves = _curve_errors(fuel.system, t) * np.minimum(np.abs(t[:, None] - own) / _INDEPENDENT_K, 1)
        return np.sqrt(self.choice.ln_gamma_error(x, t) ** 2 + pure**2 + curves**2)

    def flash_point_error(self, fuel: liaw.Fuel, x: Array, found: liaw.FlashPoints) -> Array:
        """In K. The flash points of like compounds often come from one method, so their errors are added whole."""
        errors, slopes = self.fuel_errors(fuel, x, found.t), ln_pressure_slopes(fuel.system, found.t)
        return np.nansum(found.shares * errors, axis=1) / np.nansum(found.shares * slopes, axis=1)


def _curve_covariance(system: System, t: Array) -> Array:
    return _BAND_TO_ERROR**2 * curve_covariance([one.curve for one in system.saturations], t)


def _curve_errors(system: System, t: Array) -> Array:
    return _BAND_TO_ERROR * np.column_stack([one.band(t) for one in system.saturations])


def ln_pressure_slopes(system: System, t: Array) -> Array:
    """d ln Psat / dT of each component."""
    step = 0.01
    return np.log(pressures(system.saturations, t) / pressures(system.saturations, t - step)) / step

"""thermobench: a curated database of thermophysical measurements, and every estimation model scored against it.

The names in `__all__` are the whole public interface (docs/python.md). Every submodule is private
and may change in any release.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from thermobench._errors import CompoundError, DomainError, InputError, StoreError, ThermobenchError

# Loaded on first use, so that a query never waits for RDKit or pandera.
_MODULES = {
    "database": ("diff", "history", "refresh", "sql", "train", "write_report"),
    "health": ("status",),
    "comparison": ("compare", "export_points", "score_model"),
    "literature": ("literature",),
    "study": ("study",),
    "checking": ("check",),
    "inspection": ("explain", "identify", "list_models"),
    "exporting": ("export", "export_references"),
    "curve_export": ("export_curves",),
    "pair_export": ("export_pairs",),
    "objects": ("Fluid", "Mixture", "fluid", "mixture"),
    "results": ("in_units",),
    "vapor_pressure": ("predict_boiling_point", "predict_vapor_pressure"),
    "correlations": ("fit_vapor_pressure",),
    "volatility": ("predict_relative_volatility",),
    "pure": ("predict_constants", "predict_liquid_volume", "predict_second_virial", "predict_vaporization_enthalpy"),
    "mixtures": ("predict_activity", "predict_excess_enthalpy", "predict_infinite_dilution", "predict_liquid_split"),
    "azeotropes": ("predict_azeotrope",),
    "equilibria": ("predict_bubble_point", "predict_dew_point", "predict_flash"),
    "solids": ("predict_freezing_point", "predict_melting_point", "predict_sublimation_pressure"),
    "liquids": ("predict_liquid_property",),
    "fuel": ("predict_fuel",),
    "compound_export": ("export_compounds",),
    "sigma": ("compute_sigma",),
    "flash_point": ("predict_flash_limit", "predict_flash_point"),
    "regression": ("fit_binary",),
}
__all__ = [
    "CompoundError",
    "DomainError",
    "Fluid",
    "InputError",
    "Mixture",
    "StoreError",
    "ThermobenchError",
    "check",
    "compare",
    "compute_sigma",
    "diff",
    "explain",
    "export",
    "export_compounds",
    "export_curves",
    "export_pairs",
    "export_points",
    "export_references",
    "fit_binary",
    "fit_vapor_pressure",
    "fluid",
    "history",
    "identify",
    "in_units",
    "list_models",
    "literature",
    "mixture",
    "predict_activity",
    "predict_azeotrope",
    "predict_boiling_point",
    "predict_bubble_point",
    "predict_constants",
    "predict_dew_point",
    "predict_excess_enthalpy",
    "predict_flash",
    "predict_flash_limit",
    "predict_flash_point",
    "predict_freezing_point",
    "predict_fuel",
    "predict_infinite_dilution",
    "predict_liquid_property",
    "predict_liquid_split",
    "predict_liquid_volume",
    "predict_melting_point",
    "predict_relative_volatility",
    "predict_second_virial",
    "predict_sublimation_pressure",
    "predict_vapor_pressure",
    "predict_vaporization_enthalpy",
    "refresh",
    "score_model",
    "sql",
    "status",
    "study",
    "train",
    "write_report",
]

if TYPE_CHECKING:
    from thermobench._api.azeotropes import predict_azeotrope
    from thermobench._api.checking import check
    from thermobench._api.comparison import compare, export_points, score_model
    from thermobench._api.compound_export import export_compounds
    from thermobench._api.correlations import fit_vapor_pressure
    from thermobench._api.curve_export import export_curves
    from thermobench._api.database import diff, history, refresh, sql, train, write_report
    from thermobench._api.equilibria import predict_bubble_point, predict_dew_point, predict_flash
    from thermobench._api.exporting import export, export_references
    from thermobench._api.flash_point import predict_flash_limit, predict_flash_point
    from thermobench._api.fuel import predict_fuel
    from thermobench._api.health import status
    from thermobench._api.inspection import explain, identify, list_models
    from thermobench._api.liquids import predict_liquid_property
    from thermobench._api.literature import literature
    from thermobench._api.mixtures import (
        predict_activity,
        predict_excess_enthalpy,
        predict_infinite_dilution,
        predict_liquid_split,
    )
    from thermobench._api.objects import Fluid, Mixture, fluid, mixture
    from thermobench._api.pair_export import export_pairs
    from thermobench._api.pure import (
        predict_constants,
        predict_liquid_volume,
        predict_second_virial,
        predict_vaporization_enthalpy,
    )
    from thermobench._api.regression import fit_binary
    from thermobench._api.results import in_units
    from thermobench._api.sigma import compute_sigma
    from thermobench._api.solids import predict_freezing_point, predict_melting_point, predict_sublimation_pressure
    from thermobench._api.study import study
    from thermobench._api.vapor_pressure import predict_boiling_point, predict_vapor_pressure
    from thermobench._api.volatility import predict_relative_volatility
else:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                globals()[name] = getattr(_import_module(f"thermobench._api.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'thermobench' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)

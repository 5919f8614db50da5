"""Score the methods for the enthalpy of vaporization."""

from collections.abc import Iterator, Mapping

import pandas as pd

from thermobench.evaluate import leagues
from thermobench.evaluate.predictions import MEASURED, Evaluator, Group, Needs, Outcome, Substances, as_points
from thermobench.models.registry import models_of
from thermobench.properties.knowledge import Knowledge

_NAME = "vaporization_enthalpy"


def _points(tables: Mapping[str, pd.DataFrame], knowledge: Knowledge) -> pd.DataFrame:
    liquid = tables[_NAME].query("phase == 'liquid' and status in ('accepted', 'not_refined')")
    points = as_points(liquid, knowledge, _NAME, liquid["origin"], liquid[f"{_NAME}_j_mol"])
    measured = points[points["basis"] == MEASURED]
    # With all that is known of a compound, a method has its vapor-pressure curve too.
    parts = [points.drop(measured.index), measured.assign(league=leagues.CURVE)]
    return pd.concat([*parts, *leagues.in_leagues(measured, knowledge)], ignore_index=True)


def _predict(group: Group, substances: Substances) -> Iterator[Outcome]:
    substance, basis = substances[group["subject_id"][0]], group["basis"][0]
    if basis in leagues.BASES.values():
        substance = leagues.as_told(substance, group["league"][0])
    for model in (model for model in models_of(_NAME) if leagues.runs_in(model, basis)):
        # Measured enthalpies are among the evidence of the curve.
        fed = "curve" in model.inputs and substance.curve is not None and substance.curve.n_enthalpies > 0
        yield model.name, model.estimate(substance, group["temperature_k"]), fed


EVALUATOR = Evaluator(
    _NAME, (_NAME,), (_NAME,), _points, _predict, lambda *_: Needs(curve=True), cost=15, points_of_a_row=3
)

"""Points below the melting point whose phase is not stated: are they over the supercooled liquid, or over the solid?"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from thermobench._arrays import Array, Mask
from thermobench._frames import Columns
from thermobench.curate.curves.evaluation import WRONG, Evaluation, Verdict
from thermobench.curate.curves.sources import Source
from thermobench.models.vapor_pressure.liquid_curve import LiquidCurve

# The two curves must be this many times a point's error apart for it to tell.
_APART = 3.0


def _can_tell(ratio: Array, error: Array) -> Mask:
    return -ratio > _APART * error


def over_the_solid(t: Array, ln_p: Array, error: Array, ratio: Array, liquid: LiquidCurve) -> Mask:
    """Those of a series' points that fit the solid's curve, which lies lower by `ratio`, and miss the liquid's."""
    if not (at := _can_tell(ratio, error)).any():
        return at
    from_liquid, band = ln_p[at] - liquid.ln_p_continued(t[at]), np.interp(t[at], liquid.band[0], liquid.own_band)
    misses_liquid = np.median(-from_liquid / np.hypot(band, 2 * error[at])) > 1
    return at & misses_liquid & (np.median(np.abs(from_liquid - ratio[at])) < np.median(np.abs(from_liquid)) / 2)


def judged_by_phase(
    sources: list[Source], columns: Columns, evaluate: Callable[[list[Source]], Evaluation]
) -> Evaluation:
    """A source's such points are rejected if they fit the solid's curve and not the liquid's, made without them."""
    ratios = [np.where(source.pinned, np.nan, columns["solid_ratio"][source.rows]) for source in sources]
    doubted = [_can_tell(ratio, one.error) for one, ratio in zip(sources, ratios, strict=True)]
    if not any(map(np.any, doubted)):
        return evaluate(sources)
    sure = [one.select(~at) if at.any() else one for one, at in zip(sources, doubted, strict=True) if not at.all()]
    liquid, kept, rejected = evaluate(sure).curve, [], []
    for source, ratio in zip(sources, ratios, strict=True):
        if liquid and (at := over_the_solid(source.t, source.ln_p, source.error, ratio, liquid)).any():
            part = replace(source.select(at), is_over_the_solid=True)
            rejected.append(Verdict(part, WRONG, np.zeros(part.t.size, bool)))
            kept += [] if at.all() else [source.select(~at)]
        else:
            kept.append(source)
    found = evaluate(kept)
    return replace(found, verdicts=found.verdicts + rejected)

"""From the evidence of thousands of compounds to the model's file."""

from collections.abc import Callable, Iterator, Mapping

import numpy as np
import pandas as pd

from thermobench._arrays import Array, Indices
from thermobench.chemistry.compound import SKELETON
from thermobench.chemistry.descriptors import Features
from thermobench.curate.curves.consensus import voters
from thermobench.curate.curves.evidence import STRUCTURE
from thermobench.curate.curves.sources import by_compound, sources_of
from thermobench.curate.training.course import Course, fold_of
from thermobench.curate.training.solving import Solution, chunks
from thermobench.curate.training.tuning import Variables, tune
from thermobench.models.structure.kernel import OUTPUTS, Settings
from thermobench.models.structure.line import Prior
from thermobench.models.structure.trained import HeldOut, Process, as_prior, to_bytes
from thermobench.models.vapor_pressure.wagner_belief import BAND_FACTOR

FOLDS = 10
# The slack is set anew before each round of tuning.
_TUNING_STEPS = (150, 450, 800)
# Molecules that are checked at least this well set the width of the bands.
_WELL_CHECKED = 1 / 3
_BAND_SHARE = 0.95


def is_tuned_on(inchikey: str) -> bool:
    """Half of the skeletons with measured points are kept from the tuning, to show that it favors none."""
    return fold_of(inchikey, 2) == 0


def _tuned(course: Course, measured: set[str]) -> tuple[Course, Settings]:
    kept_out = {key[:SKELETON] for key in measured if not is_tuned_on(key)}
    chosen = np.flatnonzero([key[:SKELETON] not in kept_out for key in course.keys])
    variables = Variables.first_guess(course.molecules)
    for steps in _TUNING_STEPS:
        course = course.with_local_slack(variables.settings())
        part = course.part(chosen)
        variables = tune(variables, part.molecules, part.seen, part.values, steps)
    return course, variables.settings()


def _each(course: Course, process: Process) -> Iterator[tuple[int, Array, Indices]]:
    """Each molecule, its terms with all of them, and those that share its skeleton."""
    skeletons = np.array([key[:SKELETON] for key in course.keys])
    for chunk in chunks(len(course.keys)):
        terms = process.terms(course.molecules[chunk])
        for at, own in zip(chunk, terms.transpose(1, 0, 2), strict=True):
            yield at, own, np.flatnonzero(skeletons == skeletons[at])


def _held_out_means(course: Course, solution: Solution) -> tuple[Array, Array]:
    """With only its own skeleton left out, and with a tenth of all."""
    process = Process(solution.settings, course.molecules, course.seen)
    folds = np.array([fold_of(key, FOLDS) for key in course.keys])
    weights = [solution.weights_without(np.flatnonzero(folds == fold)) for fold in range(FOLDS)]
    alone, in_folds = course.molecules.baseline, course.molecules.baseline
    for at, terms, skeleton in _each(course, process):
        alone[at] += process.mean(terms, solution.weights_without(skeleton))
        in_folds[at] += process.mean(terms, weights[folds[at]])
    return alone, in_folds


def _held_out_covariances(course: Course, settings: Settings) -> Array:
    process = Process(settings, course.molecules, course.seen)
    return np.array(
        [process.covariance(course.molecules[[at]], terms, skeleton) for at, terms, skeleton in _each(course, process)]
    )


def _scales(course: Course, means: Array, covariances: Array) -> Array:
    """For the line and for Pc: what makes the band hold 95 % of the well-checked molecules, each left out."""
    seen = course.seen
    misses = course.values - (seen.design * (means - course.molecules.baseline)[seen.molecule]).sum(axis=1)
    variances = np.einsum("pa,pab,pb->p", seen.design, covariances[seen.molecule], seen.design)
    of_pc = seen.design[:, -1] != 0
    # A molecule's last row of the line is its best-measured direction.
    best = ~of_pc & np.append((np.diff(seen.molecule) != 0) | of_pc[1:], True)
    trials, found = np.geomspace(0.2, 5, 200), []
    for rows in (best & (seen.unchecked[seen.molecule] <= _WELL_CHECKED), of_pc):
        inside = np.abs(misses[rows]) <= BAND_FACTOR * np.sqrt(trials[:, None] ** 2 * variances[rows] + 1)
        found.append(trials[np.argmax(inside.mean(axis=1) >= _BAND_SHARE)] if rows.any() else 1.0)
    return np.repeat(found, [OUTPUTS - 1, 1])


def _priors(course: Course, means: Array, covariances: Array) -> dict[str, Prior]:
    scales = _scales(course, means, covariances)
    return dict(zip(course.keys, map(as_prior, means, covariances * np.outer(scales, scales)), strict=True))


def train(
    evidence: pd.DataFrame,
    features: Mapping[str, Features],
    say: Callable[[str], None],
    settings: Settings | None = None,
) -> bytes:
    """No earlier model takes part: a first one, trained on everything, shows which sources are wrong."""
    columns, groups = by_compound(evidence[evidence["kind"] != STRUCTURE])
    sources = {key: voters(sources_of(columns, rows)) for key, rows in groups.items() if key in features}
    features = {key: features[key] for key in sources}
    course = Course.of(sources, features, {})
    if settings is None:
        say(f"Tune on {len(course.keys):,} molecules")
        course, settings = _tuned(
            course, set(evidence.loc[evidence["kind"].isin(["paper", "smoothed"]), "compound_id"])
        )
    course = course.with_local_slack(settings)

    say("Find the wrong sources")
    solution = course.solved(settings)
    means, _ = _held_out_means(course, solution)
    course = course.with_slack(solution.slack())
    del solution
    covariances = _held_out_covariances(course, settings)
    place = {key: at for at, key in enumerate(course.keys)}
    course = Course.of(sources, {key: features[key] for key in place}, _priors(course, means, covariances))

    say("Train without them")
    course = course.with_local_slack(settings)
    solution = course.solved(settings)
    means, in_folds = _held_out_means(course, solution)
    covariances = covariances[[place[key] for key in course.keys]]
    held_out = HeldOut(means, covariances, in_folds, _scales(course, means, covariances))
    return to_bytes(Process(settings, course.molecules, course.seen), course.keys, solution.weights, held_out)

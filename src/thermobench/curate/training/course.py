"""All that the model is to learn from, as arrays."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from thermobench._arrays import Array, Indices
from thermobench.chemistry.compound import SKELETON
from thermobench.chemistry.descriptors import Features
from thermobench.curate.curves.sources import Source
from thermobench.curate.training.lessons import lesson_of
from thermobench.curate.training.solving import Solution
from thermobench.models.structure.kernel import Molecules, Settings
from thermobench.models.structure.line import ANY_LIQUID, Prior
from thermobench.models.structure.observations import Observations

# A group of like molecules this small is solved in a moment.
_LOCAL_GROUP = 800


def fold_of(inchikey: str, folds: int) -> int:
    """Stereoisomers share a fold."""
    return zlib.crc32(inchikey[:SKELETON].encode()) % folds


@dataclass(frozen=True)
class Course:
    # Sorted InChIKeys.
    keys: list[str]
    molecules: Molecules
    seen: Observations
    # For each row of `seen`, less the baseline.
    values: Array

    @classmethod
    def of(
        cls, sources: Mapping[str, list[Source]], features: Mapping[str, Features], priors: Mapping[str, Prior]
    ) -> "Course":
        """A source that the compound's other sources, or its prior if it has one, show to be wrong is left out."""
        found = {
            key: lesson for key in sorted(features) if (lesson := lesson_of(sources[key], priors.get(key, ANY_LIQUID)))
        }
        lessons, molecules = list(found.values()), Molecules.of([features[key] for key in found])
        molecule = np.repeat(np.arange(len(found)), [one.values.size for one in lessons])
        design, unchecked = np.vstack([one.design for one in lessons]), np.array([one.unchecked for one in lessons])
        values = np.concatenate([one.values for one in lessons]) - (design * molecules.baseline[molecule]).sum(axis=1)
        return cls(list(found), molecules, Observations(molecule, design, unchecked, np.zeros(values.size)), values)

    def part(self, chosen: Indices) -> "Course":
        keys = [self.keys[at] for at in chosen]
        return Course(keys, self.molecules[chosen], self.seen.of(chosen), self.values[self.seen.rows_of(chosen)])

    def solved(self, settings: Settings) -> Solution:
        return Solution.of(settings, self.molecules, self.seen, self.values)

    def with_slack(self, slack: Array) -> "Course":
        return replace(self, seen=replace(self.seen, slack=slack))

    def _local_groups(self, settings: Settings) -> list[Indices]:
        """Halved again and again, across the direction in which they differ most."""
        places, groups = self.molecules.descriptors * settings.metrics[-1], [np.arange(len(self.keys))]
        while groups[0].size > _LOCAL_GROUP:
            centered = places[groups[0]] - places[groups[0]].mean(axis=0)
            order = np.argsort(centered @ np.linalg.svd(centered, full_matrices=False)[2][0], kind="stable")
            groups = [*groups[1:], *map(np.sort, np.array_split(groups[0][order], 2))]
        return groups

    def with_local_slack(self, settings: Settings) -> "Course":
        """Each molecule is judged by its own group alone, which is nearly as good as by all, and far quicker."""
        course, groups = self, self._local_groups(settings)
        for _ in range(2):
            slack = np.zeros(self.values.size)
            for group in groups:
                slack[self.seen.rows_of(group)] = course.part(group).solved(settings).slack()
            course = course.with_slack(slack)
        return course

"""Tables on the shelf, or some subjects' rows of them, which are loaded only when they are asked for."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from thermobench._pipeline.digests import Rows, hashed, stored_subjects, subject_keys
from thermobench._pipeline.shelf import read_frame, subject_column
from thermobench.store.snapshots import Stored

# No model reads these. With the names of its components, they are half of a table of mixtures.
_FOR_PEOPLE = frozenset(["dataset", "method", "reason"])
_FOR_PEOPLE_IN_MIXTURES = _FOR_PEOPLE | {
    "file",
    *(f"{name}_{slot}" for name in ("inchikey", "compound") for slot in (1, 2, 3, "solute", "solvent")),
}


def screened_name(name: str) -> str:
    """A table of measurements with only the verdicts of `validate`."""
    return f"screened_{name}"


@dataclass(frozen=True, eq=False)
class Frames(Mapping[str, pd.DataFrame]):
    """A screened table also answers to its final name."""

    inputs: Mapping[str, Stored]
    # The compounds or systems whose rows are wanted, if not all are.
    subjects: frozenset[str] | None = None
    # Without the columns that no model needs.
    is_lean: bool = False
    _loaded: dict[str, pd.DataFrame] = field(default_factory=dict, init=False)

    def _stored_as(self, name: str) -> str:
        return name if name in self.inputs or screened_name(name) not in self.inputs else screened_name(name)

    def _unneeded(self, name: str) -> frozenset[str]:
        if not self.is_lean:
            return frozenset()
        return _FOR_PEOPLE_IN_MIXTURES if subject_column(name) == "system_id" else _FOR_PEOPLE

    def __getitem__(self, name: str) -> pd.DataFrame:
        if (name := self._stored_as(name)) not in self._loaded:
            self._loaded[name] = read_frame(name, self.inputs[name].path, self._unneeded(name), self.subjects)
        return self._loaded[name]

    def __contains__(self, name: object) -> bool:
        return self._stored_as(str(name)) in self.inputs

    def __iter__(self) -> Iterator[str]:
        return iter(self.inputs)

    def __len__(self) -> int:
        return len(self.inputs)

    def unloaded(self) -> "Frames":
        return replace(self)

    def named(self, *names: str) -> "Frames":
        return replace(self, inputs={name: self.inputs[name] for name in map(self._stored_as, names)})

    def only(self, subjects: Iterable[str]) -> "Frames":
        return replace(self, subjects=frozenset(subjects))

    def lean(self) -> "Frames":
        return replace(self, is_lean=True)

    def rows_by_subject(self, name: str) -> Mapping[str, Rows]:
        """Of all the subjects, in the columns that would be loaded."""
        name = self._stored_as(name)
        return stored_subjects(self.inputs[name], subject_column(name), self._unneeded(name))

    def subject_keys(self) -> dict[str, str]:
        """For each subject of the first table, a digest of its rows in them all."""
        return subject_keys(*map(self.rows_by_subject, self.inputs))

    @property
    def digest(self) -> str:
        if self.subjects is None:
            return hashed(*(stored.sha256 for stored in self.inputs.values()))
        tables = map(self.rows_by_subject, self.inputs)
        return hashed(
            *(",".join(rows.digest for key, rows in table.items() if key in self.subjects) for table in tables)
        )

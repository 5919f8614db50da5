"""What a refresh depends on, and one digest of it all. This stays light, so that "nothing changed" is quick to say."""

import hashlib
import json
import os
import platform
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import thermobench
from thermobench._datafiles import bundled_root
from thermobench._files import sha256_of
from thermobench._workspace import Settings, Workspace, is_remote
from thermobench.ingest import inputs
from thermobench.ingest.inputs import InputFile

if TYPE_CHECKING:
    import pandas as pd

    from thermobench.ingest.download import Download

_LIBRARIES = (
    "thermobench",
    "chemicals",
    "thermo",
    "ugropy",
    "rdkit",
    "numpy",
    "scipy",
    "numba",
    "pandas",
    "pyarrow",
    "duckdb",
)


def _files_in(package: Path) -> Iterator[Path]:
    for folder, inner, names in os.walk(package):
        inner[:] = sorted(set(inner) - {"__pycache__", "_bundled"})
        yield from (Path(folder, name) for name in sorted(names))


@cache
def versions() -> dict[str, str]:
    """`code` is a digest of our own source and data, which moves with every change, released or not."""
    own = list(_files_in(Path(thermobench.__file__).parent))
    own += [bundled_root() / name for name in ("bundled.toml", *inputs.bundle()["reference"])]
    code = hashlib.sha256("".join(map(sha256_of, own)).encode()).hexdigest()[:16]
    return {"code": code, "python": platform.python_version()} | {name: version(name) for name in _LIBRARIES}


def digest(*parts: Any) -> str:
    """A key for work that depends on these parts and on the code."""
    return hashlib.sha256(json.dumps([versions(), *parts], sort_keys=True, default=str).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Plan:
    workspace: Workspace
    settings: Settings
    files: list[InputFile]
    # The user's own models.
    models: list[InputFile]
    # Decisions, parameter tables and COSMO surfaces.
    adjustments: list[InputFile]
    warnings: list[str]

    def digests_of(self, *prefixes: str) -> list[str]:
        return [file.digest for file in self.adjustments if file.label.startswith(prefixes)]

    def of_the_user(self, rows: "pd.DataFrame") -> "pd.DataFrame":
        """The bundled files and the handbooks have known flaws, which the report lists and no warning repeats."""
        ours = [file.label for file in self.files if file.bundled]
        return rows[~rows["file"].isin(ours) & ~rows["file"].str.startswith(("chemicals/", "thermo/"))]

    def faults_among(self, rejects: "pd.DataFrame") -> "pd.DataFrame":
        return self.of_the_user(rejects[rejects["kind"] != "unusable"])

    def described(self) -> dict[str, Any]:
        """The part of the manifest that is known before anything is read."""
        settings = {
            "bundled": self.settings.bundled,
            "criterion": self.settings.criterion,
            "tolerance": float(self.settings.tolerance),
        }
        everything = self.files + self.models + self.adjustments
        return {
            "fingerprint": digest(settings, sorted(file.digest for file in everything)),
            "settings": settings,
            "versions": versions(),
            "inputs": [{"file": file.label, "sha256": file.sha256} for file in everything],
        }


def _distinct(files: list[InputFile]) -> list[InputFile]:
    """A file that is named twice is read once, and two files of one name get labels that tell them apart."""
    by_label: dict[str, InputFile] = {}
    for file in {file.path.resolve(): file for file in reversed(files)}.values():
        if by_label.setdefault(file.label, file).digest != file.digest:
            label = f"{file.digest[:8]}/{file.label}"
            by_label[label] = replace(file, label=label)
    return sorted(by_label.values(), key=lambda file: file.label)


def make_plan(workspace: Workspace, settings: Settings, downloads: Sequence["Download"] = ()) -> Plan:
    files = inputs.bundled_files() if settings.bundled else []
    files += inputs.raw_files(workspace.raw)
    files += [inputs.input_file(download.path, download.label) for download in downloads]
    warnings = [download.warning for download in downloads if download.warning]
    outputs = (workspace.curated, workspace.reports)
    for source in (source for source in settings.sources if not is_remote(source)):
        found = inputs.source_files(Path(source))
        files += [file for file in found if len(found) == 1 or not any(map(file.path.is_relative_to, outputs))]
        if not found:
            warnings.append(f"{source} holds no data files")
    adjusting = [workspace.raw / "decisions.toml", *sorted((workspace.raw / "parameters").glob("*.csv"))]
    adjusting += filter(None, [workspace.structure_model])
    adjustments = [
        inputs.input_file(path, path.relative_to(workspace.root).as_posix()) for path in adjusting if path.is_file()
    ]
    adjustments += [inputs.input_file(path, f"cosmo/{path.name}") for path in workspace.surface_files(settings)]
    files = [inputs.with_sidecar_from(file, workspace.raw) for file in files]
    return Plan(workspace, settings, _distinct(files), inputs.model_files(workspace.raw), adjustments, warnings)

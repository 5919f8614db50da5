"""The first release, taken from git, as a peer. It can be asked for vapor pressures that are hidden from it."""

import compileall
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

_COMMIT = "650ecc8"
# Run by that release's code, with its handbook constants cut to the same temperatures as the points.
_DRIVER = """
import json, math, thermobench
from thermobench._pipeline import reading

windows, asked = json.load(open("task.json"))
whole = reading.read_handbooks

def cut(*arguments):
    found = whole(*arguments)
    for row in found.rows["constants"]:
        low, high = windows.get(row["compound_id"], (0, math.inf))
        for names in (("tb_k",), ("tc_k", "pc_pa", "omega")):
            if not low <= row.get(names[0], low if high == math.inf else math.inf) <= high:
                row.update(dict.fromkeys(names))
    return found

reading.read_handbooks = cut
thermobench.refresh(bundled=False)

def answer(key, t):
    try:
        return thermobench.predict_vapor_pressure(key, t)["pressure_pa"][0]
    except thermobench.DomainError:
        return math.nan

json.dump([answer(*one) for one in asked], open("answers.json", "w"))
"""


def unpacked(folder: Path) -> dict[str, str] | None:
    """The environment in which Python runs that release; None where git or the commit is not at hand."""
    packed = subprocess.run(["git", "archive", _COMMIT], cwd=Path(__file__).parents[1], capture_output=True)
    if packed.returncode:
        return None
    folder.mkdir()
    subprocess.run(["tar", "-x"], input=packed.stdout, cwd=folder, check=True)
    compileall.compile_dir(folder, quiet=1)
    return os.environ | {"PYTHONPATH": os.pathsep.join(str(folder / name) for name in ("src", "pipelines"))}


def old_answers(points: pd.DataFrame, windows: dict[str, tuple[float, float]], asked: pd.DataFrame) -> pd.Series | None:
    """None where git or the commit is not at hand."""
    with tempfile.TemporaryDirectory() as folder:
        code, workspace = Path(folder) / "code", Path(folder) / "workspace"
        (workspace / "raw").mkdir(parents=True)
        if not (environment := unpacked(code)):
            return None
        table = points.rename(columns={"compound_id": "inchikey", "source_id": "citation"})
        table[["inchikey", "citation", "temperature_k", "pressure_pa"]].to_csv(
            workspace / "raw/points.csv", index=False
        )
        (workspace / "task.json").write_text(json.dumps([windows, asked[["compound_id", "t"]].to_numpy().tolist()]))
        subprocess.run(
            [sys.executable, "-c", _DRIVER],
            cwd=workspace,
            env=environment,
            check=True,
        )
        return pd.Series(json.loads((workspace / "answers.json").read_text()), asked.index)

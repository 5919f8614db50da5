"""What the tests share: small inputs, and the command line as a real process."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from thermobench.chemistry.identity import resolve
from thermobench.ingest.files import read_file
from thermobench.ingest.inputs import input_file
from thermobench.models.base import Constant, Substance
from thermobench.models.registry import named

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="these data may not be redistributed")
COMMAND = [sys.executable, "-m", "thermobench_pipelines"]
# A program that makes `main` use two workers, however little there is to do.
WITH_WORKERS = (
    "import loky; loky.cpu_count = lambda: 2; from thermobench._pipeline import refresh; "
    "refresh._BYTES_WORTH_WORKERS = 0; from thermobench_pipelines._cli import main"
)
HEADER = "compound,temperature_k,pressure_pa,doi\n"
# log10(P/bar), from Poling, Prausnitz and O'Connell, Appendix A.
ANTOINE = {
    "hexane": (4.00139, 1170.875, -48.833),
    "heptane": (4.02023, 1263.909, -56.718),
    "octane": (4.05075, 1356.36, -63.515),
    "ethanol": (5.33675, 1648.22, -42.232),
    "water": (5.11564, 1687.537, -42.98),
}
# Piva (2021), Figure 3.4.
BUTANOIC_T = np.array(
    [
        278.2,
        283.2,
        288.2,
        293.3,
        298.2,
        303.2,
        308.1,
        415.0,
        420.22,
        424.81,
        428.96,
        432.61,
        434.51,
        435.25,
        436.05,
        436.87,
    ]
)
BUTANOIC_P = np.array(
    [26.7, 41.0, 64.0, 98.0, 145.7, 217.5, 305.4, 49790, 59860, 69920, 79990, 90070, 95100, 101725, 100040, 101330]
)


def pressure(compound, t):
    a, b, c = ANTOINE[compound]
    return 1e5 * 10 ** (a - b / (t + c))


def series(compound, doi="10.1000/a", factor=1.0, start=300, shift=0.0, name=None):
    """Twelve lines of CSV that scatter by 0.3 % about a published curve."""
    scatter = 1 + 0.003 * np.random.default_rng(start).uniform(-1, 1, 12)
    points = zip(range(start, start + 60, 5), scatter, strict=True)
    return "".join(
        f"{name or compound},{t + shift},{pressure(compound, t) * factor * noise:.6g},{doi}\n" for t, noise in points
    )


def put(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def overwrite(path, content):
    """A published file, in place, as its owner can."""
    path.chmod(0o644)
    return put(path, content)


def read(path, sidecar=None):
    """A file's tables, before validation."""
    reading = read_file(replace(input_file(path, path.name), sidecar=sidecar and sidecar.encode()))
    return reading.frames()


def run(*arguments, cwd, **options):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], cwd=cwd, capture_output=True, text=True, timeout=600, **options
    )


def substance(name, **constants):
    return Substance(resolve(name), {key: Constant(value, "measured", "test") for key, value in constants.items()})


def estimate(model, name, of, *t):
    return named(model, name)[0].estimate(of, *(np.atleast_1d(np.asarray(one, dtype=float)) for one in t))


def stored(workspace):
    return {path.stem: pd.read_parquet(path) for path in sorted((workspace / "curated" / "current").glob("*.parquet"))}


def assert_same_tables(first, second):
    one, two = stored(first), stored(second)
    assert one.keys() == two.keys() and len(one["vapor_pressure"])
    for name in one:
        pd.testing.assert_frame_equal(one[name], two[name], check_exact=True, obj=name)

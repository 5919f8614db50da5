"""The refresh as a user runs it: time, and the peak memory of all its processes together.

python benchmarks/bench_refresh.py [bundled] [scale] [archive]
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
from _first_release import unpacked
from _timing import SHARED, report

import thermobench

REFRESH = ("refresh", "--direct")
TABULATION = Path(__file__).parents[1] / "raw" / "thermoml-tabulation"


def measured(folder: Path, *arguments: str, environment: dict[str, str] | None = None) -> tuple[float, float]:
    """Seconds, and GB of proportional set size, which counts a shared library once."""
    start, peak = time.perf_counter(), 0
    folder.mkdir(exist_ok=True)
    command = [sys.executable, "-m", "thermobench_pipelines", *arguments]
    process = psutil.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while True:
        with suppress(psutil.TimeoutExpired):
            if process.wait(0.5):
                raise SystemExit(f"{' '.join(arguments)} failed")
            return time.perf_counter() - start, peak / 1e9
        with suppress(psutil.Error):
            peak = max(peak, sum(one.memory_full_info().pss for one in (process, *process.children(recursive=True))))


def warmed_up(folder: Path, environment: dict[str, str] | None = None) -> None:
    """A first run compiles the solvers, so a small one goes before the one that is timed."""
    (folder / "raw").mkdir(parents=True)
    for name in ("vapor_pressure.csv", "bubble_point.csv", "tie_line.csv"):
        pd.read_csv(TABULATION / name).iloc[::40].to_csv(folder / "raw" / name, index=False)
    measured(folder, *REFRESH, "--no-bundled", environment=environment)


def beside_the_first_release(folder: Path, seconds: float, *arguments: str) -> None:
    """A shared machine's speed can halve within minutes, which a ratio in the same run takes out."""
    if environment := unpacked(folder / "code"):
        warmed_up(folder / "small", environment)
        theirs, memory = measured(folder / "first", *arguments, environment=environment)
        print(f"time over the first release's: {seconds / theirs:.2f} (that took {theirs:.0f} s and {memory:.2f} GB)")


def after_one_small_file(folder: Path, *arguments: str) -> float:
    points = pd.read_csv(TABULATION / "vapor_pressure.csv").query("inchikey.str.startswith('LFQSCWFLJHTTHZ')").head(16)
    (folder / "raw").mkdir(exist_ok=True)
    points.assign(doi="10.1000/new", pressure_kpa=1.001 * points["pressure_kpa"]).to_csv(
        folder / "raw/new.csv", index=False
    )
    return measured(folder, *arguments)[0]


def bundled(folder: Path) -> None:
    seconds, memory = measured(folder, *REFRESH)
    report("full refresh, s", seconds, 90, at_most=True)
    report("full refresh, GB", memory, 1.5, at_most=True)
    print(f"unchanged: {measured(folder, *REFRESH)[0]:.1f} s")
    again = after_one_small_file(folder, *REFRESH)
    report("one small file, over a full refresh", again / seconds, 1 / 8, f"({again:.0f} s)", at_most=True)
    beside_the_first_release(folder, seconds, *REFRESH)


def scale(folder: Path) -> None:
    """The bundled vapor pressures, then ten copies of them as other papers with a little noise."""
    points, random, results = pd.read_csv(TABULATION / "vapor_pressure.csv"), np.random.default_rng(0), []
    for copies in (1, 10):
        raw = folder / str(copies) / "raw"
        raw.mkdir(parents=True)
        for copy in range(copies):
            noise = random.normal(1, 0.002 * bool(copy), len(points))
            changed = points.assign(
                doi=points["doi"] + f".{copy}" * bool(copy), pressure_kpa=points["pressure_kpa"] * noise
            )
            changed.to_csv(raw / f"{copy}.csv", index=False, float_format="%.9g")
        results.append(measured(raw.parent, *REFRESH, "--no-bundled"))
    (one, _), (ten, large) = results
    report("ten times the vapor pressures, GB", large, 3, f"({ten:.0f} s, against {one:.0f} s for once)", at_most=True)


def archive(folder: Path) -> None:
    path = SHARED / "thermoml" / "archive-2020.tar.xz"
    if not path.is_file():
        print(f"archive: skipped, as {path} is absent")
        return
    seconds, memory = measured(folder, *REFRESH, "--source", str(path))
    report("the 2020 archive to a report, s", seconds, 180, at_most=True)
    report("the 2020 archive to a report, GB", memory, 2, at_most=True)
    report(
        "one small file added to it, s", after_one_small_file(folder, *REFRESH, "--source", str(path)), 30, at_most=True
    )
    print(thermobench.sql("FROM uncurated_causes ORDER BY n_values DESC", workspace=folder).to_string(index=False))
    beside_the_first_release(folder, seconds, *REFRESH, "--source", str(path))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        warmed_up(Path(scratch))
    for part in (bundled, scale, archive):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            with tempfile.TemporaryDirectory() as scratch:
                part(Path(scratch))

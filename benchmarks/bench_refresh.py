"""The refresh as a user runs it: time, and the peak memory of all its processes together.

python benchmarks/bench_refresh.py [bundled] [scale] [archive] [beside COMMIT]

`beside` times a refresh, `predict` and `check` against those of another commit, in turns.
"""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
from _timing import SHARED, report

import thermobench
from thermobench._files import flush_to_disk

REFRESH = ("refresh", "--direct")
# A file that was rejected would be quick, and prove nothing.
STRICT = (*REFRESH, "--strict")
ROOT = Path(__file__).parents[1]
TABULATION = ROOT / "raw" / "thermoml-tabulation"
SKELETONS = {"ethanol": "LFQSCWFLJHTTHZ", "palmitic acid": "IPCSVZSSVZVIGE"}
# No bundled table holds these. A handbook has the second one's boiling point, on which the refitted models are fitted.
NEW_COMPOUNDS = {
    "a new compound": "isoamyl laurate",
    "a new compound with handbook constants": "2,2,6-trimethylcyclohexanone",
}
ROUNDS = 3


def started(folder: Path, *arguments: str, environment: dict[str, str] | None = None) -> psutil.Popen:
    folder.mkdir(exist_ok=True)
    command = [sys.executable, "-m", "thermobench_pipelines", *arguments]
    return psutil.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def succeeded(process: psutil.Popen, timeout: float | None = None) -> bool:
    """False while it runs."""
    with suppress(psutil.TimeoutExpired):
        if process.wait(timeout):
            raise SystemExit(f"{' '.join(process.args[3:])} failed")
        return True
    return False


def timed(folder: Path, *arguments: str, environment: dict[str, str] | None = None) -> float:
    start = time.perf_counter()
    succeeded(started(folder, *arguments, environment=environment))
    return time.perf_counter() - start


def peak_memory(folder: Path, *arguments: str, environment: dict[str, str] | None = None) -> float:
    """GB of proportional set size, which counts a shared page once. Watching it slows a run, so this one is not
    timed."""
    process, peak = started(folder, *arguments, environment=environment), 0
    while not succeeded(process, 0.5):
        with suppress(psutil.Error):
            peak = max(peak, sum(one.memory_full_info().pss for one in (process, *process.children(recursive=True))))
    return peak / 1e9


def warmed_up(folder: Path, environment: dict[str, str] | None = None) -> None:
    """A first run compiles the solvers, so a small one goes before the one that is timed."""
    (folder / "raw").mkdir(parents=True)
    for name in ("vapor_pressure.csv", "bubble_point.csv", "tie_line.csv"):
        pd.read_csv(TABULATION / name).iloc[::40].to_csv(folder / "raw" / name, index=False)
    timed(folder, *REFRESH, "--no-bundled", environment=environment)


def small_files() -> dict[str, pd.DataFrame]:
    """Sixteen points each, as a new paper. Ethanol is in many mixtures, and the acid is in the theses' tables."""
    pressures, bubbles = (pd.read_csv(TABULATION / f"{name}.csv") for name in ("vapor_pressure", "bubble_point"))
    chosen = {name: pressures[pressures["inchikey"].str.startswith(key)] for name, key in SKELETONS.items()}
    counts = pressures["inchikey"].value_counts().sort_index()
    chosen["a random compound"] = pressures[
        pressures["inchikey"] == counts[counts >= 16].sample(random_state=0).index[0]
    ]
    t = np.linspace(340, 430, 16)
    for name, compound in NEW_COMPOUNDS.items():
        # Our own estimates, as points that were far off would be rejected, and not scored.
        estimated = thermobench.fluid(compound).vapor_pressure(t) / 1000
        chosen[name] = pd.DataFrame({"compound": compound, "temperature_k": t, "pressure_kpa": estimated})
    return {
        name: rows.head(16).assign(doi="10.1000/new", pressure_kpa=1.001 * rows["pressure_kpa"])
        for name, rows in (chosen | {"a mixture": bubbles}).items()
    }


def after_adding(rows: pd.DataFrame, folder: Path, *arguments: str) -> float:
    """In a copy of the refreshed workspace, so that each file meets the same one."""
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(folder, Path(scratch) / "copy", symlinks=True)
        (copy / "raw").mkdir(exist_ok=True)
        rows.to_csv(copy / "raw/new.csv", index=False)
        # Otherwise the refresh would wait for our copy to reach the disk.
        for path in filter(Path.is_file, copy.rglob("*")):
            flush_to_disk(path)
        return timed(copy, *arguments)


def in_brief(seconds: pd.Series) -> str:
    return f"({seconds.median():.1f} s, from {seconds.min():.1f} to {seconds.max():.1f})"


def bundled(folder: Path) -> None:
    """The machine's speed varies from minute to minute, so the runs take turns and the medians count."""
    rounds, files = [], small_files()
    for number in range(ROUNDS):
        own = folder / f"timed-{number}"
        full = timed(own, *REFRESH)
        rounds.append({"full": full} | {name: after_adding(rows, own, *STRICT) for name, rows in files.items()})
    times = pd.DataFrame(rounds)
    print("full refresh", in_brief(times["full"]))
    print(f"unchanged: {timed(own, *REFRESH):.1f} s")
    for name in files:
        share = (times[name] / times["full"]).median()
        report(f"a small file of {name}, over a full refresh", share, 1 / 4, in_brief(times[name]), at_most=True)
    report("full refresh, GB", peak_memory(folder / "watched", *REFRESH), 2, at_most=True)


def scale(folder: Path) -> None:
    """Ten copies of the bundled vapor pressures, as other papers with a little noise."""
    points, random = pd.read_csv(TABULATION / "vapor_pressure.csv"), np.random.default_rng(0)
    (folder / "raw").mkdir()
    for copy in range(10):
        noisy = points["pressure_kpa"] * random.normal(1, 0.002 if copy else 0, len(points))
        changed = points.assign(doi=points["doi"] + (f".{copy}" if copy else ""), pressure_kpa=noisy)
        changed.to_csv(folder / f"raw/{copy}.csv", index=False, float_format="%.9g")
    report("ten times the vapor pressures, GB", peak_memory(folder, *REFRESH, "--no-bundled"), 3, at_most=True)


def archive(folder: Path) -> None:
    path = SHARED / "thermoml" / "archive-2020.tar.xz"
    if not path.is_file():
        print(f"archive: skipped, as {path} is absent")
        return
    arguments, own = (*REFRESH, "--source", str(path)), folder / "timed"
    print(f"the 2020 archive to a report: {timed(own, *arguments):.0f} s")
    print(f"a small file of ethanol added to it: {after_adding(small_files()['ethanol'], own, *arguments):.0f} s")
    print(thermobench.sql("FROM uncurated_causes ORDER BY n_values DESC", workspace=own).to_string(index=False))
    report("the 2020 archive to a report, GB", peak_memory(folder / "watched", *arguments), 2, at_most=True)


def million_rows(path: Path) -> Path:
    """Of a tidy table: points that scatter about the curves of five compounds."""
    random, parts = np.random.default_rng(0), []
    for name in ("hexane", "heptane", "octane", "ethanol", "water"):
        t = random.uniform(300, 360, 200_000).round(3)
        p = thermobench.fluid(name).vapor_pressure(t) * random.normal(1, 0.002, t.size)
        parts.append(pd.DataFrame({"compound": name, "T/K": t, "p/kPa": p / 1000}))
    pd.concat(parts).sample(frac=1, random_state=0).to_csv(path, index=False, float_format="%.6g")
    return path


def beside(folder: Path, commit: str) -> None:
    packed = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(packed)) as files:
        files.extractall(folder / "other", filter="data")
    other = os.environ | {"PYTHONPATH": os.pathsep.join(str(folder / "other" / part) for part in ("src", "pipelines"))}
    warmed_up(folder / "warm", other)

    def compared(what: str, target: float, place: str, *arguments: str) -> None:
        ours, theirs = (pd.Series(dtype=float) for _ in range(2))
        for number in range(ROUNDS):
            ours[number] = timed(folder / f"{place}-ours-{number}", *arguments)
            theirs[number] = timed(folder / f"{place}-theirs-{number}", *arguments, environment=other)
        report(f"{what}, over {commit}", (ours / theirs).median(), target, in_brief(ours), at_most=True)

    compared("full refresh", 1.5, "refreshed", *REFRESH)
    for place in ("refreshed", "empty"):
        for compound in ("ethanol", NEW_COMPOUNDS["a new compound"]):
            compared(f"predict {compound}, {place}", 1.2, place, "predict", "vapor-pressure", compound, "-T", "400")
    checking = ("check", str(million_rows(folder / "million.csv")))
    compared("check of a million rows", 1 / 3, "refreshed", *checking)
    ours = peak_memory(folder / "refreshed-ours-0", *checking)
    theirs = peak_memory(folder / "refreshed-theirs-0", *checking, environment=other)
    report(f"its memory, over {commit}", ours / theirs, 1 / 3, f"({ours:.2f} GB)", at_most=True)
    report("full refresh, GB", peak_memory(folder / "watched", *REFRESH), 2, at_most=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        warmed_up(Path(scratch))
    for part in (bundled, scale, archive):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            with tempfile.TemporaryDirectory() as scratch:
                part(Path(scratch))
    if "beside" in sys.argv:
        with tempfile.TemporaryDirectory() as scratch:
            beside(Path(scratch), sys.argv[-1])

"""Read a file as a refresh would, compare its values with ours, and give a verdict."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import pandas as pd

from thermobench import _cells
from thermobench._api.check_options import Units, as_choices
from thermobench._api.session import Session, open_session
from thermobench._api.trying import tested
from thermobench._errors import InputError
from thermobench._files import write_atomically
from thermobench._workspace import Location
from thermobench.curate.imported_curves import CURVE_TABLES, curve_flags
from thermobench.curate.mixtures import with_closure_verdicts
from thermobench.curate.plausibility import implausible
from thermobench.curate.schemas import READ
from thermobench.curate.schemas.columns import Tables
from thermobench.curate.screening import screened
from thermobench.curate.stored import compounds_by_id
from thermobench.evaluate.agreement.series import Series, compare_with_answers
from thermobench.ingest import inputs
from thermobench.ingest.files import read_file, trials_of
from thermobench.ingest.questions import Choice, Question
from thermobench.ingest.reading import Reading
from thermobench.ingest.sidecar_writing import extended_sidecar
from thermobench.models.base import Substance
from thermobench.report.words import counted

_NOT_READ = ["status", "reason", "decision", "point_id", "system_id", "closure"]
_MOST_QUESTIONS = 10
_FLAG = ["file", "row", "kind", "message"]
_COMPARISON = ["compound", "file", "row", "what", "n_points", "deviation_pct", "band_pct", "grade", "agrees"]


def _read(file: inputs.InputFile, given: Sequence[Choice], session: Session) -> Reading:
    """With its questions tested. The rows of a PDF are shown although they do not count yet."""
    reading = read_file(file, answers=given)
    if not reading.questions or not (trials := trials_of(file)):
        return reading
    confirming = [one for question in reading.questions for one in question.choices if one.key == "confirmed"]
    if confirming:
        waiting, reading = reading, read_file(file, answers=[*given, *confirming])
        for question in (one for one in waiting.questions if confirming[0] in one.choices):
            reading.refuse(file.label, question)
    findings = tested(reading, trials, [*given, *confirming], session)
    reading.reword({old.text: new.text for old, new in findings.items()})
    reading.questions = {findings.get(one, one): places for one, places in reading.questions.items()}
    return reading


def _measured_critical_points(substances: list[Substance]) -> pd.DataFrame:
    rows = {
        one.compound.compound_id: {
            name: known.value for name, known in one.constants.items() if known.origin == "measured"
        }
        for one in substances
    }
    return pd.DataFrame.from_dict(rows, orient="index").reindex(columns=["tc_k", "pc_pa"])


def _flags(tables: Tables, compared: Sequence[Series], session: Session) -> pd.DataFrame:
    compounds, points = compounds_by_id(tables["compounds"]), tables["vapor_pressure"]
    ids = sorted({key for name in ("vapor_pressure", *CURVE_TABLES) for key in tables[name]["compound_id"].unique()})
    substances = session.substances([compounds[key] for key in ids])
    curves = {one.compound.compound_id: one.curve for one in substances if one.curve}
    has_curves = any(len(tables[name]) for name in CURVE_TABLES)
    handbooks = {"handbook_curves": session.read("handbook_curves")} if session.snapshot and has_curves else {}
    critical = _measured_critical_points(substances)
    unclosed = [
        with_closure_verdicts(rows).query("status == 'outlier'") for rows in tables.values() if "closure" in rows
    ]
    flags = [
        tables["flags"],
        curve_flags(tables | handbooks, curves),
        pd.DataFrame([(one.file, row, *cause) for one in compared for row, cause in one.flags], columns=_FLAG),
        implausible(points, critical, phases=()),
        # Where we have no curve, a compound's series can still be compared with each other.
        implausible(points[~points["compound_id"].isin(curves)], critical),
        *(rows.assign(kind="closure", message=rows["reason"]) for rows in unclosed),
    ]
    return pd.concat([part[_FLAG] for part in flags]).astype({"row": "Int64"}).drop_duplicates()


def _comparison(compared: Iterable[Series]) -> pd.DataFrame:
    rows = [
        {"compound": one.subject, "file": one.file, "row": one.rows.min(), "what": one.what, "grade": one.grade}
        | {"n_points": one.is_compared.sum(), "agrees": not one.flags, **one.typical}
        for one in compared
        if one.typical
    ]
    frame = pd.DataFrame(rows, columns=[*_COMPARISON, "value", "ours", "unit"]).astype({"row": "Int64"})
    return frame.sort_values(["file", "row", "what"])


def _not_compared(compared: Iterable[Series]) -> pd.DataFrame:
    rows = [
        (one.subject, one.file, left.min(), one.what, left.size)
        for one in compared
        if (left := one.rows[~one.is_compared]).size
    ]
    return pd.DataFrame(rows, columns=["compound", "file", "row", "what", "n_points"]).sort_values(["file", "row"])


def _questions(reading: Reading) -> pd.DataFrame:
    rows = [
        (*places[0], one.cause, choice.line, choice.meaning or None, _agrees(one, choice))
        for one, places in reading.questions.items()
        for choice in one.choices
    ]
    frame = pd.DataFrame(rows, columns=["file", "row", "question", "line", "meaning", "agrees"])
    return frame.astype({"row": "Int64", "agrees": "boolean"})


def _agrees(question: Question, choice: Choice) -> bool | None:
    return None if question.agreeing is None or not choice.is_testable else choice in question.agreeing


def _verdict(shown: Tables, questions: Iterable[Question]) -> Iterator[str]:
    read = [f"{counted(len(shown[table.name]), 'row')} of {table.name}" for table in READ if len(shown[table.name])]
    yield f"Read: {', '.join(read) or 'nothing'}."
    blocking = [one for one in questions if one.blocks and one.choices]
    if len(rejects := shown["rejects"]):
        commonest = rejects["reason"].mode()[0]
        is_asked = any(commonest.startswith(one.cause) for one in blocking)
        yield f"Not read: {counted(len(rejects), 'reject')}." + f" The commonest cause: {commonest}" * (not is_asked)
    distinct = list({(one.label, one.choices): one for one in blocking}.values())
    yield from (f"Open: {one.text}." for one in distinct[:_MOST_QUESTIONS])
    if len(distinct) > _MOST_QUESTIONS:
        yield f"Open: {len(distinct) - _MOST_QUESTIONS} more, which --write-sidecar lists."
    if others := int(shown["uncurated"]["n_values"].sum()):
        yield f"Not read: {counted(others, 'value')} of kinds that no table takes."
    if len(beside := shown["comparison"]):
        yield f"Beside our answers: {beside['agrees'].sum():,} of {len(beside):,} series and single values agree."
        if beside["deviation_pct"].notna().any():
            worst = beside.loc[beside["deviation_pct"].abs().idxmax()]
            off = f"{worst['deviation_pct']:+.3g} % off where our band is ±{worst['band_pct']:.2g} %"
            yield f"The farthest is {worst['compound']}, {off}."
    if uncompared := int(shown["not_compared"]["n_points"].sum()):
        yield f"Not compared, as we have no answer there: {counted(uncompared, 'value')}. Nothing has tested those."
    if len(shown["flags"]):
        yield f"Look at {counted(len(shown['flags']), 'flag')} before you refresh."
    elif len(beside) and not (len(rejects) or uncompared):
        yield "Nothing looks wrong: the file is ready for `thermobench refresh`."


def _write_sidecar(file: inputs.InputFile, given: Sequence[Choice], questions: Iterable[Question]) -> Iterator[str]:
    text = extended_sidecar(file.sidecar, file.path.name, given, (one for one in questions if one.label == file.label))
    if text.encode() != (file.sidecar or b""):
        write_atomically(path := inputs.sidecar_path(file.path), text.encode())
        yield f"Wrote {path}."


def _write_csv(files: Sequence[inputs.InputFile], path: Path) -> str:
    if len(files) != 1 or not (trials := trials_of(files[0])):
        raise InputError("a CSV is written from one file of tables, not from a folder or an archive")
    if path.exists():
        raise InputError(f"{path} exists, and may hold your corrections: name another file")
    first, *others = list(trials.all_cells()) or [[]]
    write_atomically(path, _cells.to_csv(list(map(str, first)), others).encode("utf-8-sig"))
    return f"Wrote {path}: compare it with the original, and put it in raw/ in its place."


def check(
    path: str | Path,
    *,
    workspace: Location = None,
    compound: str | Sequence[str] | None = None,
    units: Units = None,
    temperature: str | float | None = None,
    pressure: str | float | None = None,
    phase: str | None = None,
    basis: str | None = None,
    convention: str | None = None,
    table: str | None = None,
    write_sidecar: bool = False,
    write_csv: Location = None,
) -> dict[str, pd.DataFrame]:
    """How a file or folder would be read, as named tables. Empty ones are left out.

    They are `layout`, the rows of each table in SI units, `rejects`, `flags`, `uncurated`, the open `questions` with
    their choices, the `comparison` with our answers, what is `not_compared`, and the `verdict` in sentences.

    From `compound` to `table`, the arguments say what a sidecar would. Several compounds are a mixture's components.
    `write_sidecar` keeps them beside the file, with each open question. `write_csv` names a file for its cells.

    Example: `thermobench.check("lab.xlsx", compound="C16:0", units="C,mbar")["verdict"]`
    """
    given = as_choices(
        compound, units, temperature, pressure, phase=phase, basis=basis, convention=convention, table=table
    )
    reading, session = Reading(), open_session(workspace)
    files = [inputs.with_sidecar_from(one, session.workspace.raw) for one in inputs.source_files(Path(path).resolve())]
    done = [_write_csv(files, Path(write_csv))] if write_csv else []
    for file in files:
        reading.absorb(_read(file, given, session))
    tables = screened(reading.take_frames(), [])
    compared = list(compare_with_answers(tables, compounds_by_id(tables["compounds"]), session))
    shown = {"layout": pd.DataFrame({"remark": reading.remarks})}
    flags = _flags(tables, compared, session)
    for one in READ:
        rows = tables.pop(one.name).drop(columns=_NOT_READ, errors="ignore").dropna(axis=1, how="all")
        rows = rows[[name for name in rows if not name.startswith("compound_id")]]
        shown[one.name] = rows.sort_values(["file", "row"], kind="stable") if "row" in rows else rows
    shown |= {"rejects": tables["rejects"], "flags": flags, "uncurated": tables["uncurated"]}
    shown |= {"uncurated_causes": tables["uncurated_causes"], "questions": _questions(reading)}
    shown |= {"comparison": _comparison(compared), "not_compared": _not_compared(compared)}
    if write_sidecar:
        done += [text for file in files for text in _write_sidecar(file, given, reading.questions)]
    elif given:
        done += ["A refresh knows only the sidecar: keep these options in it with --write-sidecar."]
    shown["verdict"] = pd.DataFrame({"verdict": [*_verdict(shown, reading.questions), *done]})
    return {name: frame.reset_index(drop=True) for name, frame in shown.items() if len(frame)}

"""What is done in Arrow or in one check for speed, against the plain way."""

import numpy as np
import pandas as pd
import pyarrow as pa
from hypothesis import given
from hypothesis import strategies as st

from thermobench._frames import rows_for, sort_order, sorted_by
from thermobench.curate.merge import value_keys
from thermobench.curate.schemas import TABLES
from thermobench.curate.schemas.columns import as_frame
from thermobench.curate.validation import admit

CELLS = st.tuples(st.sampled_from([None, "", "a", "B", "é"]), st.sampled_from([0.0, -0.0, 1 / 3, 1e-30, np.nan]))


@given(st.lists(CELLS, min_size=1, max_size=12))
def test_sorting_and_spelling_agree_with_pandas_and_python(cells):
    rows = pd.DataFrame(cells, columns=["text", "number"]).astype({"text": "str"}).assign(place=range(len(cells)))
    assert list(sorted_by(rows, ["text", "number"])["place"]) == list(rows.sort_values(["text", "number"])["place"])
    spelled = [f"{text}|{number:.9g}" for text, number, _ in rows.itertuples(index=False)]
    assert value_keys(rows, ("text", "number")).tolist() == spelled


TEMPERATURES = st.sampled_from([300.0, 10_000.0, 0.0, -1.0, 10_001.0, np.inf, np.nan])


@given(st.lists(st.tuples(TEMPERATURES, st.sampled_from(["liquid", "solid", "gas", None])), min_size=1, max_size=4))
def test_just_the_rows_that_break_a_rule_are_rejected(cells):
    shared = {"compound_id": "c", "source_id": "s", "file": "f", "origin": "measured", "pressure_pa": 1.0}
    rows = pd.DataFrame(cells, columns=["temperature_k", "phase"]).assign(row=range(len(cells)), **shared)
    kept, rejects = admit(TABLES["vapor_pressure"], rows)
    sound = [row for row, (t, phase) in enumerate(cells) if 0 < t <= 10_000 and phase in ("liquid", "solid")]
    assert kept["row"].tolist() == sound and len(rejects) == len(cells) - len(sound)


@given(st.lists(st.tuples(st.sampled_from("abc"), st.sampled_from(["x", "y", "é", None])), max_size=12))
def test_a_descending_sort_and_a_look_up_agree_with_pandas(cells):
    rows = pd.DataFrame(cells, columns=["first", "second"], dtype="str")
    expected = rows.sort_values(["first", "second"], ascending=[False, True], kind="stable").index
    assert list(sort_order([rows["first"], rows["second"]], descending=[0])) == list(expected)
    known = pd.DataFrame({"second": ["é", "x"], "n": [1.0, 2.0]})
    pd.testing.assert_frame_equal(rows_for(rows["second"], known, "second"), rows.merge(known, how="left")[["n"]])


def test_stored_rows_come_back_with_the_types_of_their_table():
    table = TABLES["model_comparison"]
    rows = table.conform(
        pd.DataFrame({"property": ["tc", "pc"], "league": "structure", "subject": "all", "model": ["b", "a"]})
    ).assign(rank=pd.array([1, None], "Int64"), measure=pd.Categorical(["ln", "ln"]))
    stored = pa.Table.from_pandas(rows, table.arrow_schema(), preserve_index=False).replace_schema_metadata()
    pd.testing.assert_frame_equal(as_frame(stored), table.conform(rows))

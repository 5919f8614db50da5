import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermobench._pipeline.digests import frame_digest, frame_subjects
from thermobench._pipeline.frames import Frames
from thermobench._pipeline.memo import Memo, Subjects
from thermobench._pipeline.runner import Runner
from thermobench._pipeline.shelf import Shelf

# Few values, so that rows which differ only by an exchange of cells come up often.
NUMBER = st.sampled_from([None, 1.0, 2.0, 1.0 + 2e-16 * 2])
ROW = st.tuples(
    st.sampled_from("ab"), NUMBER, NUMBER, st.sampled_from([None, "", "x"]), st.lists(st.just(1.0), max_size=2)
)
ROWS = st.lists(ROW, min_size=1, max_size=3)


def frame(rows):
    return pd.DataFrame(rows, columns=["subject", "x1", "x2", "text", "list"]).astype(
        {"x1": float, "x2": float, "text": "str"}
    )


@given(ROWS, st.data())
def test_a_subjects_digest_changes_exactly_when_its_rows_do(rows, data):
    exchanged = [(subject, x2, x1, *rest) for subject, x1, x2, *rest in rows]
    others = data.draw(st.permutations(rows) | st.just(exchanged) | ROWS)
    first, second = (frame_subjects(frame(one), "subject") for one in (rows, others))
    for subject in first.keys() & second.keys():
        own, theirs = ([row for row in one if row[0] == subject] for one in (rows, others))
        assert (first[subject] == second[subject]) == (own == theirs)
    assert (frame_digest(frame(rows)) == frame_digest(frame(others))) == (rows == others)


def test_only_changed_subjects_are_loaded_and_those_that_went_are_forgotten(tmp_path):
    asked = []

    def doubled(**values):
        def rows_of(ids):
            asked.append(sorted(ids))
            return [pd.DataFrame({"compound_id": list(ids), "n": [values[key] for key in ids]})]

        subjects = Subjects({key: str(value) for key, value in values.items()}, rows_of)
        found = Memo(Runner(), tmp_path).per_subject(
            "twice", lambda rows: {"out": rows.assign(n=2 * rows["n"])}, subjects
        )
        return found.tables["out"].to_numpy().tolist()

    assert doubled(b=1, a=2) == doubled(b=1, a=2) == [["a", 4], ["b", 2]]
    assert doubled(c=1, b=1, a=5) == [["a", 10], ["b", 2], ["c", 2]]
    assert doubled(c=1) == [["c", 2]]
    assert asked == [["a", "b"], ["a", "c"]]


@pytest.mark.parametrize(("wanted", "is_same"), [("a", True), ("b", False), ("ab", False)])
def test_some_subjects_rows_count_without_the_others(tmp_path, wanted, is_same):
    def names(second):
        rows = pd.DataFrame({"compound_id": ["a", "b"], "name": ["one", second]})
        return Frames({"compound_names": Shelf(tmp_path).put("compound_names", rows)}).only(wanted)

    assert (names("two").digest == names("three").digest) == is_same
    assert sorted(names("two")["compound_names"]["compound_id"]) == list(wanted)


def test_a_lean_table_counts_by_just_the_columns_that_it_loads(tmp_path):
    def constants(**cells):
        row = dict.fromkeys(("compound_id", "source_id", "file", "point_id", "reason"), "a")
        row |= {"origin": "measured", "status": "accepted", "tb_k": 300.0} | cells
        return Frames({"constants": Shelf(tmp_path).put("constants", pd.DataFrame([row]))})

    first, reworded, moved = constants(), constants(reason="b"), constants(tb_k=301.0)
    assert first.subject_keys() != reworded.subject_keys()
    assert first.lean().subject_keys() == reworded.lean().subject_keys() != moved.lean().subject_keys()
    assert reworded.lean()["constants"].equals(first.lean()["constants"])

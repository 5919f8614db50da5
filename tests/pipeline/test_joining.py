import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
from hypothesis import given
from hypothesis import strategies as st

from thermobench.store.joining import join_files

# More than fifteen columns, from where Thrift writes a list's size apart.
SCHEMA = pa.schema(
    [
        ("text", pa.string()),
        ("flag", pa.bool_()),
        ("list", pa.list_(pa.float64())),
        *((f"n{n}", pa.int64()) for n in range(14)),
    ]
)
ROW = st.fixed_dictionaries(
    {
        "text": st.none() | st.text(max_size=200),
        "flag": st.none() | st.booleans(),
        "list": st.lists(st.floats(allow_nan=False), max_size=3),
        "n13": st.integers(-(2**63), 2**63 - 1),
    }
)


@given(st.lists(st.lists(ROW, max_size=12), min_size=1, max_size=5), st.booleans())
def test_two_readers_find_every_row_of_the_parts(tmp_path_factory, parts, indexed):
    folder, tables = tmp_path_factory.mktemp("parts"), [pa.Table.from_pylist(rows, SCHEMA) for rows in parts]
    paths = [folder / f"{number}.parquet" for number in range(len(parts))]
    for table, path in zip(tables, paths, strict=True):
        pq.write_table(table, path, row_group_size=2, compression="zstd", write_page_index=indexed)
    join_files(paths, folder / "joined.parquet")

    expected, read = pa.concat_tables(tables).to_pylist(), duckdb.read_parquet(str(folder / "joined.parquet"))
    assert pq.read_table(folder / "joined.parquet").to_pylist() == expected
    assert read.to_arrow_table().to_pylist() == expected
    assert len(read.filter("n13 > 0").fetchall()) == sum(row["n13"] > 0 for row in expected)

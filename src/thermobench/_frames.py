"""What pandas does slowly with columns of texts."""

from collections.abc import Iterable

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc


def in_one_piece(frame: pd.DataFrame) -> pd.DataFrame:
    """After a `concat` the texts lie in chunks, which pandas would join anew each time that it takes some rows."""
    texts = {name: pa.chunked_array(pa.array(values)) for name, values in frame.items() if values.dtype == "str"}
    return frame.assign(**{name: pd.array(one.combine_chunks(), "str") for name, one in texts.items()})


def among(texts: pd.Series, wanted: Iterable[str] | pd.Series) -> pd.Series:
    """As `isin`, which converts the wanted texts one by one.

    >>> among(pd.Series(["a", None, "b"]), {"b", "c"}).tolist()
    [False, False, True]
    """
    listed = pa.array(wanted if isinstance(wanted, pd.Series) else list(wanted), pa.large_string())
    found = pc.is_in(pa.array(texts, pa.large_string(), from_pandas=True), listed, skip_nulls=True)
    return pd.Series(found.to_numpy(zero_copy_only=False), texts.index)

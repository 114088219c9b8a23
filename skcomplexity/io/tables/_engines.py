"""Two parsers of regular rows. pyarrow is much faster, but optional, and wants every cell there."""

import io
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skcomplexity.io.tables._delimiters import SPACES
from skcomplexity.io.tables._plain import exactly

MISSING = ["", "NA", "NaN", "nan", "N/A", "null"]
_NO_DELIMITER = "\x01"
_BLOCK = 2**22
# Below this, starting pyarrow costs more than it saves.
_SMALL = 2**20

# Numbers, or each row's position among the cells that follow.
Parsed = tuple[np.ndarray, list[str] | None]


class Form(NamedTuple):
    delimiter: str | None
    decimal: str
    # For each column: "number", "text", or "iso" and "zoned" for stamps in ISO 8601.
    types: list[str]
    longest_cell: int


def _from_arrow(column: Any) -> Parsed:
    import pyarrow as arrow

    if arrow.types.is_timestamp(column.type):
        nanoseconds = column.to_numpy().view(np.int64)
        seconds = (nanoseconds - nanoseconds.max()) / 1e9
        return np.where(column.is_null().to_numpy(), np.nan, seconds), None
    if arrow.types.is_floating(column.type):
        return column.to_numpy(), None
    coded = column.combine_chunks()
    return coded.indices.to_numpy(), coded.dictionary.to_pylist()


def _by_arrow(data: memoryview, form: Form) -> list[Parsed] | None:
    try:
        import pyarrow as arrow
        from pyarrow import csv
    except ImportError:
        return None
    text = arrow.dictionary(arrow.int32(), arrow.string())
    stamps = {"iso": arrow.timestamp("ns"), "zoned": arrow.timestamp("ns", "UTC")}
    known = {"number": arrow.float64(), **stamps}
    types = {str(j): known.get(own, text) for j, own in enumerate(form.types)}
    try:
        table = csv.read_csv(
            arrow.BufferReader(arrow.py_buffer(data)),
            csv.ReadOptions(column_names=list(types), block_size=_BLOCK),
            csv.ParseOptions(delimiter=form.delimiter or _NO_DELIMITER, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=types, null_values=MISSING, decimal_point=form.decimal),
        )
    except ValueError:
        return None
    return [_from_arrow(column) for column in table.columns]


def _by_pandas(data: memoryview, form: Form) -> list[Parsed] | None:
    numbers = [j for j, own in enumerate(form.types) if own == "number"]
    try:
        table = pd.read_csv(
            io.BytesIO(data),
            sep={None: _NO_DELIMITER, SPACES: r"\s+"}.get(form.delimiter, form.delimiter),
            names=range(len(form.types)),
            dtype={j: np.float64 if j in numbers else object for j in range(len(form.types))},
            decimal=form.decimal,
            keep_default_na=False,
            na_values=dict.fromkeys(numbers, MISSING),
            skip_blank_lines=False,
            skipinitialspace=form.delimiter != "\t",
            **exactly(form.longest_cell),
        )
    except ValueError:
        return None
    if not isinstance(table.index, pd.RangeIndex):
        return None
    parsed: list[Parsed] = []
    for j, column in table.items():
        if j in numbers:
            parsed.append((column.to_numpy(), None))
        else:
            codes, cells = pd.factorize(column.to_numpy(object))
            # What a short row lacks has the code -1.
            parsed.append((codes % (len(cells) + 1), [*cells, ""]))
    return parsed


def parse(data: memoryview, form: Form) -> list[Parsed] | None:
    """Return the columns, with a row for each line, or None if a line does not fit the form."""
    quick = form.delimiter != SPACES and len(data) > _SMALL and _by_arrow(data, form)
    return quick or _by_pandas(data, form)

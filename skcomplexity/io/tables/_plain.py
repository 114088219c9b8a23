"""The fast path, for a file of nothing but one plain number a line."""

import io

import numpy as np
import pandas as pd

from skcomplexity._common.checks import Floats

_PLAIN = b"0123456789.eE+-\r\n"
# Before version 3.1, pandas' quick parser rounds correctly only up to this many digits.
EXACT_DIGITS = 15
_ALWAYS_EXACT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)


def exactly(longest: int) -> dict[str, str]:
    """Return what makes pandas read numbers of this many characters as Python does."""
    exact = _ALWAYS_EXACT or longest <= EXACT_DIGITS + 1
    return {} if exact else {"float_precision": "round_trip"}


def read_plain(data: bytes) -> Floats | None:
    """Return the values, or None if the file needs the general reader."""
    # pandas refuses whatever else comes later, except that it ends a cell at a NUL.
    head = data[:4096]
    if head.translate(None, _PLAIN) or head.startswith(b"0000") or b"\0" in data:
        return None
    precision = exactly(max(map(len, head.split()), default=0))
    try:
        table = pd.read_csv(
            io.BytesIO(data),
            header=None,
            dtype=np.float64,
            na_filter=False,
            **precision,
        )
    except ValueError:
        return None
    values = table[0].to_numpy(copy=True)
    lowest, highest = values.min(), values.max()
    shortest = lowest if lowest > 0 else values.min(where=values > 0, initial=np.inf)
    may_group_thousands = 1 <= shortest < 100 <= highest and b"." in data
    return None if may_group_thousands or not np.isfinite([lowest, highest]).all() else values

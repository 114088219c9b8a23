"""The fast path, for a file of nothing but one plain number a line."""

import io

import numpy as np
import pandas as pd

from skcomplexity._common.checks import Floats

_PLAIN = b"0123456789.eE+-\r\n"
# pandas' quick parser rounds correctly up to this many digits.
_EXACT_DIGITS = 15


def read_plain(data: bytes) -> Floats | None:
    """Return the values, or None if the file needs the general reader."""
    if data.translate(None, _PLAIN) or data.startswith(b"0000"):
        return None
    longest = max(map(len, data[:4096].split()), default=0)
    precision = "round_trip" if longest > _EXACT_DIGITS + 1 else None
    try:
        table = pd.read_csv(
            io.BytesIO(data),
            header=None,
            dtype=np.float64,
            na_filter=False,
            float_precision=precision,
        )
    except ValueError:
        return None
    values = table[0].to_numpy(copy=True)
    lowest, highest = values.min(), values.max()
    may_group_thousands = 1 <= lowest < 100 <= highest and b"." in data
    return None if may_group_thousands or not np.isfinite([lowest, highest]).all() else values

"""From any container of recordings to a list of float64 vectors, and back."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.utils import check_array

from skcomplexity._common.checks import Floats, as_series
from skcomplexity.exceptions import CohortWarning, RecordingError

RESHAPE_ADVICE = "Reshape your data: for a single recording x, pass [x]."
_FEWEST_BEATS = 30


class Recordings(NamedTuple):
    series: list[Floats]
    names: Sequence[Any]
    # The number of columns, if the recordings came as the rows of a table.
    width: int | None


def _holds_arrays(cells: np.ndarray) -> bool:
    return cells.dtype == object and any(
        isinstance(cell, np.ndarray | pd.Series | list | tuple | range) for cell in cells.flat
    )


def _without_padding(row: Floats) -> Floats:
    present = np.flatnonzero(~np.isnan(row))
    return row[: present[-1] + 1 if len(present) else 0]


def _split(X: Any) -> tuple[Sequence[Any], int | None]:
    if sparse.issparse(X) or isinstance(X, str | os.PathLike | Mapping) or X is None:
        raise RecordingError(
            f"X must be a list of recordings, not a path, a mapping or a sparse matrix; got "
            f"{type(X).__name__}. Read files with skcomplexity.io.load_cohort or read_rr."
        )
    if isinstance(X, list | tuple) and not (X and np.isscalar(X[0])):
        return X, None
    cells = np.asarray(X)
    if _holds_arrays(cells):
        if cells.size != len(cells):
            raise RecordingError(
                f"X must have one column of recordings, but its shape is {cells.shape}. "
                "Select that column, for example with a ColumnTransformer."
            )
        return list(cells.ravel()), None
    if cells.ndim == 3 and cells.shape[1] == 1:
        return [_without_padding(row) for row in _as_table(cells[:, 0])], None
    if cells.ndim < 2 and cells.size:
        raise RecordingError(f"X must hold several recordings, but is 1-D. {RESHAPE_ADVICE}")
    if cells.ndim > 2:
        raise RecordingError(f"A 3-D X must have the shape (n, 1, T); got {cells.shape}.")
    if not len(cells):
        return [], None
    table = _as_table(X)
    if isinstance(X, pd.DataFrame) and _runs_down_the_columns(table):
        warnings.warn(
            f"X has {table.shape[0]:,} rows and {table.shape[1]:,} columns, and each row is taken "
            "as a recording. If each column is one, transpose it: pass X.T.",
            CohortWarning,
            stacklevel=6,
        )
    return [_without_padding(row) for row in table], table.shape[1]


def _runs_down_the_columns(table: Floats) -> bool:
    n_rows, n_columns = table.shape
    if n_rows <= n_columns or n_columns < 2:
        return False
    # Neighbouring beats of one heart are more alike than the beats of two hearts.
    down, across = (pd.Series(np.abs(np.diff(table[:500], axis=k)).ravel()).mean() for k in (0, 1))
    return down < across or (n_columns < _FEWEST_BEATS and n_rows >= 5 * n_columns)


def _as_table(X: Any) -> Floats:
    return check_array(X, dtype=np.float64, ensure_all_finite=False)


def as_recordings(
    X: Any, *, finite: bool = True, convert: Callable[[Any, str], Floats] | None = None
) -> Recordings:
    convert = convert or partial(as_series, finite=finite)
    cells, width = _split(X)
    if not len(cells):
        raise RecordingError("X holds no recordings; at least one is needed.")
    names = list(X.index) if isinstance(X, pd.Series | pd.DataFrame) else range(len(cells))
    series = [convert(cell, f"Recording {name}") for name, cell in zip(names, cells, strict=True)]
    return Recordings(series, names, width)


def as_column(series: Sequence[Floats]) -> np.ndarray:
    """Return an (n, 1) object array. Nothing else survives `set_output` and `ColumnTransformer`."""
    column = np.empty((len(series), 1), dtype=object)
    for row, values in enumerate(series):
        column[row, 0] = values
    return column


def remember_width(estimator: Any, recordings: Recordings) -> None:
    """Set `n_features_in_` for tables only. It is never enforced: lengths may differ."""
    vars(estimator).pop("n_features_in_", None)
    if recordings.width is not None:
        estimator.n_features_in_ = recordings.width

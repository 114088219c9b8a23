"""Cells that are not what they seem: a spreadsheet's errors, and bounds among numbers."""

import re
import warnings
from collections.abc import Callable
from typing import Any

import pandas as pd

from skcomplexity._common.text import listing
from skcomplexity.exceptions import CohortWarning

# In any language they are capitals that end in a mark, but for "not available" and a few others.
SPREADSHEET_ERROR = re.compile(
    r"#(?:[¡¿]?[A-ZÀ-ÞА-ЯŁ]{3}[A-ZÀ-ÞА-ЯŁŚĆ_/0]*[!?]|N/?[AVDB]\b|GETTING_DATA)|Err:\d{3}\b"
)
_BOUND = re.compile(r"\s*(?:[<>]=?|[≤≥＜＞])\s*(?=[+-]?[\d.])")


def is_spreadsheet_error(cell: object) -> bool:
    if not isinstance(cell, str):
        return False
    # A column that is too narrow for its number is exported as a row of hashes.
    return bool(SPREADSHEET_ERROR.fullmatch(cell.strip()) or re.fullmatch("#{3,}", cell))


def without_errors(column: pd.Series) -> pd.Series:
    """Take a covariate's spreadsheet errors for missing values, with a warning."""
    errors = column.astype(object).map(is_spreadsheet_error).to_numpy(bool)
    if errors.any():
        message = (
            f"The covariate {column.name!r} holds a spreadsheet's error, such as "
            f"{column[errors].iloc[0]}, which is taken as missing: {listing(column.index[errors])}."
        )
        warnings.warn(message, CohortWarning, stacklevel=4)
    return column.mask(errors) if errors.any() else column


def without_bounds(
    present: pd.Series, is_number: Callable[[Any], bool], surely_numbers: bool = False
) -> pd.Series:
    """Take ``>89`` among numbers for 89, with a warning. Bounds alone are categories."""
    bare = present.astype(object).map(
        lambda cell: _BOUND.sub("", cell, 1) if _is_bound(cell) else cell
    )
    bounds = present.astype(object).map(_is_bound).to_numpy(bool)
    if not bounds.any() or not all(map(is_number, bare)) or (bounds.all() and not surely_numbers):
        return present
    message = (
        f"The covariate {present.name!r} holds bounds ({listing(present[bounds].unique(), 3)}). "
        f"Each is taken as its number: {listing(present.index[bounds])}."
    )
    warnings.warn(message, CohortWarning, stacklevel=4)
    return bare


def _is_bound(cell: object) -> bool:
    return isinstance(cell, str) and _BOUND.match(cell) is not None

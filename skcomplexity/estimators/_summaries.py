"""Slopes and sums of curves, as a transformer."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, TransformerMixin, clone
from sklearn.utils import check_array
from sklearn.utils.validation import check_is_fitted

from skcomplexity._common.checks import Floats, check_flag, check_scales
from skcomplexity._common.text import listing
from skcomplexity.estimators._base import FeatureTransformer, is_feature_table
from skcomplexity.estimators._families import CURVE_TITLES
from skcomplexity.estimators._features import MSEFeatures
from skcomplexity.estimators._recordings import remember_width
from skcomplexity.exceptions import ParameterError, RecordingError
from skcomplexity.measures._summaries import SLOPES, SUMS, Ranges, summarise

_CURVE_COLUMN = re.compile(r"(.+)_([1-9]\d*)")
_OWN_CURVE_COLUMN = re.compile(rf"(.*__)?({'|'.join(CURVE_TITLES)})_\d+")


def curves_in(columns: Sequence[Any]) -> dict[str, dict[int, int]]:
    """Return, for each curve among the columns, the position of each of its scales."""
    curves: dict[str, dict[int, int]] = defaultdict(dict)
    for position, column in enumerate(columns):
        if match := _CURVE_COLUMN.fullmatch(str(column)):
            curves[match[1]][int(match[2])] = position
    return {name: dict(sorted(positions.items())) for name, positions in curves.items()}


def summarise_columns(
    table: Floats, columns: Sequence[str], slopes: Ranges = SLOPES, sums: Ranges = SUMS
) -> dict[str, Floats]:
    """Return the slopes and sums of every curve among a table's columns."""
    return {
        f"{curve}_{name}": summary
        for curve, positions in curves_in(columns).items()
        for name, summary in summarise(
            table[:, list(positions.values())], list(positions), slopes, sums
        ).items()
    }


class SlopeSummaries(TransformerMixin, BaseEstimator):
    """Slopes and sums of entropy curves: columns such as ``mse_slope_1_5`` and ``eec_sum_6_20``.

    It wraps the transformer that makes the curves, because a bare array does not carry its scales.

    Parameters
    ----------
    curve : transformer, "precomputed" or None, default=None
        What makes the curves; None means ``MSEFeatures()``. With "precomputed", `X` is a table of
        curves.
    slopes, sums : sequence of (int, int)
        Ranges of scales, ends included. A range is cut to the curve's scales and its column says
        so; one with too few scales left is left out.
    keep_curve : bool, default=False
        Output the curves too, before their summaries.
    scales : int or sequence of int, default=None
        The scales of a precomputed table whose columns are not named like ``mse_1``.

    Examples
    --------
    >>> from skcomplexity import MSEFeatures, SlopeSummaries
    >>> SlopeSummaries(MSEFeatures(scales=10), sums=()).get_feature_names_out().tolist()
    ['mse_slope_1_5', 'mse_slope_2_5', 'mse_slope_6_10']
    """

    def __init__(
        self,
        curve: Any = None,
        slopes: Ranges = SLOPES,
        sums: Ranges = SUMS,
        keep_curve: bool = False,
        scales: int | Sequence[int] | None = None,
    ) -> None:
        self.curve = curve
        self.slopes = slopes
        self.sums = sums
        self.keep_curve = keep_curve
        self.scales = scales

    def set_params(self, **params: Any) -> Self:
        """Set parameters. Those like ``curve__r`` work with ``curve=None`` too."""
        nested = any(name.startswith("curve__") for name in params)
        if nested and params.get("curve", self.curve) is None:
            params["curve"] = MSEFeatures()
        return super().set_params(**params)

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the parameters and `X`: recordings, or a table of curves if precomputed."""
        maker = self._maker(X)
        if maker is None:
            self._columns = self._read_table(X)[1]
            self.n_features_in_ = len(self._columns)
        elif isinstance(maker, FeatureTransformer):
            remember_width(self, maker._read(X))
        else:
            self.curve_ = clone(maker).fit(X, y)
        self.get_feature_names_out()
        return self

    def transform(self, X: Any) -> np.ndarray:
        """Return a row of summaries for each row of `X`."""
        maker = self._fitted(self._maker(X))
        if maker is not None:
            table, columns = np.asarray(maker.transform(X)), list(maker.get_feature_names_out())
        else:
            table, columns = self._read_table(X)
            if columns != getattr(self, "_columns", columns):
                raise RecordingError(
                    f"X must have the columns seen in fit ({listing(self._columns)}); "
                    f"got {listing(columns)}."
                )
        return np.column_stack(list(self._summarise(table, columns).values()))

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Return the names of the output columns."""
        maker = self._fitted(self._maker())
        if maker is not None:
            columns = list(maker.get_feature_names_out())
        elif hasattr(self, "_columns"):
            columns = self._columns
        else:
            columns = self._name_columns(input_features)
        return np.array(list(self._summarise(np.empty((0, len(columns))), columns)), dtype=object)

    def _maker(self, X: Any = None) -> Any:
        """Return the transformer that makes the curves, or None if `X` holds them."""
        if isinstance(self.curve, str) and self.curve == "precomputed":
            return None
        if self.curve is not None and not isinstance(self.curve, BaseEstimator):
            raise ParameterError(
                f"curve must be a transformer such as MSEFeatures(), 'precomputed' or None; "
                f"got {self.curve!r}."
            )
        if self.scales is not None:
            raise ParameterError(
                "scales must be None unless curve='precomputed'. Give the scales to the curve: "
                "SlopeSummaries(MSEFeatures(scales=...))."
            )
        columns = X.columns if isinstance(X, pd.DataFrame) else ()
        if is_feature_table(X) or any(_OWN_CURVE_COLUMN.fullmatch(str(name)) for name in columns):
            raise RecordingError(
                "SlopeSummaries got curves, not recordings. Either wrap the transformer, "
                "SlopeSummaries(MSEFeatures()), or say that the curves are ready: "
                "make_pipeline(MSEFeatures(), SlopeSummaries('precomputed', scales=20))."
            )
        return MSEFeatures() if self.curve is None else self.curve

    def _fitted(self, maker: Any) -> Any:
        if maker is None or isinstance(maker, FeatureTransformer):
            return maker
        check_is_fitted(self, "curve_")
        return self.curve_

    def _read_table(self, X: Any) -> tuple[Floats, list[str]]:
        table = check_array(X, dtype=np.float64, ensure_all_finite="allow-nan")
        columns = self._name_columns(X.columns if isinstance(X, pd.DataFrame) else None)
        if len(columns) != table.shape[1]:
            raise ParameterError(
                f"scales must name each of the {table.shape[1]} columns; got {len(columns)}. "
                "Several curves need named columns: use set_output(transform='pandas')."
            )
        return table, columns

    def _name_columns(self, given: Any) -> list[str]:
        columns = [] if given is None else [str(name) for name in given]
        curves = curves_in(columns)
        if self.scales is None and not curves:
            raise ParameterError(
                "A precomputed table needs columns named like mse_1, mse_2, or scales=; "
                "scales are never guessed."
            )
        if self.scales is None:
            return columns
        scales = check_scales(self.scales)
        if any(tuple(positions) != scales for positions in curves.values()):
            raise ParameterError(f"scales must agree with the columns ({listing(columns)}).")
        return columns if curves else [f"curve_{scale}" for scale in scales]

    def _summarise(self, table: Floats, columns: list[str]) -> dict[str, Floats]:
        curves = curves_in(columns)
        if sum(map(len, curves.values())) != len(columns):
            raise ParameterError(
                f"curve must give only distinct columns named like mse_1; got {listing(columns)}."
            )
        keep = check_flag("keep_curve", self.keep_curve)
        output = dict(zip(columns, table.T, strict=True)) if keep else {}
        output |= summarise_columns(table, columns, self.slopes, self.sums)
        if not output:
            raise ParameterError(
                f"slopes or sums must have a range within the curve's scales ({listing(columns)})."
            )
        return output

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        precomputed = isinstance(self.curve, str)
        tags.requires_fit = not isinstance(self.curve, FeatureTransformer | str | None)
        tags.input_tags.three_d_array = not precomputed
        tags.input_tags.allow_nan = precomputed
        return tags

"""The outcome to predict: its positive class, its patients, and their folds."""

import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skcomplexity._common.cells import is_spreadsheet_error
from skcomplexity._common.checks import Floats
from skcomplexity._common.text import NO, YES, fold, listing
from skcomplexity.exceptions import CohortError, CohortWarning

Rows = NDArray[np.intp]


def aligned(values: Any, X: Any, what: str) -> Any:
    """Return a Series or a DataFrame with a row for each of X's, refusing another order."""
    named = isinstance(X, pd.Series | pd.DataFrame)
    index = X.index if named else pd.RangeIndex(X.shape[0] if hasattr(X, "shape") else len(X))
    if not isinstance(values, pd.Series | pd.DataFrame):
        if np.ndim(values) != 1:
            raise CohortError(
                f"{what} must have one value a recording; its shape is {np.shape(values)}."
            )
        values = pd.Series(list(values))
    if len(values) != len(index):
        raise CohortError(f"{what} has {len(values)} rows, but there are {len(index)} recordings.")
    numbered = any(rows.equals(pd.RangeIndex(len(index))) for rows in (index, values.index))
    if (
        named
        and not values.index.equals(index)
        and (not numbered or set(values.index) == set(index))
    ):
        raise CohortError(
            f"{what} must have the recordings' index, in their order. Use .loc[X.index]."
        )
    return values.set_axis(index) if named else values


def complete(values: Any, X: Any, what: str) -> pd.Series:
    series = aligned(values, X, what)
    if series.ndim != 1:
        raise CohortError(f"{what} must be one column.")
    if series.isna().any():
        missing = listing(series.index[series.isna()])
        raise CohortError(f"{what} is missing for {missing}. Leave those recordings out.")
    if (errors := series.astype(object).map(is_spreadsheet_error).to_numpy(bool)).any():
        raise CohortError(
            f"{what} is a spreadsheet's error ({series[errors].iloc[0]}) for "
            f"{listing(series.index[errors])}. Mend those cells, or leave those recordings out."
        )
    return series


def patient_numbers(groups: Any, X: Any) -> Rows:
    if groups is None:
        return np.arange(len(X))
    return pd.factorize(complete(groups, X, "groups"))[0]


def _positive_class(classes: list[Any], positive: Any) -> Any:
    if len(classes) < 2:
        raise CohortError(
            f"There is one class only ({listing(classes)}). Add recordings of another, or check "
            "the column of outcomes."
        )
    if positive is None:
        yes = [label for label in classes if fold(label) in YES]
        if len(classes) == 2 and len(yes) == 1 and any(fold(label) in NO for label in classes):
            return yes[0]
        raise CohortError(
            f"Say which class is positive, with positive= (--positive): one of {listing(classes)}."
        )
    matches = [label for label in classes if fold(label) == fold(positive) or label == positive]
    if len(matches) != 1:
        raise CohortError(
            f"The positive class {positive!r} is not one of the labels, which are: "
            f"{listing(classes, 30)}."
        )
    return matches[0]


@dataclass(frozen=True)
class Target:
    positive: Any
    truth: NDArray[np.bool_]
    patients: Rows

    @classmethod
    def of(cls, y: pd.Series, positive: Any, groups: Any) -> "Target":
        label = _positive_class(sorted(y.drop_duplicates().tolist(), key=str), positive)
        return cls(label, (y == label).to_numpy(dtype=bool), patient_numbers(groups, y))

    def subset(self, rows: Rows) -> "Target":
        return Target(self.positive, self.truth[rows], pd.factorize(self.patients[rows])[0])

    @property
    def class_sizes(self) -> tuple[int, int]:
        """The patients with a positive recording, and those with a negative one."""
        return len(set(self.patients[self.truth])), len(set(self.patients[~self.truth]))

    def _share_positive(self) -> Floats:
        return np.bincount(self.patients, self.truth) / np.bincount(self.patients)

    def can_split(self, n_splits: int) -> bool:
        # Each training fold needs two patients of each class, for its own inner folds.
        return min(self.class_sizes) >= (4 if n_splits == 2 else n_splits)

    def check_size(self, n_splits: int) -> None:
        if not self.can_split(n_splits):
            positives, negatives = self.class_sizes
            fewest = min(positives, negatives)
            remedy = f", or use n_splits={fewest} (--folds {fewest})" if fewest >= 3 else ""
            raise CohortError(
                f"Too few patients for {n_splits} folds: {positives} are {self.positive!r} and "
                f"{negatives} are not. Add patients{remedy}."
            )

    def folds(self, n_splits: int, generator: np.random.Generator) -> list[tuple[Rows, Rows]]:
        """Deal the shuffled patients out, class by class; each one's recordings stay together.

        scikit-learn's grouped splitter orders patients by size, so its repeats are too alike.
        """
        shares = self._share_positive()
        shuffled = generator.permutation(len(shares))
        order = shuffled[np.argsort(shares[shuffled], kind="stable")]
        fold_of = (np.argsort(order) % n_splits)[self.patients]
        return [
            (np.flatnonzero(fold_of != k), np.flatnonzero(fold_of == k)) for k in range(n_splits)
        ]

    def permuted(self, generator: np.random.Generator) -> "Target":
        shares = self._share_positive()
        if not np.isin(shares, (0, 1)).all():
            raise CohortError(
                "A permutation test needs one outcome a patient, but some have both. "
                "Leave out n_permutations (--permutations)."
            )
        return Target(
            self.positive, generator.permutation(shares)[self.patients] == 1, self.patients
        )


def warn_of_copies(digests: Sequence[str], names: Sequence[Any]) -> list[list[Any]]:
    """Warn of identical recordings, and return each set of their names."""
    by_content = defaultdict(list)
    for name, digest in zip(names, digests, strict=True):
        if digest:
            by_content[digest].append(name)
    copies = [same for same in by_content.values() if len(same) > 1]
    if copies:
        warnings.warn(
            f"Identical recordings: {listing(' = '.join(map(str, same)) for same in copies)}. "
            "A copy in another fold inflates the AUC. Remove it, or give both one group.",
            CohortWarning,
            stacklevel=3,
        )
    return copies

"""The candidates that cross-validation chooses among, and how each is fitted."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from scipy.special import expit
from sklearn.base import clone
from sklearn.model_selection import ParameterGrid
from sklearn.utils import _safe_indexing  # documented as public, despite its name

from skcomplexity._common.checks import Floats
from skcomplexity.estimators._feature_table import Variant
from skcomplexity.evaluation._logistic import fit_weights, standardise
from skcomplexity.evaluation._target import Rows
from skcomplexity.exceptions import ParameterError


class Learner(Protocol):
    # Variant by variant, and within each the classifier's settings.
    candidates: list[dict[str, Any]]
    gives_probabilities: bool

    def predict(
        self, truth: np.ndarray, train: Rows, test: Rows, only: int | None = None
    ) -> Floats:
        """Fit on `train`, and score `test`: a row for each candidate, or for `only` one."""


class EstimatorLearner:
    """Any scikit-learn classifier or pipeline."""

    def __init__(self, estimator: Any, variants: Sequence[Variant], grid: Any, seed: int) -> None:
        self.gives_probabilities = hasattr(estimator, "predict_proba")
        if not (self.gives_probabilities or hasattr(estimator, "decision_function")):
            raise ParameterError(
                f"The estimator must be a classifier with predict_proba or decision_function; "
                f"got {estimator!r}."
            )
        unseeded = [
            name
            for name, value in estimator.get_params().items()
            if name.split("__")[-1] == "random_state" and value is None
        ]
        self._estimator = clone(estimator).set_params(**dict.fromkeys(unseeded, seed))
        points = list(ParameterGrid(grid or {}))
        self._fits = [(X, point) for _, X in variants for point in points]
        self.candidates = [setting | point for setting, _ in variants for point in points]

    def predict(
        self, truth: np.ndarray, train: Rows, test: Rows, only: int | None = None
    ) -> Floats:
        scores = []
        for X, point in self._fits if only is None else [self._fits[only]]:
            model = clone(self._estimator).set_params(**clone(point, safe=False))
            model.fit(_safe_indexing(X, train), truth[train].astype(int))
            unseen = _safe_indexing(X, test)
            probable = self.gives_probabilities
            scores.append(
                model.predict_proba(unseen)[:, 1] if probable else model.decision_function(unseen)
            )
        return np.array(scores)


class LogisticLearner:
    """The default model, on tables of features."""

    gives_probabilities = True

    def __init__(self, variants: Sequence[Variant], strengths: Sequence[float]) -> None:
        self._tables = np.array([table for _, table in variants], dtype=np.float64)
        self._strengths = strengths
        self.candidates = [setting | {"C": C} for setting, _ in variants for C in strengths]

    def predict(
        self, truth: np.ndarray, train: Rows, test: Rows, only: int | None = None
    ) -> Floats:
        tables, strengths = self._tables, self._strengths
        if only is not None:
            variant, strength = divmod(only, len(strengths))
            tables, strengths = tables[[variant]], [strengths[strength]]
        seen, unseen = standardise(tables[:, train], tables[:, test])
        weights = np.zeros((len(tables), seen.shape[2], 1))
        scores = []
        for C in strengths:
            weights = fit_weights(seen, truth[train], C, weights)
            scores.append(expit(unseen @ weights)[..., 0])
        return np.stack(scores, axis=1).reshape(-1, len(test))

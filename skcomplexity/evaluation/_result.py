"""The result of cross-validating one model."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from skcomplexity.evaluation._auc import Estimate, difference_estimate
from skcomplexity.evaluation._curves import calibration_bins, roc_points
from skcomplexity.evaluation._target import Target
from skcomplexity.exceptions import CohortError


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Out-of-fold performance of one model.

    Attributes
    ----------
    positive : label
        The class that was told from the rest.
    auc : float
        The AUC of each recording's mean out-of-fold score.
    auc_ci : (float, float)
        Its 95% interval.
    auc_by_repeat : list of float
        The AUC of each repeat alone.
    auc_within_folds : float
        The mean of the test folds' own AUCs, as ``cross_val_score`` would give. It is free of the
        slight pessimism that comes from pooling folds that chose different parameters.
    sensitivity, specificity, correct_rate : float
        At the cut-offs learnt in the training folds; means over the repeats.
    brier : float
        The mean squared error of the probabilities. NaN for a classifier that gives none.
    p_value : float or None
        The permutation p-value of the AUC, if asked for.
    predictions : DataFrame
        A row a recording: ``is_positive``, the mean ``score``, and ``share_called_positive``.
    folds : DataFrame
        A row an outer fold: ``repeat``, ``fold``, its ``cutoff``, and the parameters it chose.
    tuning : DataFrame
        A row a candidate: its parameters, its mean ``inner_loss`` (the Brier score, or 1 − AUC
        without probabilities), and ``times_chosen``.
    """

    positive: Any
    auc: float
    auc_ci: tuple[float, float]
    auc_by_repeat: list[float]
    auc_within_folds: float
    sensitivity: float
    specificity: float
    correct_rate: float
    brier: float
    p_value: float | None
    predictions: pd.DataFrame = field(repr=False)
    folds: pd.DataFrame = field(repr=False)
    tuning: pd.DataFrame = field(repr=False)
    _target: Target = field(repr=False)

    def roc(self) -> pd.DataFrame:
        """Return the ROC curve, as ``false_positive_rate`` and ``sensitivity``."""
        return roc_points(self._target.truth, self.predictions["score"].to_numpy())

    def calibration(self, n_bins: int = 5) -> pd.DataFrame:
        """Return the mean ``predicted`` and the ``observed`` share in bins of equal ``size``."""
        if np.isnan(self.brier):
            raise CohortError("Calibration needs a classifier with predict_proba.")
        return calibration_bins(self._target.truth, self.predictions["score"].to_numpy(), n_bins)


def auc_difference(first: Evaluation, second: Evaluation) -> Estimate:
    """Compute the paired difference in AUC of two models, with its 95% interval.

    Parameters
    ----------
    first, second : Evaluation
        Of the same recordings. The same seed and numbers of folds give both the same folds.

    Returns
    -------
    Estimate
        ``(value, low, high)`` of the first AUC minus the second.
    """
    a, b = first._target, second._target
    if not (np.array_equal(a.truth, b.truth) and np.array_equal(a.patients, b.patients)):
        raise CohortError("A paired difference needs the same recordings, outcome and groups.")
    scores = (result.predictions["score"].to_numpy() for result in (first, second))
    return difference_estimate(a, next(scores), next(scores))

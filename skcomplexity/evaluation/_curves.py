"""The ROC curve and the calibration of any scores."""

import numpy as np
import pandas as pd
from scipy.special import logit
from sklearn.metrics import roc_curve

from skcomplexity._common.checks import Floats, check_integer
from skcomplexity.evaluation._logistic import fit_weights


def roc_points(truth: np.ndarray, scores: Floats) -> pd.DataFrame:
    false, true, _ = roc_curve(truth, scores)
    return pd.DataFrame({"false_positive_rate": false, "sensitivity": true})


def calibration_bins(truth: np.ndarray, scores: Floats, n_bins: int) -> pd.DataFrame:
    edges = np.quantile(scores, np.linspace(0, 1, check_integer("n_bins", n_bins, 1) + 1)[1:-1])
    table = pd.DataFrame({"predicted": scores, "observed": truth})
    bins = table.groupby(np.searchsorted(edges, scores))
    return bins.mean().assign(size=bins.size())


def calibration_slope(truth: np.ndarray, probabilities: Floats) -> float:
    """Regress the outcome on the log-odds. Where the classes do not overlap, no slope is finite."""
    odds = logit(np.clip(probabilities, 1e-12, 1 - 1e-12))
    if any(
        odds[side].min(initial=np.inf) >= odds[~side].max(initial=-np.inf)
        for side in (truth, ~truth)
    ):
        return np.nan
    table = np.column_stack([odds - odds.mean(), np.ones(len(odds))])
    return float(fit_weights(table[None], truth, 1e8, np.zeros((1, 2, 1)))[0, 0, 0])

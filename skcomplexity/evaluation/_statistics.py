"""The papers' descriptive statistics. A patient's recordings are averaged first."""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from skcomplexity._common.checks import Floats
from skcomplexity._common.text import listing
from skcomplexity.estimators._summaries import curves_in
from skcomplexity.evaluation._auc import auc, best_cutoff
from skcomplexity.evaluation._target import Target, complete, patient_numbers
from skcomplexity.exceptions import ParameterError


class GroupComparison(NamedTuple):
    """The result of :func:`compare_groups`. Every table has a row a feature.

    Attributes
    ----------
    mean, sd, n : DataFrame
        A column a class; `n` counts the patients with a value.
    anova : DataFrame
        The columns ``F`` and ``p``.
    pairs : DataFrame
        A column for each pair of classes: the p-value, with Bonferroni's correction for the pairs.
    """

    mean: pd.DataFrame
    sd: pd.DataFrame
    n: pd.DataFrame
    anova: pd.DataFrame
    pairs: pd.DataFrame


def _by_patient(features: Any, y: Any, groups: Any) -> tuple[pd.DataFrame, pd.Series]:
    labels = complete(y, features, "y")
    keys = [patient_numbers(groups, labels), labels.to_numpy()]
    means = pd.DataFrame(features).astype(float).groupby(keys).mean()
    return means.reset_index(drop=True), pd.Series(means.index.get_level_values(1))


def _anova(samples: list[Floats]) -> tuple[float, float]:
    present = [sample for sample in samples if len(sample)]
    if len(present) < 2 or not any(np.ptp(sample) for sample in present):
        return np.nan, np.nan
    return tuple(stats.f_oneway(*present))


def _pair_test(a: Floats, b: Floats) -> float:
    return _anova([a, b])[1]  # for two groups, this is Student's t-test


def compare_groups(features: pd.DataFrame, y: Any, groups: Any = None) -> GroupComparison:
    """Tabulate each feature by class, as in Table 1 of Lo et al. (2015).

    The tests are a one-way ANOVA, and Student's t-test for each pair. They are not corrected for
    the number of features, and take the classes to hold different patients.

    Parameters
    ----------
    features : DataFrame
        A row a recording. NaN is left out.
    y : array-like of shape (n,)
        The classes.
    groups : array-like of shape (n,), default=None
        Each recording's patient.

    Returns
    -------
    GroupComparison
        Means, SDs, counts and p-values.
    """
    table, labels = _by_patient(features, y, groups)
    by_class = table.groupby(labels)
    pairs = list(combinations(by_class.groups, 2))
    anova, paired = [], []
    for name in table.columns:
        samples = {label: values.dropna().to_numpy() for label, values in by_class[name]}
        anova.append(_anova(list(samples.values())))
        paired.append([len(pairs) * _pair_test(samples[a], samples[b]) for a, b in pairs])
    return GroupComparison(
        by_class.mean().T,
        by_class.std().T,
        by_class.count().T,
        pd.DataFrame(anova, table.columns, ["F", "p"]),
        pd.DataFrame(paired, table.columns, pd.Index(pairs, tupleize_cols=False)).clip(upper=1),
    )


def score_features(
    features: pd.DataFrame, y: Any, positive: Any = None, groups: Any = None
) -> pd.DataFrame:
    """Score each feature alone, as in Table 2 of Yeh et al. (2010). The scores are in-sample.

    The direction and the set-point are chosen on the patients they are scored on, so new patients
    will fare worse.

    Parameters
    ----------
    features, y, groups
        As in :func:`compare_groups`.
    positive : label, default=None
        The class to tell from the rest.

    Returns
    -------
    DataFrame
        A row a feature: ``in_sample_auc``, ``positive_when`` ("above" or "below"), the
        ``set_point`` with the best correct rate, and that ``in_sample_correct_rate``.
    """
    table, labels = _by_patient(features, y, groups)
    everyone = Target.of(labels, positive, None).truth
    rows: list[tuple[Any, ...]] = []
    for name in table.columns:
        present = table[name].notna().to_numpy()
        values, truth = table[name].to_numpy()[present], everyone[present]
        if truth.all() or not truth.any():
            rows.append((np.nan, "", np.nan, np.nan))
            continue
        sign, side = (1, "above") if auc(truth, values) >= 0.5 else (-1, "below")
        cutoff, rate = best_cutoff(truth, sign * values, balanced=False)
        rows.append((float(auc(truth, sign * values)), side, sign * cutoff, rate))
    columns = ["in_sample_auc", "positive_when", "set_point", "in_sample_correct_rate"]
    return pd.DataFrame(rows, table.columns, columns)


def mean_curves(
    features: pd.DataFrame, y: Any, curve: str, groups: Any = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the mean and its standard error, with a row a class and a column a scale."""
    positions = curves_in(list(getattr(features, "columns", ()))).get(curve)
    if not positions:
        raise ParameterError(
            f"features must be a DataFrame with columns like {curve}_1; "
            f"its columns are: {listing(getattr(features, 'columns', ()))}."
        )
    table, labels = _by_patient(features.iloc[:, list(positions.values())], y, groups)
    by_class = table.set_axis(list(positions), axis=1).groupby(labels)
    return by_class.mean(), by_class.sem()

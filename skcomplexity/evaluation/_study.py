"""An outcome study: do complexity features predict the outcome, beyond what is known?"""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from skcomplexity.estimators._cache import CacheOption
from skcomplexity.estimators._families import DEFAULT_FAMILIES
from skcomplexity.estimators._feature_table import measure_recordings
from skcomplexity.estimators._recordings import as_recordings
from skcomplexity.estimators._steps import Settings
from skcomplexity.evaluation._cross_validation import Plan
from skcomplexity.evaluation._patients import Patients
from skcomplexity.evaluation._procedure import study_table
from skcomplexity.evaluation._protocol import Protocol
from skcomplexity.evaluation._study_result import Study


def run_study(
    X: Any,
    y: Any,
    *,
    positive: Any = None,
    groups: Any = None,
    covariates: pd.DataFrame | None = None,
    families: Sequence[str] = DEFAULT_FAMILIES,
    settings: Settings | None = None,
    window: int | None = None,
    classifier: Any = None,
    tune: bool = False,
    n_splits: int = 5,
    n_repeats: int = 10,
    n_permutations: int = 0,
    random_state: int = 0,
    simulated: bool = False,
    normal_only: bool = False,
    n_jobs: int | None = None,
    cache: CacheOption = True,
    verbose: bool = False,
) -> Study:
    """Compare complexity features with the baseline on the same folds, and fit on everyone.

    Parameters
    ----------
    X : recordings
        Raw RR intervals.
    y, positive, groups
        As in :func:`cross_validate_outcome`.
    covariates : DataFrame, default=None
        What is already known, for the baseline. Numbers or categories; NaN is imputed.
    families, settings, window, classifier
        As in :func:`~skcomplexity.make_outcome_pipeline`. "time" always belongs to the baseline.
    tune : bool, default=False
        Choose in an inner loop m (1, 2, 3) and r (0.1, 0.15, 0.2) of the MSE, the quantization
        (0, 4, 10 ms) and C (0.01 to 10). Parameters in `settings` stay as given.
    n_splits, n_repeats, n_permutations, random_state
        As in :func:`cross_validate_outcome`. The p-value is for the complexity model.
    simulated : bool, default=False
        Mark the data as simulated in the summary and the report.
    normal_only : bool, default=False
        Record, in the methods and the models, that `X` was read with ``normal_only=True``.
    n_jobs, cache, verbose
        As in :class:`~skcomplexity.MSEFeatures`.

    Returns
    -------
    Study
        Everything that the report shows.

    Examples
    --------
    >>> from skcomplexity.datasets import make_ecmo_cohort
    >>> from skcomplexity.evaluation import run_study
    >>> X, y = make_ecmo_cohort(10, 10, n_beats=3000)
    >>> study = run_study(X, y, positive="expired", n_repeats=2, simulated=True)
    >>> list(study.evaluations)
    ['complexity', 'mse', 'msse', 'imf', 'baseline', 'combined']
    """
    recordings = as_recordings(X, finite=False)
    protocol = Protocol(
        Patients.of(X, recordings.names, y, covariates, groups),
        Plan(n_splits, n_repeats, random_state, n_jobs, verbose),
        positive=positive,
        families=families,
        settings=settings,
        window=window,
        classifier=classifier,
        tune=tune,
        n_permutations=n_permutations,
        simulated=simulated,
        normal_only=normal_only,
        cache=cache,
    )
    return study_table(measure_recordings(protocol.recipe, recordings, n_jobs, verbose), protocol)

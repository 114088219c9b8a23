"""The ready-made pipeline."""

from collections.abc import Sequence
from typing import Any

from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import FeatureUnion, Pipeline
from sklearn.preprocessing import StandardScaler

from skcomplexity.estimators._cache import CacheOption
from skcomplexity.estimators._families import DEFAULT_FAMILIES
from skcomplexity.estimators._steps import CLEANER, Settings, for_model, make_steps


def regularisation(classifier: Any, C: float) -> dict[str, float]:
    """Return the parameter that gives a classifier this C, or nothing if it has none."""
    parameters = classifier.get_params()
    if isinstance(classifier, LogisticRegression) and "alpha" in parameters:
        return {"alpha": 1 / C}  # its name since scikit-learn 1.10
    return {"C": C} if "C" in parameters else {}


def classifier_steps(classifier: Any = None) -> list[tuple[str, Any]]:
    """Return the steps from a table of features to a prediction."""
    if classifier is None:
        # Newton's method reaches the optimum itself, so a fit can be reproduced anywhere.
        classifier = LogisticRegression(solver="newton-cholesky", tol=1e-10)
    return [
        ("impute", SimpleImputer(strategy="median", keep_empty_features=True)),
        ("scale", StandardScaler()),
        ("classify", classifier),
    ]


def make_outcome_pipeline(
    families: Sequence[str] = DEFAULT_FAMILIES,
    classifier: Any = None,
    *,
    settings: Settings | None = None,
    window: int | None = None,
    n_jobs: int | None = None,
    cache: CacheOption = True,
    verbose: bool = False,
) -> Pipeline:
    """Build a pipeline from raw recordings to a prediction.

    Parameters
    ----------
    families : sequence of str, default=("mse", "msse", "imf")
        Names of families, as ``skcomplexity extract --help`` lists them. Curves enter as slopes and
        sums.
    classifier : classifier, default=None
        None means logistic regression with an L2 penalty and C = 1.
    settings : dict, default=None
        Parameters by family, and for "clean": ``{"mse": {"r": 0.2}, "clean": {"max_rr": 3}}``.
    window : int, default=None
        Measure windows of this many beats, and take each feature's median over them. "time" stays
        on the whole recording, and a family's own ``window`` in `settings` comes first.
    n_jobs, cache, verbose
        As in :class:`MSEFeatures`, for every family.

    Returns
    -------
    Pipeline
        With the steps ``clean``, ``features``, ``impute``, ``scale`` and ``classify``. Entropy
        parameters have names such as ``features__mse__curve__r``.

    Examples
    --------
    >>> from skcomplexity import make_outcome_pipeline
    >>> from skcomplexity.datasets import make_ecmo_cohort
    >>> X, y = make_ecmo_cohort(6, 6, n_beats=3000)  # simulated
    >>> make_outcome_pipeline().fit(X, y).predict_proba(X).shape
    (12, 2)
    """
    steps = make_steps(families, settings, window, n_jobs=n_jobs, cache=cache, verbose=verbose)
    # A DataFrame carries the recordings' names on to the features' warnings.
    cleaner = steps.pop(CLEANER).set_output(transform="pandas")
    features = [(name, for_model(name, step)) for name, step in steps.items()]
    union = FeatureUnion(features, verbose_feature_names_out=False)
    return Pipeline([(CLEANER, cleaner), ("features", union), *classifier_steps(classifier)])

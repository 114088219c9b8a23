"""An outcome study: do complexity features predict the outcome, beyond what is known?"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from sklearn.pipeline import Pipeline

from skcomplexity._common.checks import check_flag
from skcomplexity.estimators._cache import CacheOption
from skcomplexity.estimators._families import (
    BASELINE_FAMILY,
    DEFAULT_FAMILIES,
    Settings,
    check_families,
    make_steps,
)
from skcomplexity.estimators._pipeline import classifier_steps, regularisation
from skcomplexity.estimators._recordings import as_recordings
from skcomplexity.evaluation._auc import Estimate, auc_estimate
from skcomplexity.evaluation._covariates import encode, find_levels
from skcomplexity.evaluation._cross_validation import (
    Plan,
    check_plan,
    choose,
    evaluate_learner,
    mean_scores,
)
from skcomplexity.evaluation._feature_bank import FeatureBank
from skcomplexity.evaluation._learners import EstimatorLearner, Learner, LogisticLearner, Variant
from skcomplexity.evaluation._model import OutcomeModel, fit_terms
from skcomplexity.evaluation._result import auc_difference
from skcomplexity.evaluation._statistics import compare_groups, score_features
from skcomplexity.evaluation._study_result import Study, versions
from skcomplexity.evaluation._target import Target, aligned, complete
from skcomplexity.exceptions import ParameterError

_STRENGTHS = (0.01, 0.1, 1.0, 10.0)


def _make_learner(variants: list[Variant], classifier: Any, tune: bool, seed: int) -> Learner:
    if classifier is None:
        return LogisticLearner(variants, _STRENGTHS if tune else (1.0,))
    points = [regularisation(classifier, C) for C in _STRENGTHS] if tune else [{}]
    grid = {f"classify__{name}": [point[name] for point in points] for name in points[0]}
    return EstimatorLearner(Pipeline(classifier_steps(classifier)), variants, grid, seed)


def _one_against_rest(
    learner: Learner, y: pd.Series, groups: Any, plan: Plan
) -> dict[Any, Estimate]:
    classes = sorted(y.drop_duplicates().tolist(), key=str)
    targets = [Target.of(y, label, groups) for label in classes] if len(classes) > 2 else []
    return {
        target.positive: auc_estimate(target, mean_scores(learner, target, plan))
        for target in targets
        if target.can_split(plan.n_splits)
    }


def _quality(features: pd.DataFrame, inputs: list[str]) -> pd.DataFrame:
    undefined = [", ".join(np.array(inputs)[row]) for row in features[inputs].isna().to_numpy()]
    return features[["n_intervals", "share_dropped"]].assign(undefined=undefined)


def run_study(
    X: Any,
    y: Any,
    *,
    positive: Any = None,
    groups: Any = None,
    covariates: pd.DataFrame | None = None,
    families: Sequence[str] = DEFAULT_FAMILIES,
    settings: Settings | None = None,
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
    families, settings, classifier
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
    index = pd.Index(recordings.names, name="recording")
    y = complete(y, X, "y").set_axis(index)
    groups = None if groups is None else complete(groups, X, "groups").set_axis(index)
    target, plan = (
        Target.of(y, positive, groups),
        Plan(n_splits, n_repeats, random_state, n_jobs, verbose),
    )
    check_plan(target, plan, n_permutations)
    known = pd.DataFrame(index=index)
    if covariates is not None:
        known = aligned(pd.DataFrame(covariates), X, "covariates").set_axis(index)
    levels = find_levels(known)
    encoded = encode(known, levels)
    complexity = [name for name in check_families(families) if name != BASELINE_FAMILY]
    if not complexity:
        raise ParameterError(f"families must name one besides {BASELINE_FAMILY!r}, the baseline.")
    everything = [*complexity, BASELINE_FAMILY]
    steps = make_steps(everything, settings, n_jobs=n_jobs, cache=cache, verbose=verbose)
    bank = FeatureBank(recordings, steps, settings or {}, check_flag("tune", tune))
    bank.check_defined(complexity)

    parts = {"complexity": complexity} | {name: [name] for name in complexity}
    parts |= {"baseline": [BASELINE_FAMILY], "combined": everything}
    make_learner = partial(_make_learner, classifier=classifier, tune=tune, seed=random_state)
    evaluations, models, one_against_rest = {}, {}, {}
    for name, used in parts.items():
        extra, extra_levels = (encoded, levels) if BASELINE_FAMILY in used else ({}, {})
        variants = bank.variants(used, extra)
        learner = make_learner(variants)
        permutations = n_permutations if name == "complexity" else 0
        title = f"Cross-validating {name}"
        evaluations[name] = evaluate_learner(learner, target, index, plan, title, permutations)
        if name == "complexity":
            one_against_rest = _one_against_rest(learner, y, groups, plan)
        if classifier is None and name not in complexity:
            choice = choose(learner, target, np.arange(len(y)), plan.generator())
            chosen = learner.candidates[choice.candidate]
            _, table = variants[choice.candidate * len(variants) // len(learner.candidates)]
            terms, intercept = fit_terms(
                table, [*bank.columns(used), *extra], target.truth, chosen["C"]
            )
            models[name] = OutcomeModel(
                target.positive,
                bank.settings(used, chosen),
                extra_levels,
                terms,
                intercept,
                chosen["C"],
                choice.cutoff,
                normal_only,
            )

    inputs = bank.columns(everything)
    design = {
        "simulated": check_flag("simulated", simulated),
        "normal_only": check_flag("normal_only", normal_only),
        "n_recordings": len(y),
        "n_patients": int(target.patients.max()) + 1,
        "classes": dict(sorted((str(label), int(n)) for label, n in y.value_counts().items() if n)),
        "grouped": groups is not None,
        "identical_recordings": [list(map(str, same)) for same in bank.copies],
        "families": complexity,
        "covariates": list(levels),
        "settings": bank.settings(everything, {}),
        "classifier": None if classifier is None else repr(classifier),
        "tune": tune,
        "n_splits": n_splits,
        "n_repeats": n_repeats,
        "n_permutations": n_permutations,
        "random_state": random_state,
        "versions": versions(),
    }
    return Study(
        evaluations=evaluations,
        added_auc=auc_difference(evaluations["combined"], evaluations["baseline"]),
        one_against_rest=one_against_rest,
        features=bank.features,
        quality=_quality(bank.features, inputs),
        outcome=y,
        groups=groups,
        group_comparison=compare_groups(bank.features[inputs], y, groups),
        single_features=score_features(bank.features[inputs], y, target.positive, groups),
        models=models,
        design=design,
    )

"""From a feature table and a protocol to a finished study."""

from typing import Any

import numpy as np
import pandas as pd

from skcomplexity.estimators._families import BASELINE_FAMILY
from skcomplexity.estimators._feature_table import FeatureTable, Variant
from skcomplexity.estimators._steps import CLEANER
from skcomplexity.evaluation._auc import Estimate, auc_estimate
from skcomplexity.evaluation._confounders import find_confounders, warn_of_confounders
from skcomplexity.evaluation._cross_validation import choose, evaluate_learner, mean_scores
from skcomplexity.evaluation._learners import Learner
from skcomplexity.evaluation._limits import describe_training
from skcomplexity.evaluation._model import OutcomeModel, fit_terms
from skcomplexity.evaluation._protocol import Protocol
from skcomplexity.evaluation._result import auc_difference
from skcomplexity.evaluation._statistics import compare_groups, score_features
from skcomplexity.evaluation._study_result import Study
from skcomplexity.evaluation._target import Target, warn_of_copies
from skcomplexity.exceptions import CohortError


def _one_against_rest(learner: Learner, protocol: Protocol) -> dict[Any, Estimate]:
    y, _, groups = protocol.patients
    classes = sorted(y.drop_duplicates().tolist(), key=str)
    targets = [Target.of(y, label, groups) for label in classes] if len(classes) > 2 else []
    return {
        target.positive: auc_estimate(target, mean_scores(learner, target, protocol.plan))
        for target in targets
        if target.can_split(protocol.plan.n_splits)
    }


def _quality(features: pd.DataFrame, inputs: list[str]) -> pd.DataFrame:
    undefined = [", ".join(np.array(inputs)[row]) for row in features[inputs].isna().to_numpy()]
    return features[["n_intervals", "share_dropped"]].assign(undefined=undefined)


def _fit_on_everyone(
    table: FeatureTable, protocol: Protocol, families: list[str], variants: list[Variant]
) -> OutcomeModel:
    learner, target = protocol.learner(variants), protocol.target
    choice = choose(learner, target, np.arange(len(table.index)), protocol.plan.generator())
    chosen = learner.candidates[choice.candidate]
    _, values = variants[choice.candidate * len(variants) // len(learner.candidates)]
    with_covariates = BASELINE_FAMILY in families
    names = [*table.recipe.inputs(families), *(protocol.encoded if with_covariates else ())]
    settings = {
        name: {key: chosen.get(f"{name}.{key}", value) for key, value in own.items()}
        for name, own in table.recipe.settings.items()
        if name in (CLEANER, *families)
    }
    inputs = pd.DataFrame(values, columns=names)
    return OutcomeModel(
        target.positive,
        settings,
        protocol.levels if with_covariates else {},
        *fit_terms(values, names, target.truth, chosen["C"]),
        chosen["C"],
        choice.cutoff,
        protocol.normal_only,
        describe_training(table.features, inputs, protocol.patients.outcome, table.fingerprints),
    )


def study_table(table: FeatureTable, protocol: Protocol) -> Study:
    features, recipe, target, plan = table.features, table.recipe, protocol.target, protocol.plan
    y, covariates, groups = protocol.patients
    copies = warn_of_copies(table.digests, list(table.index))
    if features[recipe.inputs(protocol.complexity)].isna().all(axis=None):
        raise CohortError(
            "No recording has any complexity feature: they are too short, or the cleaner dropped "
            "their intervals. Check the unit, window, min_rr and max_rr (--window, --min-rr, "
            "--max-rr)."
        )
    findings = find_confounders(features, covariates, recipe.settings, target, plan.seed)
    warn_of_confounders(findings.confounders)

    evaluations, models, one_against_rest = {}, {}, {}
    for name, families in protocol.models.items():
        variants = table.variants(families, protocol.encoded if BASELINE_FAMILY in families else {})
        learner = protocol.learner(variants)
        permutations = protocol.n_permutations if name == "complexity" else 0
        evaluations[name] = evaluate_learner(
            learner, target, table.index, plan, f"Cross-validating {name}", permutations
        )
        if name == "complexity":
            one_against_rest = _one_against_rest(learner, protocol)
        if protocol.classifier is None and name not in protocol.complexity:
            models[name] = _fit_on_everyone(table, protocol, families, variants)

    inputs = recipe.inputs(protocol.models["combined"])
    identical = [list(map(str, same)) for same in copies]
    return Study(
        evaluations=evaluations,
        added_auc=auc_difference(evaluations["combined"], evaluations["baseline"]),
        one_against_rest=one_against_rest,
        features=features,
        quality=_quality(features, inputs),
        outcome=y,
        groups=groups,
        group_comparison=compare_groups(features[inputs], y, groups),
        single_features=score_features(features[inputs], y, target.positive, groups),
        models=models,
        design=protocol.describe() | {"identical_recordings": identical},
        confounders=findings.confounders,
        mended_confounders=findings.mended,
    )

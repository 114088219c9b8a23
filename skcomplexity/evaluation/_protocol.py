"""All that a study will do, checked before any recording is measured."""

from collections.abc import Sequence
from typing import Any

from sklearn.pipeline import Pipeline

from skcomplexity._common.checks import check_flag
from skcomplexity.estimators._cache import CacheOption
from skcomplexity.estimators._families import BASELINE_FAMILY, DEFAULT_FAMILIES, check_families
from skcomplexity.estimators._feature_table import Variant
from skcomplexity.estimators._pipeline import classifier_steps, regularisation
from skcomplexity.estimators._recipe import Recipe
from skcomplexity.estimators._steps import Settings
from skcomplexity.evaluation._covariates import encode, find_levels, tidy_covariates
from skcomplexity.evaluation._cross_validation import Plan, check_plan
from skcomplexity.evaluation._learners import EstimatorLearner, Learner, LogisticLearner
from skcomplexity.evaluation._patients import Patients
from skcomplexity.evaluation._study_result import versions
from skcomplexity.evaluation._target import Target
from skcomplexity.exceptions import ParameterError

_STRENGTHS = (0.01, 0.1, 1.0, 10.0)


class Protocol:
    """The arguments are those of :func:`run_study`."""

    def __init__(
        self,
        patients: Patients,
        plan: Plan,
        *,
        positive: Any = None,
        families: Sequence[str] = DEFAULT_FAMILIES,
        settings: Settings | None = None,
        window: int | None = None,
        classifier: Any = None,
        tune: bool = False,
        n_permutations: int = 0,
        simulated: bool = False,
        normal_only: bool = False,
        cache: CacheOption = True,
    ) -> None:
        self.plan, self.classifier = plan, classifier
        self.target = Target.of(patients.outcome, positive, patients.groups)
        check_plan(self.target, plan, n_permutations)
        self.n_permutations, self.tune = n_permutations, check_flag("tune", tune)
        self.simulated = check_flag("simulated", simulated)
        self.normal_only = check_flag("normal_only", normal_only)
        self.patients = patients._replace(covariates=tidy_covariates(patients.covariates))
        self.levels = find_levels(self.patients.covariates)
        self.encoded = encode(self.patients.covariates, self.levels)
        self.complexity = [name for name in check_families(families) if name != BASELINE_FAMILY]
        if not self.complexity:
            raise ParameterError(
                f"families must name one besides {BASELINE_FAMILY!r}, the baseline."
            )
        everything = [*self.complexity, BASELINE_FAMILY]
        self.recipe = Recipe(everything, settings, window=window, tune=tune, cache=cache)
        # The families of each model that is compared.
        self.models = {"complexity": self.complexity} | {name: [name] for name in self.complexity}
        self.models |= {"baseline": [BASELINE_FAMILY], "combined": everything}

    def learner(self, variants: list[Variant]) -> Learner:
        if self.classifier is None:
            return LogisticLearner(variants, _STRENGTHS if self.tune else (1.0,))
        points = [regularisation(self.classifier, C) for C in _STRENGTHS] if self.tune else [{}]
        grid = {f"classify__{name}": [point[name] for point in points] for name in points[0]}
        steps = Pipeline(classifier_steps(self.classifier))
        return EstimatorLearner(steps, variants, grid, self.plan.seed)

    def describe(self) -> dict[str, Any]:
        return {
            "simulated": self.simulated,
            "normal_only": self.normal_only,
            "n_recordings": len(self.target.truth),
            "n_patients": int(self.target.patients.max()) + 1,
            "classes": self.patients.class_counts,
            "grouped": self.patients.groups is not None,
            "families": self.complexity,
            "covariates": list(self.levels),
            "settings": self.recipe.settings,
            "classifier": None if self.classifier is None else repr(self.classifier),
            "tune": self.tune,
            "n_splits": self.plan.n_splits,
            "n_repeats": self.plan.n_repeats,
            "n_permutations": self.n_permutations,
            "random_state": self.plan.seed,
            "versions": versions(),
        }

"""A finished study, and its result in words and in numbers."""

import platform
from dataclasses import dataclass, field
from importlib.metadata import version
from typing import Any

import pandas as pd

from skcomplexity._common.version import __version__
from skcomplexity.evaluation._auc import Estimate
from skcomplexity.evaluation._confounders import Confounder, caution
from skcomplexity.evaluation._model import OutcomeModel
from skcomplexity.evaluation._result import Evaluation
from skcomplexity.evaluation._statistics import GroupComparison

_METRICS = (
    "auc",
    "auc_ci",
    "auc_by_repeat",
    "auc_within_folds",
    "sensitivity",
    "specificity",
    "correct_rate",
    "brier",
)


def versions() -> dict[str, str]:
    libraries = {
        name: version(name) for name in ("scikit-learn", "numpy", "scipy", "numba", "pandas")
    }
    return {"skcomplexity": __version__, "python": platform.python_version()} | libraries


def _metrics(evaluation: Evaluation) -> dict[str, Any]:
    return {name: getattr(evaluation, name) for name in _METRICS}


@dataclass(frozen=True, eq=False)
class Study:
    """The result of :func:`run_study`.

    Attributes
    ----------
    evaluations : dict of Evaluation
        "complexity" (the families together), each family by name, "baseline" (time-domain features
        and covariates) and "combined" (both), all on the same folds.
    added_auc : Estimate
        Combined minus baseline, as ``(value, low, high)``.
    one_against_rest : dict
        With more than two classes, the complexity model's AUC and interval for each class with
        enough patients.
    features : DataFrame
        A row a recording, at the default or given settings.
    quality : DataFrame
        A row a recording: ``n_intervals``, ``share_dropped``, and its ``undefined`` features.
    outcome, groups : Series
        The classes, and the patients or None.
    group_comparison : GroupComparison
        From :func:`compare_groups`.
    single_features : DataFrame
        From :func:`score_features`.
    models : dict of OutcomeModel
        "complexity", "baseline" and "combined", fitted on everyone. Empty for another classifier.
    design : dict
        The sizes, settings and versions.
    confounders : tuple of dict
        What else follows the outcome. Each has a ``name`` ("length", "grid", "dropped", or
        "missing:" and a covariate), a ``p_value``, its value among the ``positive`` and the
        ``negative``, and the ``evidence`` and the ``remedy`` in words.
    mended_confounders : tuple of dict
        The same for those that windows or a common grid have mended.
    """

    evaluations: dict[str, Evaluation] = field(repr=False)
    added_auc: Estimate
    one_against_rest: dict[Any, Estimate] = field(repr=False)
    features: pd.DataFrame = field(repr=False)
    quality: pd.DataFrame = field(repr=False)
    outcome: pd.Series = field(repr=False)
    groups: pd.Series | None = field(repr=False)
    group_comparison: GroupComparison = field(repr=False)
    single_features: pd.DataFrame = field(repr=False)
    models: dict[str, OutcomeModel] = field(repr=False)
    design: dict[str, Any] = field(repr=False)
    confounders: tuple[Confounder, ...] = field(default=(), repr=False)
    mended_confounders: tuple[Confounder, ...] = field(default=(), repr=False)

    def summary(self) -> str:
        """Return the result in two sentences, and a third if it may be confounded."""
        main, baseline = self.evaluations["complexity"], self.evaluations["baseline"]
        others = [label for label in self.design["classes"] if label != str(main.positive)]
        against = f"“{others[0]}”" if len(others) == 1 else "all other classes"
        low, high = main.auc_ci
        chance = "" if low > 0.5 else ", which is not shown to be better than chance"
        added = self.added_auc
        if added.low > 0:
            verdict = "Complexity adds to the baseline"
        elif added.high < 0:
            verdict = "Complexity adds nothing, and makes the baseline worse"
        elif added.value < 0.005:
            verdict = "Complexity adds nothing measurable to the baseline"
        else:
            verdict = "Complexity is not shown to add anything to the baseline"
        return (
            f"In {self.design['n_patients']} {'simulated ' * self.design['simulated']}patients, "
            f"complexity features told “{main.positive}” (the positive class) from {against} "
            f"with a cross-validated AUC of {main.auc:.2f} (95% interval {low:.2f} to {high:.2f})"
            f"{chance}; the baseline reached {baseline.auc:.2f}. "
            f"{verdict}: adding it changes the AUC by "
            f"{added.value:+.2f} (95% interval {added.low:+.2f} to {added.high:+.2f})."
            f"{caution(self.confounders)}"
        )

    def metrics(self) -> dict[str, Any]:
        """Return the content of ``metrics.json``. Unprefixed metrics are of complexity."""
        main = self.evaluations["complexity"]
        metrics = {"positive": main.positive, "summary": self.summary(), **_metrics(main)}
        metrics["p_value"] = main.p_value
        for name in ("baseline", "combined"):
            metrics[f"{name}_auc"] = self.evaluations[name].auc
            metrics[f"{name}_auc_ci"] = self.evaluations[name].auc_ci
        return metrics | {
            "added_auc": self.added_auc.value,
            "added_auc_ci": self.added_auc[1:],
            "one_against_rest": {
                str(label): {"auc": estimate.value, "auc_ci": estimate[1:]}
                for label, estimate in self.one_against_rest.items()
            },
            "confounders": list(self.confounders),
            "mended_confounders": list(self.mended_confounders),
            "design": self.design,
            "models": {
                name: _metrics(evaluation) | {"folds": evaluation.folds.to_dict("records")}
                for name, evaluation in self.evaluations.items()
            },
        }

    def predictions(self) -> pd.DataFrame:
        """Return the content of ``predictions.csv``: means over the repeats, all out of fold."""
        main = self.evaluations["complexity"].predictions
        columns = {"label": self.outcome, "is_positive": main["is_positive"].astype(int)}
        columns |= {
            "probability": main["score"],
            "share_called_positive": main["share_called_positive"],
        }
        for name in ("baseline", "combined"):
            columns[f"{name}_probability"] = self.evaluations[name].predictions["score"]
        return pd.DataFrame(columns | ({} if self.groups is None else {"group": self.groups}))

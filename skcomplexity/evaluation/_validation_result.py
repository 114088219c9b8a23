"""A finished external validation, in words and in numbers."""

import math
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from skcomplexity.evaluation._auc import Estimate
from skcomplexity.evaluation._confounders import Confounder, caution
from skcomplexity.evaluation._curves import calibration_bins, roc_points
from skcomplexity.exceptions import CohortError

_METRICS = (
    "auc",
    "auc_ci",
    "cutoff",
    "sensitivity",
    "sensitivity_ci",
    "specificity",
    "specificity_ci",
    "brier",
    "calibration_slope",
    "mean_probability",
    "share_positive",
    "applicability",
    "seen_in_training",
    "confounders",
    "design",
)


def _with_interval(value: float, interval: tuple[float, float], form: str) -> str:
    low, high = interval
    ends = "" if math.isnan(low) else f" (95% interval {low:{form}} to {high:{form}})"
    return f"{value:{form}}{ends}"


@dataclass(frozen=True, eq=False)
class Validation:
    """The result of :func:`validate_model`. What the cohort does not define is NaN.

    Attributes
    ----------
    positive : label
        The class of this cohort that the model should detect.
    auc, sensitivity, specificity : float
        The last two are at the model's saved `cutoff`.
    auc_ci, sensitivity_ci, specificity_ci : (float, float)
        Their 95% intervals, with the patient as the unit.
    cutoff : float
        Probabilities from here up were called positive.
    brier, calibration_slope : float
        The probabilities' mean squared error, and their slope: below 1 they are too extreme.
    mean_probability, share_positive : float
        These two agree if the model is calibrated on average.
    predictions : DataFrame
        Those of :meth:`OutcomeModel.predict`, with ``label``, ``is_positive`` and
        ``seen_in_training``.
    features : DataFrame
        A row a recording.
    applicability : str
        To how many recordings the model applies, and why not to the others.
    differences : DataFrame
        A row for each fact and input: its median, minimum and maximum in ``training`` and
        ``here``, and the ``shift`` of its mean in training SDs.
    seen_in_training : list
        The recordings that were in the training set, whole or in part.
    unseen_auc : Estimate
        The AUC without them, as ``(value, low, high)``.
    confounders : tuple of dict
        Those of this cohort, as in :class:`Study`.
    design : dict
        The sizes, classes and grids of both cohorts, the settings and the versions.
    """

    positive: Any
    auc: float
    auc_ci: tuple[float, float]
    sensitivity: float
    sensitivity_ci: tuple[float, float]
    specificity: float
    specificity_ci: tuple[float, float]
    cutoff: float
    brier: float
    calibration_slope: float
    mean_probability: float
    share_positive: float
    predictions: pd.DataFrame = field(repr=False)
    features: pd.DataFrame = field(repr=False)
    applicability: str = field(repr=False)
    differences: pd.DataFrame = field(repr=False)
    seen_in_training: list[Any] = field(repr=False)
    unseen_auc: Estimate = field(repr=False)
    confounders: tuple[Confounder, ...] = field(repr=False)
    design: dict[str, Any] = field(repr=False)

    def _scored(self) -> tuple[Any, Any]:
        table = self.predictions
        return table["is_positive"].to_numpy(bool), table["probability"].to_numpy()

    def roc(self) -> pd.DataFrame:
        """Return the ROC curve, as ``false_positive_rate`` and ``sensitivity``."""
        if math.isnan(self.auc):
            raise CohortError("A ROC curve needs recordings of both classes.")
        return roc_points(*self._scored())

    def calibration(self, n_bins: int = 5) -> pd.DataFrame:
        """Return the mean ``predicted`` and the ``observed`` share in bins of equal ``size``."""
        return calibration_bins(*self._scored(), n_bins)

    def summary(self) -> str:
        """Return the result in a few sentences."""
        n = self.design["n_patients"]
        patients = f"{n} {'patient' if n == 1 else 'patients'}"
        if math.isnan(self.auc):
            share = "All" if self.share_positive else "None"
            text = f"{share} of the {patients} are “{self.positive}”, so there is no AUC."
        else:
            text = (
                f"In {patients}, the saved model told “{self.positive}” from the rest with an AUC "
                f"of {_with_interval(self.auc, self.auc_ci, '.2f')}."
            )
        shares = {
            "sensitivity": (self.sensitivity, self.sensitivity_ci),
            "specificity": (self.specificity, self.specificity_ci),
        }
        defined = " and ".join(
            f"the {name} was {_with_interval(*share, '.0%')}"
            for name, share in shares.items()
            if not math.isnan(share[0])
        )
        text += (
            f" At the saved cut-off, {defined}. The mean probability was "
            f"{self.mean_probability:.0%}, and {self.share_positive:.0%} were positive."
        )
        if self.seen_in_training:
            value, low, high = self.unseen_auc
            text += (
                f" This is no external validation: {len(self.seen_in_training)} of the recordings "
                "were in the training set."
            )
            if not math.isnan(value):
                text += f" Without them the AUC is {_with_interval(value, (low, high), '.2f')}."
        return text + caution(self.confounders)

    def metrics(self) -> dict[str, Any]:
        """Return the content of ``metrics.json``."""
        return (
            {"positive": self.positive, "summary": self.summary()}
            | {name: getattr(self, name) for name in _METRICS}
            | {
                "unseen_auc": self.unseen_auc.value,
                "unseen_auc_ci": self.unseen_auc[1:],
                "calibration": self.calibration().to_dict("records"),
                "differences": self.differences.to_dict("index"),
            }
        )

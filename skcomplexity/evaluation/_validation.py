"""Scoring a saved model on another labelled cohort. Nothing is refitted."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from skcomplexity._common.checks import Floats
from skcomplexity._common.text import NO, YES, fold, listing
from skcomplexity.estimators._feature_table import FeatureTable, measure_recordings
from skcomplexity.estimators._fingerprint import seen_before
from skcomplexity.estimators._recordings import as_recordings
from skcomplexity.evaluation._auc import Estimate, auc, auc_estimate, wilson
from skcomplexity.evaluation._confounders import Confounder, find_confounders, warn_of_confounders
from skcomplexity.evaluation._curves import calibration_slope
from skcomplexity.evaluation._facts import beats_kept, grid_counts
from skcomplexity.evaluation._limits import Training, spread, training_grids
from skcomplexity.evaluation._model import OutcomeModel, apply_model, recipe_of
from skcomplexity.evaluation._patients import Patients
from skcomplexity.evaluation._study_result import versions
from skcomplexity.evaluation._target import Target, patient_numbers, warn_of_copies
from skcomplexity.evaluation._validation_result import Validation
from skcomplexity.exceptions import CohortError, CohortWarning, ParameterError

_UNDEFINED = Estimate(np.nan, np.nan, np.nan)
_NO_REFITTING = "Part of the AUC may come from that, and not from the hearts."


def target_for(model: OutcomeModel, patients: Patients, positive: Any) -> Target:
    """Find the model's positive class among another cohort's labels, which may lack it."""
    y = patients.outcome
    classes = sorted(y.drop_duplicates().tolist(), key=str)
    wanted = fold(model.positive if positive is None else positive)
    spellings = next((words for words in (YES, NO) if wanted in words), {wanted})
    matches = [label for label in classes if fold(label) in spellings]
    numbers = patient_numbers(patients.groups, y)
    if matches:
        return Target(matches[0], y.isin(matches).to_numpy(bool), numbers)
    negatives = {fold(label) for label in (model.training or {}).get("classes", ())}
    unknown = [label for label in classes if fold(label) not in negatives]
    if wanted != fold(model.positive) or (unknown and len(classes) > 1):
        raise CohortError(
            f"The positive class {model.positive if positive is None else positive!r} is not one "
            f"of the labels, which are: {listing(classes, 30)}. Say which stands for the model's "
            f"{model.positive!r}, with positive= (--positive). If none does, give all one label."
        )
    if unknown:
        warnings.warn(
            f"The only class, {unknown[0]!r}, is taken as not {model.positive!r}. If it is the "
            "same, say so with positive= (--positive).",
            CohortWarning,
            stacklevel=3,
        )
    return Target(model.positive, np.zeros(len(y), bool), numbers)


def _auc(target: Target, scores: Floats) -> Estimate:
    if min(target.class_sizes) > 1:
        # The model is fixed, so the scores are independent and the interval needs no widening.
        return auc_estimate(target, scores, widening=1)
    if min(target.class_sizes) == 1:
        return _UNDEFINED._replace(value=float(auc(target.truth, scores)))
    return _UNDEFINED


def _share(hits: np.ndarray, n_patients: int) -> Estimate:
    return wilson(float(hits.mean()), n_patients) if n_patients else _UNDEFINED


def _differences(training: Training, features: pd.DataFrame, inputs: pd.DataFrame) -> pd.DataFrame:
    facts = features[["duration_s", "share_dropped"]].assign(beats=beats_kept(features))
    before = {name: training.get(name, {}) for name in facts} | training.get("features", {})
    rows = {}
    for name, column in [*facts.items(), *inputs.items()]:
        there, here = before.get(name, {}), spread(column)
        shift = (here.get("mean", np.nan) - there.get("mean", np.nan)) / (there.get("sd") or np.nan)
        rows[name] = {
            f"{cohort}_{key}": own.get(key, np.nan)
            for cohort, own in (("training", there), ("here", here))
            for key in ("median", "min", "max")
        } | {"shift": shift}
    return pd.DataFrame.from_dict(rows, orient="index")


def _seen_in_training(model: OutcomeModel, table: FeatureTable) -> np.ndarray:
    seen = np.array(seen_before(table.fingerprints, (model.training or {}).get("fingerprints", ())))
    if model.training is None:
        message = (
            "This model's file (format 1) does not describe its training recordings, so these "
            "cannot be checked against them. Run evaluate again."
        )
        warnings.warn(message, CohortWarning, stacklevel=4)
    elif seen.any():
        message = (
            f"{seen.sum()} of {len(seen)} recordings were in the training set, which flatters the "
            f"model: {listing(table.index[seen])}. Leave them out."
        )
        warnings.warn(message, CohortWarning, stacklevel=4)
    return seen


def _confounders(
    model: OutcomeModel, table: FeatureTable, patients: Patients, target: Target
) -> tuple[Confounder, ...]:
    if not min(target.class_sizes):
        return ()
    used = patients.covariates.rename(columns=str)[list(model.covariates)]
    found = find_confounders(table.features, used, table.recipe.settings, target, 0).confounders
    confounders = tuple(own | {"remedy": _NO_REFITTING} for own in found)
    warn_of_confounders(confounders)
    return confounders


def validate_table(
    model: OutcomeModel, table: FeatureTable, patients: Patients, target: Target
) -> Validation:
    predictions, inputs, applicability = apply_model(model, table.features, patients.covariates)
    truth, scores = target.truth, predictions["probability"].to_numpy()
    called = predictions["called_positive"].to_numpy()
    warn_of_copies(table.digests, list(table.index))
    seen = _seen_in_training(model, table)
    # Another recording of a training patient is no more external than the one that was seen.
    unseen = np.flatnonzero(~np.isin(target.patients, target.patients[seen]))
    estimate = _auc(target, scores)
    sensitivity = _share(called[truth], target.class_sizes[0])
    specificity = _share(~called[~truth], target.class_sizes[1])
    training = model.training or {}
    return Validation(
        positive=target.positive,
        auc=estimate.value,
        auc_ci=estimate[1:],
        sensitivity=sensitivity.value,
        sensitivity_ci=sensitivity[1:],
        specificity=specificity.value,
        specificity_ci=specificity[1:],
        cutoff=model.cutoff,
        brier=float(np.square(scores - truth).mean()),
        calibration_slope=calibration_slope(truth, scores),
        mean_probability=float(scores.mean()),
        share_positive=float(truth.mean()),
        predictions=predictions.assign(
            label=patients.outcome.to_numpy(), is_positive=truth.astype(int), seen_in_training=seen
        ),
        features=table.features,
        applicability=applicability,
        differences=_differences(training, table.features, inputs),
        seen_in_training=list(table.index[seen]),
        unseen_auc=_auc(target.subset(unseen), scores[unseen]),
        confounders=_confounders(model, table, patients, target),
        design={
            "n_recordings": len(truth),
            "n_patients": int(target.patients.max()) + 1,
            "classes": patients.class_counts,
            "grids": grid_counts(table.features["grid_hz"].to_numpy()),
            "training_classes": training.get("classes"),
            "training_grids": grid_counts(training_grids(training)) if training else None,
            "model_positive": model.positive,
            "covariates": list(model.covariates),
            "settings": table.recipe.settings,
            "versions": versions(),
        },
    )


def validate_model(
    model: OutcomeModel,
    X: Any,
    y: Any,
    *,
    positive: Any = None,
    groups: Any = None,
    covariates: pd.DataFrame | None = None,
    n_jobs: int | None = None,
    verbose: bool = False,
) -> Validation:
    """Score a saved model on another labelled cohort, refitting nothing.

    There is a warning for recordings that were in the training set. A cohort of one class gives
    its sensitivity or its specificity, and no AUC.

    Parameters
    ----------
    model : OutcomeModel
        From :func:`load_model`, or one of a study's ``models``.
    X : recordings
        Raw RR intervals.
    y : array-like of shape (n,)
        The classes.
    positive : label, default=None
        What `y` calls the model's positive class, if it has another name for it.
    groups : array-like of shape (n,), default=None
        Each recording's patient: the unit of the intervals.
    covariates : DataFrame, default=None
        Those that the model was trained with.
    n_jobs, verbose
        As in :class:`~skcomplexity.MSEFeatures`.

    Returns
    -------
    Validation
        Everything that its report shows.

    Examples
    --------
    >>> from skcomplexity.datasets import make_ecmo_cohort
    >>> from skcomplexity.evaluation import run_study, validate_model
    >>> X, y = make_ecmo_cohort(10, 10, n_beats=3000)  # simulated
    >>> model = run_study(X, y, positive="expired", n_repeats=1).models["complexity"]
    >>> result = validate_model(model, *make_ecmo_cohort(8, 8, n_beats=3000, random_state=1))
    >>> result.auc_ci[0] < result.auc < result.auc_ci[1]
    True
    """
    if not isinstance(model, OutcomeModel):
        raise ParameterError(
            "model must be an OutcomeModel, from load_model or a study's models; got "
            f"{type(model).__name__}."
        )
    recordings = as_recordings(X, finite=False)
    patients = Patients.of(X, recordings.names, y, covariates, groups)
    target = target_for(model, patients, positive)
    recipe = recipe_of(model, patients.covariates)
    table = measure_recordings(recipe, recordings, n_jobs, verbose)
    return validate_table(model, table, patients, target)

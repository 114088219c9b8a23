"""The fitted model, and its JSON file."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit

from skcomplexity._common.atomic import StrPath, atomic_file
from skcomplexity._common.version import __version__
from skcomplexity.estimators._families import CLEANER, clean_recordings, make_steps, measure_family
from skcomplexity.estimators._pipeline import classifier_steps, regularisation
from skcomplexity.estimators._recordings import as_recordings
from skcomplexity.estimators._running import warn_once
from skcomplexity.evaluation._covariates import Levels, encode
from skcomplexity.evaluation._target import aligned
from skcomplexity.exceptions import ModelFileError

FORMAT = "skcomplexity-model"
FORMAT_VERSION = 1
_LARGEST_FILE = 10_000_000


def to_json(document: Any) -> str:
    """Write strict JSON: NumPy's types and ranges become plain ones, and NaN becomes null."""

    def plain(value: Any) -> Any:
        if hasattr(value, "tolist"):
            return value.tolist()
        return list(value) if isinstance(value, range) else repr(value)

    cleaned = json.loads(json.dumps(document, default=plain), parse_constant=lambda _: None)
    return json.dumps(cleaned, indent=2) + "\n"


def _checksum(content: Any) -> str:
    # Other programs may rewrite 1.0 as 1, or reorder keys, without doing any damage.
    canonical = json.dumps(json.loads(to_json(content), parse_int=float), sort_keys=True)
    return hashlib.sha256(canonical.encode()).hexdigest()


@dataclass(frozen=True)
class OutcomeModel:
    """A logistic model of an outcome, as plain data.

    Attributes
    ----------
    positive : label
        The class whose probability it gives.
    settings : dict
        The parameters of the cleaner and of each feature family.
    covariates : dict
        Each covariate's categories, or None for a number.
    terms : list of dict
        For each input: its ``name``, the ``fill`` for a missing value, the ``mean`` and ``scale``
        that standardise it, and its ``coefficient``.
    intercept, C : float
        The constant term, and the inverse strength of the penalty that was used.
    cutoff : float
        Probabilities from here up are called positive.
    normal_only : bool
        Whether its recordings held only normal-to-normal intervals, as new ones then must.
    """

    positive: Any
    settings: dict[str, dict[str, Any]]
    covariates: Levels
    terms: list[dict[str, Any]]
    intercept: float
    C: float
    cutoff: float
    normal_only: bool = False

    def predict(
        self,
        X: Any,
        covariates: pd.DataFrame | None = None,
        *,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> pd.DataFrame:
        """Apply the model to raw recordings, and to their covariates if it has any.

        Returns
        -------
        DataFrame
            A row a recording: the ``positive_class``, its ``probability``, ``called_positive``, and
            ``n_imputed``, the number of inputs that were missing.
        """
        recordings = as_recordings(X, finite=False)
        index = pd.Index(recordings.names, name="recording")
        known = (
            pd.DataFrame(index=index)
            if covariates is None
            else aligned(covariates, X, "covariates")
        )
        columns = encode(known, self.covariates)
        steps = self._steps(n_jobs=n_jobs, verbose=verbose)
        cleaned, _, notes = clean_recordings(steps.pop(CLEANER), recordings.series)
        warn_once(CLEANER, recordings.names, notes)
        for name, step in steps.items():
            family_columns, notes = measure_family(name, step, cleaned)
            warn_once(name, recordings.names, notes)
            columns |= family_columns
        terms = pd.DataFrame(self.terms).set_index("name")
        table = pd.DataFrame(columns, index)[terms.index]
        standard = (table.fillna(terms["fill"]) - terms["mean"]) / terms["scale"]
        probability = expit(standard @ terms["coefficient"] + self.intercept)
        return pd.DataFrame(
            {
                "positive_class": self.positive,
                "probability": probability,
                "called_positive": probability >= self.cutoff,
                "n_imputed": table.isna().sum(axis=1),
            }
        )

    def save(self, path: StrPath) -> None:
        """Write the model as JSON, whole or not at all."""
        content = asdict(self)
        heading = {"format": FORMAT, "format_version": FORMAT_VERSION, "written_by": __version__}
        with atomic_file(path) as draft:
            draft.write_text(to_json(heading | content | {"sha256": _checksum(content)}), "utf-8")

    def _steps(self, **run_options: Any) -> dict[str, Any]:
        families = [name for name in self.settings if name != CLEANER]
        return make_steps(families, self.settings, **run_options)


def fit_terms(
    table: np.ndarray, names: Sequence[str], truth: np.ndarray, C: float
) -> tuple[list[dict[str, Any]], float]:
    """Fit the ready-made pipeline's last steps, and return their terms and intercept."""
    imputer, scaler, classifier = (step for _, step in classifier_steps())
    classifier.set_params(**regularisation(classifier, C))
    classifier.fit(scaler.fit_transform(imputer.fit_transform(table)), truth)
    terms = {
        "name": names,
        "fill": imputer.statistics_,
        "mean": scaler.mean_,
        "scale": scaler.scale_,
        "coefficient": classifier.coef_[0],
    }
    return pd.DataFrame(terms).to_dict("records"), float(classifier.intercept_[0])


def load_model(path: StrPath) -> OutcomeModel:
    """Read a ``model.json``. Nothing in it is executed.

    Parameters
    ----------
    path : path
        A file from ``skcomplexity evaluate`` or :meth:`OutcomeModel.save`.

    Returns
    -------
    OutcomeModel
        The model.

    Raises
    ------
    ModelFileError
        If the file is damaged, was edited, or has a newer format.
    """
    with Path(path).expanduser().open("rb") as stream:
        data = stream.read(_LARGEST_FILE)
    try:
        document = json.loads(data)
        if not isinstance(document, dict) or document.pop("format", None) != FORMAT:
            raise ModelFileError(f"{path} is not a model. Give the model.json that evaluate wrote.")
        version, writer = document.pop("format_version"), document.pop("written_by")
        if version > FORMAT_VERSION:
            raise ModelFileError(
                f"{path} has the newer format {version}, from skcomplexity {writer}; this version "
                f"reads format {FORMAT_VERSION}. Upgrade skcomplexity."
            )
        if version != FORMAT_VERSION or document.pop("sha256") != _checksum(document):
            raise ValueError("its content does not match its checksum")
        model = OutcomeModel(**document)
        model._steps()
    except ModelFileError:
        raise
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise ModelFileError(
            f"{path} is damaged ({cause}). Restore it, or run evaluate again."
        ) from None
    return model

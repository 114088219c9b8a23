"""What was written against a release, or stored with one, keeps working.

Nothing in this folder is ever made anew. Commit e7c0561 wrote `public_api.txt`, the two joblib
files, `model_1.json` and `results.json`, from `inputs.py`.
"""

import json
import re
import warnings
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
import pytest
import sklearn
from numpy.testing import assert_allclose
from sklearn.base import clone
from sklearn.compose import ColumnTransformer
from sklearn.exceptions import InconsistentVersionWarning
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import OneHotEncoder

import skcomplexity
from skcomplexity.evaluation import load_model, run_study
from tests.released.inputs import NEW, TRAINING
from tests.test_public_api import RECORD

HERE = Path(__file__).parent
RESULTS = json.loads((HERE / "results.json").read_text())

pytestmark = pytest.mark.filterwarnings("ignore:SegmentSelector.*shorter than n_beats")


def parts(line):
    """Return a line's subject, and its parameters by position, or its other words."""
    if call := re.fullmatch(r"([\w.]+)\((.*)\)", line):
        listed = re.findall(r"(?:\(.*?\)|[^, ])+", call[2])
        star = next((k for k, own in enumerate(listed) if own.startswith("*")), len(listed))
        return call[1], listed[:star], set(listed[star:]) - {"*"}
    subject, _, words = re.sub(r" (?=[{=<])| returns", ": ", line, count=1).partition(": ")
    return subject, [], set(re.split(r"[ ,{}]+", words))


def test_every_released_name_flag_and_column_is_still_there():
    today = {subject: rest for subject, *rest in map(parts, RECORD.read_text().splitlines())}
    released = (HERE / "public_api.txt").read_text().splitlines()
    for subject, positional, others in map(parts, released):
        now_positional, now_others = today[subject]
        assert now_positional[: len(positional)] == positional, subject
        assert others <= {*now_positional, *now_others}, subject
        if positional:
            added = {*now_positional, *now_others} - {*positional, *others}
            assert all("=" in own or own.startswith("*") for own in added), subject


def result_of(step):
    if hasattr(step, "predict"):
        return step.predict(NEW[0])
    table = step.transform(NEW[0][:2])
    return [[len(x), x.mean(), x.std()] for x in table[:, 0]] if table.dtype == object else table


@pytest.mark.parametrize("name", RESULTS["estimators"])
def test_defaults_and_pickles_give_the_released_values(name):
    with warnings.catch_warnings(action="ignore", category=InconsistentVersionWarning):
        stored = joblib.load(HERE / "estimators.joblib")[name]
    fresh = getattr(skcomplexity, name)()
    assert stored.get_params() == fresh.get_params()
    for step in (stored, fresh.fit(TRAINING[0])):
        if name == "PhysiologicClassifier":
            assert list(result_of(step)) == RESULTS["estimators"][name]
        else:
            assert_allclose(result_of(step), RESULTS["estimators"][name], rtol=1e-9, atol=1e-13)


def test_a_stored_pipeline_predicts_and_refits():
    if sklearn.__version__.split(".")[:2] != RESULTS["scikit-learn"].split(".")[:2]:
        pytest.skip("scikit-learn's own steps open only in the version that stored them")
    stored = joblib.load(HERE / "pipeline.joblib")
    for pipeline in (stored, clone(stored).fit(*TRAINING[:2])):
        assert_allclose(pipeline.predict_proba(NEW[0])[:, 1], RESULTS["pipeline"], rtol=1e-6)


def by_scikit_learn(model):
    """Fit the model again as a plain pipeline, and return its probabilities."""
    families = [name for name in model.settings if name != "clean"]
    ready = skcomplexity.make_outcome_pipeline(families, settings=model.settings)
    steps = [("rr", ready[:2], "rr"), ("ward", OneHotEncoder(sparse_output=False), ["ward"])]
    columns = ColumnTransformer(steps, remainder="passthrough")
    pipeline = Pipeline([("columns", columns), *ready.steps[2:]]).set_params(classify__C=model.C)
    training, new = (known.assign(rr=pd.Series(X)) for X, _, known in (TRAINING, NEW))
    return pipeline.fit(training, TRAINING[1]).predict_proba(new)[:, 1]


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_model_with_covariates_equals_a_fitted_pipeline(version, tmp_path):
    path = HERE / f"model_{version}.json"
    assert json.loads(path.read_text())["format_version"] == version
    model = load_model(path)
    predictions = model.predict(NEW[0], NEW[2])
    assert_allclose(predictions["probability"], by_scikit_learn(model), atol=1e-7)
    assert predictions["applicable"].isna().all() == (version == 1)
    model.save(tmp_path / "again.json")
    assert load_model(tmp_path / "again.json") == model


def test_format_1_gives_the_released_probabilities():
    predictions = load_model(HERE / "model_1.json").predict(NEW[0], NEW[2])
    assert_allclose(predictions["probability"], RESULTS["model_1"], rtol=1e-9)


@pytest.mark.filterwarnings("ignore::skcomplexity.exceptions.ConfounderWarning")
def test_today_s_study_with_the_released_penalty_gives_the_released_model():
    study = run_study(*TRAINING[:2], covariates=TRAINING[2], n_repeats=1, C=1)
    probabilities = study.models["combined"].predict(NEW[0], NEW[2])["probability"]
    assert_allclose(probabilities, RESULTS["model_1"], atol=1e-7)
    assert np.ptp(probabilities) > 0.9

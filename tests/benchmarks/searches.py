"""Searches over settings, on the whole cohort."""

from functools import partial

from joblib.externals.loky import get_reusable_executor
from sklearn.model_selection import GridSearchCV, ParameterGrid

from skcomplexity import make_outcome_pipeline
from skcomplexity.estimators._families import FAMILIES
from skcomplexity.estimators._sharing import remove_shared_folder
from tests.benchmarks.timing import compared, race

GRID = {f"features__mse__curve__{key}": values for key, values in FAMILIES["mse"].grid.items()}


def each_once(X):
    for point in ParameterGrid(GRID):
        make_outcome_pipeline().set_params(**point)[:2].fit_transform(X)


def tuned_study(bench):
    X, y = bench.cohort
    bench.race(
        "A tuned study",
        lambda package: package.evaluation.run_study(X, y, positive="chf", tune=True),
        {"each of nine settings once": partial(each_once, X)},
        exact=False,
        rounds=2,
    )


def grid_search(bench):
    X, y = bench.cohort

    def search(n_jobs):
        GridSearchCV(make_outcome_pipeline(), GRID, cv=5, scoring="roc_auc", n_jobs=n_jobs).fit(
            X, y
        )
        # Workers keep what they have measured.
        get_reusable_executor().shutdown(kill_workers=True)
        remove_shared_folder()

    (once, one, two), _ = race([partial(each_once, X), partial(search, 1), partial(search, 2)], 2)
    compared("`GridSearchCV`, 9 settings × 5 folds", one, "each setting once", once)
    compared("`GridSearchCV(n_jobs=2)`", two, "`n_jobs=1`", one)
    times, _ = race([partial(make_outcome_pipeline(n_jobs=n)[:2].fit_transform, X) for n in (2, 1)])
    compared("The cohort's features on two threads", times[0], "one thread", times[1])


SECTIONS = tuned_study, grid_search

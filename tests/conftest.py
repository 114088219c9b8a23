import os
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from skcomplexity.datasets import make_ecmo_cohort
from skcomplexity.estimators._cache import MEMORY
from skcomplexity.estimators._sharing import remove_shared_folder
from skcomplexity.io import load_cohort
from skcomplexity.measures import clean_rr

ROOT = Path(__file__).parents[1]
DATA = ROOT.parent / "shared" / "data"

matplotlib.use("Agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def unavailable(reason):
    """Skip on a user's machine, but never in CI."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def data():
    if not DATA.is_dir():
        unavailable("the real recordings are not in ../shared/data")
    return DATA


@pytest.fixture(scope="session")
def cohort(data):
    return load_cohort(data / "cohort")


@pytest.fixture(scope="session")
def cleaned(cohort):
    return cohort[0].map(clean_rr)


@pytest.fixture(scope="session")
def simulated():
    """A small simulated cohort, with its ectopic beats flattened so that nothing warns."""
    X, y = make_ecmo_cohort(10, 10, n_beats=3000)
    return X.map(lambda rr: np.clip(rr, *np.percentile(rr, [3, 97]))), y


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(autouse=True)
def _empty_cache():
    MEMORY.clear()
    remove_shared_folder()


def heartbeats(n, seed=0):
    """Simulated intervals in whole milliseconds, as seconds."""
    generator = np.random.default_rng(seed)
    return np.rint(820 + 40 * np.sin(np.arange(n) / 9) + generator.normal(0, 25, n)) / 1000


def write_cohort(folder, X, y=None):
    for name, rr in X.items():
        path = folder / ("" if y is None else y[name]) / f"{name}.txt"
        path.parent.mkdir(parents=True, exist_ok=True)
        np.savetxt(path, rr, fmt="%.6f")
    return folder

"""What every subject is given: recordings, a scratch folder, and perhaps an earlier commit."""

import importlib
import io
import subprocess
import sys
import tarfile
from functools import cached_property, partial
from pathlib import Path

import numpy as np

import skcomplexity
from skcomplexity.io import load_cohort
from skcomplexity.measures import clean_rr
from tests.benchmarks.timing import compared, race


def _import_commit(commit, folder):
    """Import that commit's package under another name."""
    command = ["git", "archive", f"{commit}:skcomplexity"]
    archive = subprocess.check_output(command, cwd=Path(__file__).parents[2])
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / "earlier", filter="data")
    for file in folder.glob("earlier/**/*.py"):
        file.write_text(file.read_text("utf-8").replace("skcomplexity", "earlier"), "utf-8")
    sys.path.append(str(folder))
    return importlib.import_module("earlier")


class Bench:
    def __init__(self, data, scratch, commit):
        self.data, self.folder, self.scratch, self._commit = data, data / "cohort", scratch, commit
        self._packages = [skcomplexity, *([_import_commit(commit, scratch)] if commit else [])]
        for package in self._packages:
            for module in ("measures", "evaluation"):
                importlib.import_module(f"{package.__name__}.{module}")

    @cached_property
    def cohort(self):
        return load_cohort(self.folder)

    def beats(self, n=100_000):
        """The first cleaned beats of nsr001, continued by nsr002 and so on."""
        X, y = self.cohort
        return np.concatenate([clean_rr(rr) for rr in X[y == "healthy"][:12]])[:n]

    def race(self, work, ours, others, *, agree=None, exact=True, megabytes=None, **effort):
        """Print `ours`, a function of the package, beside the fastest of the others.

        They must `agree` to that relative tolerance. The earlier commit must be `exact`.
        """
        own = [partial(ours, package) for package in self._packages]
        times, results = race([*others.values(), *own], **effort)
        n = len(others)
        if agree:
            np.testing.assert_allclose(results[:n], [results[n]] * n, rtol=agree)
        compared(work, times[n], list(others)[np.argmin(times[:n])], min(times[:n]), megabytes)
        if self._commit:
            if exact:
                np.testing.assert_array_equal(*results[n:])
            compared(f"*{work}*", times[n], self._commit, times[-1])


def jittered(x):
    return x + np.random.default_rng(0).uniform(-0.004, 0.004, len(x))

"""Whole commands, each in a fresh process."""

import numpy as np

from skcomplexity.estimators._families import FAMILIES
from skcomplexity.measures import clean_rr
from tests.benchmarks.kernels import peer_mse
from tests.benchmarks.timing import compared, process, row, show, timed


def command(*arguments, **environment):
    return process("-m", "skcomplexity", *arguments, **environment)


def evaluate(bench):
    study = ("evaluate", bench.folder, "--positive", "chf", "--out", bench.scratch / "out")
    runs = [
        [command(*study, *flags) for flags in ((), ("--window", 4000, "--grid", 128))]
        for _ in range(3)
    ]
    (whole, peak), (windowed, _) = np.min(runs, axis=0)
    two = map(clean_rr, bench.cohort[0][["nsr001", "chf201"]])
    theirs, _ = timed(lambda: [peer_mse("AntroPy", rr) for rr in two])
    compared("`evaluate`, 83 recordings, two cores", whole, "AntroPy's MSE of two", theirs, peak)
    compared("`evaluate --window 4000 --grid 128`", windowed, "without them", whole)


def many_recordings(bench):
    many = bench.scratch / "copies"
    for file in bench.folder.resolve().glob("*/*"):
        (many / file.parent.name).mkdir(parents=True, exist_ok=True)
        for k in range(10):
            (many / file.parent.name / f"{k}-{file.name}").symlink_to(file)
    for name, *flags in (
        ("extract", "--no-cache", "--out", bench.scratch / "f.csv"),
        ("evaluate", "--positive", "chf", "--out", bench.scratch / "out"),
    ):
        (_, few), (seconds, peak) = (command(name, own, *flags) for own in (bench.folder, many))
        row(
            f"`{name}`, 830 recordings, two cores",
            f"{show(seconds)}, {peak:.0f} MB",
            f"83 recordings, {few:.0f} MB",
            f"{peak / few:.2f}× the memory",
        )


def start_up(bench):
    small = "import numpy, skcomplexity as s; x = numpy.random.rand(30_000) + 1"
    features = f"s.make_outcome_pipeline({list(FAMILIES)})[:2]"
    everything = f"{small}; {features}.fit_transform([x, x.round(2)])"
    compiled = str(bench.scratch / "compiled")
    first, later = (process("-c", everything, NUMBA_CACHE_DIR=compiled)[0] for _ in range(2))
    compared("A first run of every family, which compiles", first, "the next run", later)
    codes = (f"{small}; s.MSEFeatures().transform([x])", "import sklearn, numba")
    ours, base = np.min([[process("-c", code)[0] for code in codes] for _ in range(5)], axis=0)
    compared("Import and a small transform", ours, "importing scikit-learn and numba", base)
    ours, base = np.min([[command("--help")[0], process("-c", "")[0]] for _ in range(5)], axis=0)
    compared("`--help`", ours, "starting Python", base)


SECTIONS = evaluate, many_recordings, start_up

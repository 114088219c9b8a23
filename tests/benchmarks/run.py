"""Print the table of docs/performance.md. Peers and skcomplexity are timed in the same run.

    python tests/benchmarks/run.py COHORT_FOLDER [SECTION ...]

The folder has the classes chf/ and healthy/. All sections take about 15 minutes.
"""

import os

# One core means one core, for the peers too.
os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"))

import subprocess
import sys
import tempfile
import time
import warnings
from functools import cache, partial
from pathlib import Path

import antropy
import emd as emd_package
import neurokit2
import numpy as np
import openpyxl
import pandas as pd
import pyarrow
from antropy.utils import _log_n
from PyEMD import EMD
from sklearn.model_selection import GridSearchCV, ParameterGrid

from skcomplexity import MSEFeatures, make_outcome_pipeline, measures
from skcomplexity.estimators._cache import MEMORY
from skcomplexity.estimators._families import FAMILIES
from skcomplexity.evaluation import run_study
from skcomplexity.io import load_cohort, read_recordings, read_rr
from skcomplexity.measures._msse import word_ranks

SCALES = range(1, 21)
# A forked child inherits its parent's peak, so a small launcher stands between.
LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, capture_output=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - start, peak * 1024 / 1e6)
"""


def timed(function):
    MEMORY.clear()
    start = time.perf_counter()
    result = function()
    return time.perf_counter() - start, result


def race(contenders, rounds=3, budget=1.0):
    """Return each one's best time and its result. Taking turns shares out a noisy machine."""
    best, results = [np.inf] * len(contenders), [None] * len(contenders)
    for _ in range(rounds):
        for k, function in enumerate(contenders):
            deadline = time.perf_counter() + budget
            while True:
                seconds, results[k] = timed(function)
                best[k] = min(best[k], seconds)
                if time.perf_counter() > deadline:
                    break
    return best, results


def process(*arguments, **environment):
    """Return the seconds and peak megabytes of a fresh Python process."""
    command = [sys.executable, "-c", LAUNCHER, sys.executable, *map(str, arguments)]
    output = subprocess.check_output(command, env=os.environ | environment)
    return tuple(map(float, output.split()))


def show(seconds):
    return f"{seconds * 1000:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"


def row(work, ours, against, measured, target="", met=None):
    verdict = "" if met is None else "met" if met else "**missed**"
    print(f"| {work} | {ours} | {against} | {measured} | {target} | {verdict} |", flush=True)


def faster(work, ours, peer, theirs, target):
    ratio = theirs / ours
    measured = f"{ratio:.{int(ratio < 100)}f}× faster"
    row(work, show(ours), f"{peer}, {show(theirs)}", measured, f"{target}×", ratio >= target)


def at_most(work, ours, against, theirs, target=None, megabytes=None, limit=500):
    measured, goal = f"{ours / theirs:.2f}× the time", f"≤ {target}×" if target else ""
    met = ours / theirs <= target if target else None
    if megabytes:
        measured, goal = f"{measured}, {megabytes:.0f} MB", f"{goal}, {limit} MB"
        met = met and megabytes < limit
    row(work, show(ours), f"{against}, {show(theirs)}", measured, goal, met)


@cache
def cohort():
    return load_cohort(sys.argv[1])


def beats(n=100_000):
    """The first cleaned beats of nsr001, continued by nsr002 and so on."""
    X, y = cohort()
    return np.concatenate([measures.clean_rr(rr) for rr in X[y == "healthy"][:12]])[:n]


def jittered(x):
    return x + np.random.default_rng(0).uniform(-0.004, 0.004, len(x))


def peer_mse(peer, x, m=2, scales=SCALES):
    r = 0.15 * x.std(ddof=1) * (1 + 1e-9)
    coarse = (x[: len(x) // s * s].reshape(-1, s).mean(axis=1) for s in scales)
    if peer == "AntroPy":
        return [antropy.sample_entropy(y, m, tolerance=r) for y in coarse]
    return [neurokit2.entropy_sample(y, dimension=m, tolerance=r)[0] for y in coarse]


def numpy_msse(x):
    margin, ranks, curves = (
        min(1e-6 * np.median(np.abs(x)), 1e-3 * x.std(ddof=1)),
        word_ranks(8, 1),
        [],
    )
    for s in SCALES:
        bits = np.diff(np.median(x[: len(x) // s * s].reshape(-1, s), axis=1)) > margin
        found = ranks[np.lib.stride_tricks.sliding_window_view(bits, 8) @ 2 ** np.arange(7, -1, -1)]
        shares = np.bincount(found) / len(found)
        curves.append((-shares[shares > 0] @ np.log(shares[shares > 0]), found.mean()))
    return np.transpose(curves)


def entropy():
    x, both = beats(), ("AntroPy", "NeuroKit2")
    for work, series, m, peers, target in (
        ("MSE, m = 2, on the 1/128 s grid", x, 2, both, 400),
        ("MSE, m = 2, ±4 ms of noise, continuous", jittered(x), 2, both, 220),
        ("MSE, m = 2, ±4 ms of noise, rounded to 1 ms", jittered(x).round(3), 2, both, 220),
        ("MSE, m = 3", x, 3, both, 300),
        ("MSE, m = 1", x, 1, both[1:], 80),
    ):
        ours = partial(measures.multiscale_entropy, series, m=m)
        times, results = race([ours, *(partial(peer_mse, p, series, m) for p in peers)], rounds=2)
        np.testing.assert_allclose(results[1:], [results[0]] * len(peers), rtol=1e-9)
        faster(work, times[0], peers[np.argmin(times[1:])], min(times[1:]), target)
        if target == 400:
            faster("The same", times[0], peers[0], times[1], 200)


def kernels():
    x, short = beats(), list(beats(600_000).reshape(2000, 300))
    times, _ = race(
        [
            partial(MSEFeatures(3).transform, short),
            lambda: [peer_mse("AntroPy", y, 2, (1, 2, 3)) for y in short],
        ]
    )
    faster("MSE, scales 1–3, 2,000 recordings of 300 beats", times[0], "AntroPy", times[1], 2)
    times, results = race(
        [partial(measures.multiscale_symbolic_entropy, x), partial(numpy_msse, x)]
    )
    np.testing.assert_allclose(*results)
    faster("MSSE", times[0], "NumPy", times[1], 4)
    fixed = {"stop_method": "fixed", "max_iters": 8}
    peers = {
        "PyEMD": partial(EMD(FIXE=8).emd, x, max_imf=5),
        "emd": partial(emd_package.sift.sift, x, max_imfs=5, imf_opts=fixed),
    }
    times, _ = race([partial(measures.emd, x), *peers.values()])
    faster("EMD, 5 modes, 8 sifts", times[0], list(peers)[np.argmin(times[1:])], min(times[1:]), 15)
    boxes = _log_n(4, 0.1 * len(x), 1.2).astype(int)
    # Ours always gives two exponents, so it does three more boxes than AntroPy.
    ours = partial(measures.detrended_fluctuation, x, boxes, boxes[:3])
    times, results = race([ours, partial(antropy.detrended_fluctuation, x)])
    np.testing.assert_allclose(results[0][0], results[1], rtol=1e-6)
    faster("DFA, on AntroPy's boxes", times[0], "AntroPy", times[1], 1)


def growth(scratch):
    million = beats(1_000_000)
    for work, name, series, target in (
        ("MSE, m = 2, grid", "multiscale_entropy", million, 25),
        ("MSE, m = 2, continuous", "multiscale_entropy", jittered(million), 25),
        ("MSSE", "multiscale_symbolic_entropy", million, 15),
        ("EMD", "emd", million, 15),
    ):
        function = getattr(measures, name)
        times, _ = race([partial(function, series), partial(function, series[:100_000])], rounds=5)
        np.save(scratch / "x.npy", series)
        code = f"import sys, numpy, skcomplexity.measures as m; m.{name}(numpy.load(sys.argv[1]))"
        peak = process("-c", code, scratch / "x.npy")[1]
        at_most(f"{work}, 1,000,000 beats", times[0], "100,000 beats", times[1], target, peak)
    for m in (1, 3, 4):
        function = partial(measures.multiscale_entropy, m=m)
        times, _ = race(
            [partial(function, million), partial(function, million[:100_000])], rounds=2
        )
        at_most(f"MSE, m = {m}, 1,000,000 beats", times[0], "100,000 beats", times[1])


def shapes():
    x = beats()
    for work, series in (
        ("a constant", np.full(len(x), 0.8)),
        ("two values", np.where(x > np.median(x), 0.9, 0.7)),
        ("uncleaned, with a gap of 7,427 s", np.append(7427, x[1:])),
    ):
        times, _ = race([partial(measures.multiscale_entropy, y) for y in (series, x)])
        at_most(f"MSE, m = 2, {work}", times[0], "real beats", times[1])
    seconds, value = timed(partial(measures.sample_entropy, np.full(10_000_000, 0.8)))
    assert value == 0
    row("Sample entropy of 10,000,000 equal values", show(seconds), "", "5 × 10¹³ pairs")


def searches(scratch):
    X, y = cohort()
    extract = [partial(make_outcome_pipeline(n_jobs=n)[:2].fit_transform, X) for n in (2, 1)]
    times, _ = race(extract)
    faster("The cohort's features on two threads", times[0], "one thread", times[1], 1.7)

    def each_once(grid):
        for point in ParameterGrid(grid):
            make_outcome_pipeline().set_params(**point)[:2].fit_transform(X)

    def search(n_jobs, where):
        with tempfile.TemporaryDirectory(dir=scratch) as folder:
            model = make_outcome_pipeline(cache=folder if where == "folder" else True)
            GridSearchCV(model, grid, cv=5, scoring="roc_auc", n_jobs=n_jobs).fit(X, y)

    grid = {f"features__mse__curve__{key}": values for key, values in FAMILIES["mse"].grid.items()}
    (once, searched), _ = race([partial(each_once, grid), partial(search, 1, "memory")], rounds=2)
    at_most("`GridSearchCV`, 9 settings × 5 folds", searched, "each setting once", once, 1.5)
    for where in ("memory", "folder"):
        seconds, _ = timed(partial(search, 2, where))
        at_most(f"The same, `n_jobs=2`, cache in {where}", seconds, "each setting once", once)
    steps = {"features__msse__curve__quantization": FAMILIES["msse"].grid["quantization"]}
    times, _ = race(
        [partial(run_study, X, y, positive="chf", tune=True), partial(each_once, [grid, steps])],
        rounds=1,
    )
    at_most("A tuned study", times[0], "each setting once", times[1], 3)


def commands(scratch):
    X, _ = cohort()
    evaluate = (
        "-m",
        "skcomplexity",
        "evaluate",
        sys.argv[1],
        "--positive",
        "chf",
        "--out",
        scratch / "out",
    )
    process(*evaluate)
    seconds, peak = process(*evaluate)
    theirs, _ = timed(
        lambda: [peer_mse("AntroPy", measures.clean_rr(X[name])) for name in ("nsr001", "chf201")]
    )
    at_most(
        "`evaluate` on 83 recordings, two cores",
        seconds,
        "AntroPy's MSE of two",
        theirs,
        1,
        peak,
        1000,
    )

    times = [
        [process(*evaluate, *flags)[0] for flags in (("--window", 4000, "--grid", 128), ())]
        for _ in range(3)
    ]
    windowed, whole = np.min(times, axis=0)
    at_most("`evaluate --window 4000 --grid 128`", windowed, "without them", whole, 1.3)

    files, many = sorted(Path(sys.argv[1]).resolve().glob("*/*")), scratch / "copies"
    for file in files:
        (many / file.parent.name).mkdir(parents=True, exist_ok=True)
        for k in range(10):
            (many / file.parent.name / f"{k}-{file.name}").symlink_to(file)
    for command, *flags in (
        ("extract", "--no-cache", "--out", scratch / "f.csv"),
        ("evaluate", *evaluate[4:]),
    ):
        (_, few), (seconds, peak) = (
            process("-m", "skcomplexity", command, folder, *flags) for folder in (sys.argv[1], many)
        )
        row(
            f"`{command}`, 830 recordings, two cores",
            f"{show(seconds)}, {peak:.0f} MB",
            f"83 recordings, {few:.0f} MB",
            f"{peak / few:.2f}× the memory",
            "≤ 1.5×",
            peak <= 1.5 * few,
        )


def reading(scratch):
    X, path = cohort()[0], scratch / "table"
    np.savetxt(path, X.iloc[0], "%.7g")
    times, _ = race([partial(read_rr, path), partial(pd.read_csv, path, header=None)])
    at_most("Reading a plain file of a day", times[0], "`pandas.read_csv`", times[1], 1.5)

    # pandas reads a long file on every core, whatever OMP_NUM_THREADS says.
    pyarrow.set_cpu_count(os.cpu_count())
    days = [np.rint(1000 * measures.clean_rr(rr)).astype(int) for rr in [*X, *X][:100]]
    long = pd.DataFrame(
        {
            "patient": np.repeat([f"p{k}" for k in range(100)], [len(rr) for rr in days]),
            "time_s": np.concatenate([rr.cumsum() / 1000 for rr in days]),
            "rr_ms": np.concatenate(days),
        }
    )
    for work, table in (
        ("Reading a long table of 100 days", long[["patient", "rr_ms"]]),
        ("The same, with a clock", long),
    ):
        table.to_csv(path, index=False)
        times, results = race(
            [partial(read_recordings, path, "patient"), partial(pd.read_csv, path)], 6, 0
        )
        np.testing.assert_array_equal(np.concatenate(results[0].tolist()), long["rr_ms"] / 1000)
        at_most(work, times[0], "`pandas.read_csv`", times[1], 3)

    book, paths = openpyxl.Workbook(), [scratch / "styled.xlsx", scratch / "bare.xlsx"]
    for rr in days[0][:5400]:
        book.active.append([rr])
    book.save(paths[1])
    for number in range(1, 5401):
        book.active.cell(number, 16384).number_format = "0.0"
    book.save(paths[0])
    times, _ = race([partial(read_rr, own) for own in paths])
    at_most("A workbook styled out to column XFD", times[0], "without the styles", times[1])


def start_up(scratch):
    small = (
        "import numpy, skcomplexity as s; x = numpy.random.default_rng(0).normal(0.8, 0.05, 3000)"
    )
    everything = f"{small}; s.make_outcome_pipeline({list(FAMILIES)})[:2].fit_transform([x])"
    seconds, _ = process("-c", everything, NUMBA_CACHE_DIR=str(scratch / "compiled"))
    row("First run, compiling every kernel", show(seconds), "", "", "45 s", seconds < 45)
    codes = (f"{small}; s.MSEFeatures().transform([x])", "import sklearn, numba")
    ours, base = np.min([[process("-c", code)[0] for code in codes] for _ in range(5)], axis=0)
    row(
        "Import and a small transform",
        show(ours),
        f"importing scikit-learn and numba, {show(base)}",
        f"{show(ours - base)} more",
        "1.5 s",
        ours - base < 1.5,
    )
    row("`--help`", show(min(process("-m", "skcomplexity", "--help")[0] for _ in range(5))), "", "")


def main():
    warnings.simplefilter("ignore")
    print("| Work | skcomplexity | Against | Measured | Target | |\n" + "|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        for section in (entropy, kernels, growth, shapes, searches, commands, reading, start_up):
            if section.__name__ in (sys.argv[2:] or [section.__name__]):
                section(*[Path(scratch)] * section.__code__.co_argcount)


if __name__ == "__main__":
    main()

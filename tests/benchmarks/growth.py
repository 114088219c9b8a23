"""Long and odd series, beside ordinary ones."""

from functools import partial

import numpy as np

from skcomplexity import measures
from tests.benchmarks.bench import jittered
from tests.benchmarks.timing import compared, process, race


def long_series(bench):
    million, file = bench.beats(1_000_000), bench.scratch / "x.npy"
    for work, name, series, options in (
        ("MSE", "multiscale_entropy", million, {}),
        ("MSE, continuous", "multiscale_entropy", jittered(million), {}),
        ("MSE, m = 3", "multiscale_entropy", million, {"m": 3}),
        ("MSE, m = 3, continuous", "multiscale_entropy", jittered(million), {"m": 3}),
        ("MSSE", "multiscale_symbolic_entropy", million, {}),
        ("EMD", "emd", million, {}),
    ):
        function = partial(getattr(measures, name), **options)
        times, _ = race([partial(function, series), partial(function, series[:100_000])])
        np.save(file, series)
        call = f"m.{name}(numpy.load(sys.argv[1]), **{options})"
        peak = process("-c", f"import sys, numpy, skcomplexity.measures as m; {call}", file)[1]
        compared(f"{work}, 1,000,000 beats", times[0], "100,000 beats", times[1], peak)


def odd_series(bench):
    x = bench.beats()
    for work, series in (
        ("a constant", np.full(len(x), 0.8)),
        ("two values", np.where(x > np.median(x), 0.9, 0.7)),
        ("uncleaned beats with a gap of 7,427 s", np.append(7427, x[1:])),
    ):
        times, _ = race([partial(measures.multiscale_entropy, y) for y in (series, x)])
        compared(f"MSE of {work}", times[0], "real beats", times[1])


SECTIONS = long_series, odd_series

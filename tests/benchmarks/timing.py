"""Timing contenders in turn, and printing a row of the table."""

import os
import subprocess
import sys
import time

import numpy as np

# A forked child inherits its parent's peak, so a small launcher stands between.
LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, capture_output=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - start, peak * 1024 / 1e6)
"""


def timed(function):
    for name in [name for name in sys.modules if name.endswith(".estimators._cache")]:
        sys.modules[name].MEMORY.clear()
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


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def compared(work, ours, against, theirs, megabytes=None):
    ratio = theirs / ours
    measured = (
        f"{ratio:,.{int(ratio < 100)}f}× faster" if ratio > 2.6 else f"{1 / ratio:.2f}× the time"
    )
    memory = f", {megabytes:.0f} MB" if megabytes else ""
    row(work, show(ours) + memory, f"{against}, {show(theirs)}", measured)

"""The experiments of Lo et al. (2015)."""

import numpy as np
import pandas as pd
from _common import (
    allow_extreme_values,
    heart_failure,
    panels,
    parse_arguments,
    save,
    show,
    table_of,
)
from scipy.ndimage import median_filter

from skcomplexity import MSEFeatures, MSSEFeatures, SlopeSummaries
from skcomplexity.datasets import add_outliers, make_fourier_noise
from skcomplexity.evaluation import compare_groups
from skcomplexity.measures import clean_rr, filter_outliers
from skcomplexity.report import plot_entropy_curves

CURVES = ("mse", "esc", "eec")


def curves_of(X: list[np.ndarray], quantization: float = 0) -> pd.DataFrame:
    both = MSEFeatures(n_jobs=-1), MSSEFeatures(quantization=quantization, n_jobs=-1)
    return table_of(list(both), X)


def mean_curve(table: pd.DataFrame, curve: str) -> np.ndarray:
    return table.filter(regex=f"^{curve}_").mean().to_numpy()


arguments = parse_arguments(__doc__)
allow_extreme_values()
top, bottom = panels(2, 3)

hursts = np.repeat([0.4, 0.5, 1.0, 1.2], 30)
noise = curves_of([make_fourier_noise(30_000, h, random_state=k) for k, h in enumerate(hursts)])
show("Simulated noise, by H", noise.groupby(hursts).mean().filter(regex="_(1|20)$"))
for curve, ax in zip(CURVES, top, strict=True):
    plot_entropy_curves(noise, [f"H = {h}" for h in hursts], curve, ax=ax).set_title(
        "Simulated noise"
    )

raw, y, ages = heart_failure(arguments.data)
young = (y == "healthy") & (ages["age"] < 50)
originals = [clean_rr(rr) for rr in raw[young]]
# The text form has no beat labels, so a rule stands in: 20% away from the local median.
chf = np.concatenate([clean_rr(rr) for rr in raw[y == "chf"]])
pool = chf[np.abs(chf / median_filter(chf, 11) - 1) > 0.2]
before, changes, drawn = curves_of(originals, 0.004), {}, {}
for kind in ("premature", "arrhythmic", "spike"):
    for rate in (0.2, 0.45):
        dirty = [
            add_outliers(rr, kind, rate, pool=pool, random_state=k)
            for k, rr in enumerate(originals)
        ]
        for state, X in (("raw", dirty), ("filtered", [filter_outliers(rr) for rr in dirty])):
            after = curves_of(X, 0.004)
            changes[kind, rate, state] = {
                curve: 100 * np.abs(mean_curve(after, curve) / mean_curve(before, curve) - 1).mean()
                for curve in CURVES
            }
            if (rate, state) == (0.45, "raw"):
                drawn[kind] = after
show(
    f"Mean change of the curve, in % ({len(originals)} young people)",
    pd.DataFrame(changes).T.unstack(),
    0,
)
together = pd.concat({"none": before} | drawn)
for curve, ax in zip(CURVES, bottom, strict=True):
    plot_entropy_curves(together, together.index.get_level_values(0), curve, ax=ax)
    ax.set_title("45% simulated outliers")
save(arguments.out, "lo")

# Like the paper's, these recordings are not cleaned.
X, labels = raw[~young], y[~young]
ranges = {"slopes": [(2, 5)]}
summaries = [
    table_of([SlopeSummaries(MSEFeatures(n_jobs=-1), **ranges)], X.map(lambda rr: rr[1:])),
    table_of(
        [SlopeSummaries(MSSEFeatures(quantization=4), **ranges)],
        X.map(lambda rr: np.rint(1000 * rr)),
    ),
]
groups = compare_groups(pd.concat(summaries, axis=1), labels)
show(
    "Table 1",
    pd.concat({"mean": groups.mean, "SD": groups.sd, "ANOVA": groups.anova}, axis=1),
    3,
)

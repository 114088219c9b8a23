"""The experiments of Costa, Goldberger and Peng (2002, 2005)."""

import numpy as np
import pandas as pd
from _common import (
    allow_extreme_values,
    fibrillation,
    heart_failure,
    panels,
    parse_arguments,
    save,
    show,
    table_of,
    young_and_old,
)
from scipy.special import erf
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from skcomplexity import MSEFeatures, SlopeSummaries
from skcomplexity.datasets import make_fourier_noise
from skcomplexity.evaluation import compare_groups, cross_validate_outcome
from skcomplexity.measures import clean_rr, select_segment
from skcomplexity.report import plot_entropy_curves

SHOWN = [f"mse_{scale}" for scale in (1, 2, 3, 5, 10, 20)]

arguments = parse_arguments(__doc__)
allow_extreme_values()
grid = panels(2, 3)
axes = iter(grid.flat)


def compare(title: str, X: pd.Series, y: pd.Series) -> pd.DataFrame:
    curves = table_of([MSEFeatures(n_jobs=-1)], X)
    groups = compare_groups(curves, y)
    show(title, groups.mean.loc[SHOWN].T)
    for pair, p in groups.pairs.items():
        print(
            f"{' and '.join(pair)} differ (p < 0.05) at scales",
            (np.flatnonzero(p < 0.05) + 1).tolist(),
        )
    plot_entropy_curves(curves, y, ax=next(axes)).set_title(title)
    return curves


noises = pd.Series(
    [make_fourier_noise(30_000, h, random_state=k) for h in (0.5, 1) for k in range(30)]
)
compare("Simulated noise (dots: exact)", noises, pd.Series(["white"] * 30 + ["1/f"] * 30))
scales = np.arange(1, 21)
exact = pd.Series(-np.log(erf(0.15 * np.sqrt(scales) / 2)), [f"mse_{s}" for s in scales])
show("White noise, exact", exact[SHOWN].to_frame().T)
grid[0, 0].plot(scales, exact, "k.", markersize=3, zorder=5)

raw, y, _ = heart_failure(arguments.data)
X, af = raw.map(clean_rr), fibrillation(arguments.data)
# By the rhythm annotations, all five are in fibrillation from here for 20,000 beats.
af = af.map(lambda rr: rr[16_000:])
labels = pd.concat([y, pd.Series("fibrillation", af.index)])
compare("20,000 beats", pd.concat([X, af]).map(select_segment), labels)
compare("Two hours at rest", *young_and_old(arguments.data))

for state in ("wake", "sleep"):
    curves = compare(
        state.capitalize(), X.map(lambda rr, state=state: select_segment(rr, state)), y
    )
    slopes = table_of([SlopeSummaries("precomputed", slopes=[(1, 5), (6, 20)], sums=())], curves)
    show(f"Slopes, {state}", compare_groups(slopes, y).mean, 3)
    fisher = cross_validate_outcome(LinearDiscriminantAnalysis(), slopes, y, positive="chf")
    print("Fisher's discriminant: AUC {:.2f} ({:.2f} to {:.2f})".format(fisher.auc, *fisher.auc_ci))

ax = next(axes)
for (label, rows), marker, colour in zip(
    slopes.groupby(y), "os", ("#0072B2", "#D55E00"), strict=True
):
    ax.scatter(*rows.to_numpy().T, label=label, marker=marker, color=colour, s=16)
ax.set(title="Sleep", xlabel="Slope, scales 1–5", ylabel="Slope, scales 6–20")
ax.legend()
save(arguments.out, "costa")

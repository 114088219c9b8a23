"""The experiments of Yeh, Sun, Shieh and Huang (2010)."""

import numpy as np
import pandas as pd
from _common import (
    fibrillation,
    heart_failure,
    panels,
    parse_arguments,
    save,
    show,
    table_of,
    young_and_old,
)

from skcomplexity import DFAFeatures, HurstFeatures, IntrinsicModeFeatures
from skcomplexity.datasets import make_fractional_noise
from skcomplexity.evaluation import score_features
from skcomplexity.measures import clean_rr
from skcomplexity.report import plot_mode_plane

arguments = parse_arguments(__doc__)
families = [IntrinsicModeFeatures(per_mode=True, n_jobs=-1), DFAFeatures(), HurstFeatures()]
*left, right = panels(1, 3)

hursts = np.repeat([0.1, 0.3, 0.5, 0.7, 0.9], 1000)
noise = table_of(
    families, [make_fractional_noise(4096, h, random_state=k) for k, h in enumerate(hursts)]
)
by_hurst = noise.groupby(hursts)
show("Tables 1 (H = 0.5) and 3", by_hurst.mean().filter(regex="period|aei|hurst"), 3)
for column, title, ax in zip(("hurst", "aei"), ("R/S exponent", "AEI"), left, strict=True):
    print(f"{title} against H: r = {np.corrcoef(hursts, noise[column])[0, 1]:.3f}")
    ax.errorbar(list(by_hurst.groups), by_hurst[column].mean(), by_hurst[column].std(), capsize=3)
    ax.set(xlabel="H", ylabel=f"{title}, mean ± SD", title="Simulated noise")

raw, classes, _ = heart_failure(arguments.data)
chf, af = raw[classes == "chf"].map(clean_rr), fibrillation(arguments.data)
rest, age_group = young_and_old(arguments.data)
y = pd.concat([age_group, pd.Series("chf", chf.index), pd.Series("fibrillation", af.index)])
real = table_of(families, pd.concat([rest, chf, af]))
show("By group", real[["aei", "si", "imf_period_1"]].groupby(y).mean(), 3)

ill, scored = y.isin(["chf", "fibrillation"]), real[["aei", "si", "dfa_alpha1", "dfa_alpha2"]]
show("Table 2: old against young", score_features(scored[~ill], y[~ill], "old"), 3)
show("Table 2: disease against health", score_features(scored, ill), 3)
show("Table 2: fibrillation against CHF", score_features(scored[ill], y[ill], "fibrillation"), 3)
plot_mode_plane(real, y, ax=right)
save(arguments.out, "yeh")

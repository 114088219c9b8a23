"""Does the heart-failure result survive without ectopic beats, and beside age?"""

import pandas as pd
from _common import allow_extreme_values, heart_failure, parse_arguments

from skcomplexity.evaluation import run_study

X, y, ages = heart_failure(parse_arguments(__doc__).data)
allow_extreme_values()
rows = {}
for beats, cleaner in (
    ("cleaned", {}),
    ("filtered", {"recursive_filter": True}),
    ("ectopy dropped", {"ectopic": "drop"}),
):
    for name, baseline, covariates in (
        ("time domain", "time", None),
        ("with age", "time", ages),
        ("standard HRV", "hrv", None),
    ):
        options = {"baseline": baseline, "covariates": covariates, "settings": {"clean": cleaner}}
        study = run_study(X, y, positive="chf", n_jobs=-1, **options)
        aucs = {name: f"{own.auc_within_folds:.2f}" for name, own in study.evaluations.items()}
        gain = "{:+.2f} ({:+.2f} to {:+.2f})".format(*study.gain)
        rows[beats, name] = aucs | {"gain": gain, "p": f"{study.added_value.p_value:.3f}"}
print("Cross-validated AUC", pd.DataFrame(rows).T.to_string(), sep="\n")

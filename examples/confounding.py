"""Does the heart-failure result survive without ectopic beats, and beside age?"""

import pandas as pd
from _common import allow_extreme_values, heart_failure, parse_arguments

from skcomplexity.evaluation import run_study

X, y, ages = heart_failure(parse_arguments(__doc__).data)
allow_extreme_values()
rows = {}
for beats, filtered in (("cleaned", False), ("filtered", True)):
    for baseline, covariates in (("time domain", None), ("with age", ages)):
        settings = {"clean": {"recursive_filter": filtered}}
        study = run_study(X, y, positive="chf", covariates=covariates, settings=settings, n_jobs=-1)
        aucs = {
            name: f"{result.auc_within_folds:.2f}" for name, result in study.evaluations.items()
        }
        added = "{:+.2f} ({:+.2f} to {:+.2f})".format(*study.added_auc)
        rows[beats, baseline] = aucs | {"added": added}
print("Cross-validated AUC", pd.DataFrame(rows).T.to_string(), sep="\n")

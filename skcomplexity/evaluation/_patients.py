"""What is known of the recordings besides their beats."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from skcomplexity.evaluation._covariates import known_for
from skcomplexity.evaluation._target import complete


class Patients(NamedTuple):
    """All three have the recordings' names as their index."""

    outcome: pd.Series
    covariates: pd.DataFrame
    groups: pd.Series | None

    @classmethod
    def of(cls, X: Any, names: Sequence[Any], y: Any, covariates: Any, groups: Any) -> "Patients":
        index = pd.Index(names, name="recording")
        return cls(
            complete(y, X, "y").set_axis(index),
            known_for(covariates, X, names),
            None if groups is None else complete(groups, X, "groups").set_axis(index),
        )

    @property
    def class_counts(self) -> dict[str, int]:
        return dict(sorted((str(c), int(n)) for c, n in self.outcome.value_counts().items() if n))

"""The table of feature families. The pipeline, the commands, their help and the report read it.

It imports no heavy library, so that ``--help`` does not wait for one.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple


class Family(NamedTuple):
    title: str
    class_name: str
    # The titles of its curves, by the start of their columns. A model gets their slopes and sums.
    curves: Mapping[str, str] = {}
    # What tuning tries. Defaults come first, since the first of equal candidates wins.
    grid: Mapping[str, Sequence[Any]] = {}

    @property
    def transformer(self) -> Any:
        from skcomplexity.estimators import _features

        return getattr(_features, self.class_name)


FAMILIES = {
    "mse": Family(
        "Multiscale entropy",
        "MSEFeatures",
        {"mse": "Multiscale entropy"},
        {"m": (2, 1, 3), "r": (0.15, 0.1, 0.2)},
    ),
    "msse": Family(
        "Symbolic entropy",
        "MSSEFeatures",
        {"esc": "Symbolic entropy eSC", "eec": "Symbolic entropy eEC"},
        {"quantization": (0.0, 0.004, 0.01)},
    ),
    "imf": Family("Intrinsic modes", "IntrinsicModeFeatures"),
    "dfa": Family("Detrended fluctuation", "DFAFeatures"),
    "hurst": Family("Hurst exponent", "HurstFeatures"),
    "irreversibility": Family("Time irreversibility", "IrreversibilityFeatures"),
    "permutation": Family(
        "Permutation entropy",
        "MultiscalePermutationFeatures",
        {"permutation": "Permutation entropy"},
    ),
    "dispersion": Family(
        "Dispersion entropy", "MultiscaleDispersionFeatures", {"dispersion": "Dispersion entropy"}
    ),
    "fuzzy": Family("Fuzzy entropy", "MultiscaleFuzzyFeatures", {"fuzzy": "Fuzzy entropy"}),
    "time": Family("Time domain", "TimeDomainFeatures"),
    "hrv": Family("Standard HRV", "HRVFeatures"),
}
DEFAULT_FAMILIES = ("mse", "msse", "imf")
# The first is the default.
BASELINES = ("time", "hrv")
CURVE_TITLES = {name: title for own in FAMILIES.values() for name, title in own.curves.items()}

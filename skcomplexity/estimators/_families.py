"""The table of feature families, which the pipeline, `evaluate` and `extract` all read."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from skcomplexity._common.checks import check_choice
from skcomplexity.estimators._base import FeatureTransformer
from skcomplexity.estimators._features import (
    DFAFeatures,
    HRVFeatures,
    HurstFeatures,
    IntrinsicModeFeatures,
    IrreversibilityFeatures,
    MSEFeatures,
    MSSEFeatures,
    TimeDomainFeatures,
)
from skcomplexity.exceptions import ParameterError


class Family(NamedTuple):
    title: str
    transformer: type[FeatureTransformer]
    # Whether a model gets slopes and sums instead of the transformer's own columns.
    summarised: bool = False
    # What tuning tries. Defaults come first, since the first of equal candidates wins.
    grid: Mapping[str, Sequence[Any]] = {}


FAMILIES = {
    "mse": Family("Multiscale entropy", MSEFeatures, True, {"m": (2, 1, 3), "r": (0.15, 0.1, 0.2)}),
    "msse": Family("Symbolic entropy", MSSEFeatures, True, {"quantization": (0.0, 0.004, 0.01)}),
    "imf": Family("Intrinsic modes", IntrinsicModeFeatures),
    "dfa": Family("Detrended fluctuation", DFAFeatures),
    "hurst": Family("Hurst exponent", HurstFeatures),
    "irreversibility": Family("Time irreversibility", IrreversibilityFeatures),
    "time": Family("Time domain", TimeDomainFeatures),
    "hrv": Family("Standard HRV", HRVFeatures),
}
DEFAULT_FAMILIES = ("mse", "msse", "imf")
# The first is the default.
BASELINES = ("time", "hrv")


def check_families(families: str | Sequence[str]) -> tuple[str, ...]:
    listed = isinstance(families, Sequence) and not isinstance(families, str)
    names = [
        check_choice("families", name, FAMILIES) for name in (families if listed else [families])
    ]
    if not names:
        raise ParameterError(f"families must name at least one of {', '.join(FAMILIES)}.")
    return tuple(dict.fromkeys(names))

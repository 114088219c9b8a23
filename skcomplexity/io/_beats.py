"""Beat labels, and the intervals between labelled beats."""

import numpy as np

from skcomplexity._common.checks import Floats
from skcomplexity._common.recording import Recording
from skcomplexity.exceptions import FileFormatError

BEAT_SYMBOLS = list("NLRBAaJSVrFejnE/fQ?")
# WFDB's marks for rhythm, noise and waves, which do not split an interval.
_OTHER_MARKS = list("+~|[]!x()ptu`'^sT*D=\"@")
_NO_BEAT = "X"


def is_mark(labels: np.ndarray) -> np.ndarray:
    return np.isin(labels, _OTHER_MARKS)


def differences(times: Floats, per_second: float) -> Floats:
    """Round to nanoseconds, or as finely as the size of the times allows (epoch times do not)."""
    if (times == np.rint(times))[~np.isnan(times)].all():
        decimals = 9
    else:
        resolution = np.spacing(np.nanmax(np.abs(times))) / per_second
        decimals = int(np.clip(-np.log10(2 * resolution), 0, 9))
    return np.round(np.diff(times) / per_second, decimals)


def select_intervals(
    recording: Recording, labels: np.ndarray | None, normal_only: bool
) -> Recording:
    """Keep intervals by the labels at their two ends; there is one more label than intervals."""
    if labels is None:
        if normal_only:
            raise FileFormatError(
                "has no beat labels, which normal_only (--normal-only) needs. Leave it out, and "
                "use the cleaner's recursive_filter (--recursive-filter) instead."
            )
        return recording
    if normal_only:
        # To WFDB, "n" is an escape beat; in a file without "N" it is just lower case.
        normal = "N" if (labels == "N").any() else "n"
        sound = np.isin(labels, [normal, "normal", "Normal", "NORMAL"])
    else:
        sound = labels != _NO_BEAT
    return recording.select(sound[:-1] & sound[1:])

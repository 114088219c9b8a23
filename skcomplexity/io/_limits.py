"""How much a file may hold. Each limit is checked before the memory for it is taken."""

from skcomplexity.io._errors import TooLargeError

MAX_BEATS = 10_000_000
MAX_BYTES = 500_000_000
MAX_CELLS = 50_000_000
MAX_COLUMNS = 20_000
MAX_COMMENTS = 500_000
# A month of 12 leads at 1,000 Hz fits. A signal is read in pieces, so this bounds time alone.
MAX_SIGNAL_DAYS, MAX_SIGNAL_VALUES = 45, 40 * 10**9
# A table that holds a cohort may have this many times the rows and cells.
COHORT_FACTOR = 5
# Lines that may be titles, headers and footers.
SPARE_LINES = 1000


def check_beats(count: int, spare: int = 0, cohort: bool = False) -> None:
    limit = MAX_BEATS * (COHORT_FACTOR if cohort else 1)
    if count > limit + spare:
        advice = (
            "" if cohort else " If it is a cohort, give recording_column= (--recording-column)."
        )
        raise TooLargeError(
            f"holds more than the limit of {limit:,} beats or rows. Split it into smaller files."
            + advice
        )


def check_shape(n_rows: int, n_columns: int, cohort: bool = False) -> None:
    check_beats(n_rows, SPARE_LINES, cohort)
    if n_columns > MAX_COLUMNS:
        raise TooLargeError(
            f"has {n_columns:,} columns, and the limit is {MAX_COLUMNS:,}. If the beats run along "
            "its rows, transpose it."
        )
    limit = MAX_CELLS * (COHORT_FACTOR if cohort else 1)
    if n_rows * n_columns > limit:
        raise TooLargeError(
            f"holds more than the limit of {limit:,} values. Keep only the columns that you need."
        )


def check_signal(n_samples: float, n_leads: int, sampling_rate: float) -> None:
    if (
        n_samples > MAX_SIGNAL_DAYS * 86400 * sampling_rate
        or n_samples * n_leads > MAX_SIGNAL_VALUES
    ):
        raise TooLargeError(
            f"is a signal beyond the limit of {MAX_SIGNAL_DAYS} days or {MAX_SIGNAL_VALUES:,} "
            "values. Split it, or choose fewer leads."
        )


def check_bytes(count: int, limit: int = MAX_BYTES) -> None:
    if count > limit:
        raise TooLargeError(
            f"is larger than the limit of {limit // 10**6} MB (after decompression). "
            "Split it, or keep only the column of intervals."
        )


def check_comments(count: int) -> None:
    if count > MAX_COMMENTS:
        raise TooLargeError(f"has more than the limit of {MAX_COMMENTS:,} comments. Remove them.")


def check_tags(count: int, limit: int) -> None:
    if count > limit:
        raise TooLargeError(
            f"holds more than the limit of {limit:,} XML tags. Export the intervals as text."
        )

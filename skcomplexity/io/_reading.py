"""The public readers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from skcomplexity._common.checks import Floats
from skcomplexity._common.paths import StrPath, as_path
from skcomplexity.exceptions import ParameterError
from skcomplexity.io._options import ReadOptions
from skcomplexity.io.cohorts._sources import find_sources, read_sources
from skcomplexity.io.formats._opening import read_file


class Reading(NamedTuple):
    """A recording, and what was detected in its file.

    Attributes
    ----------
    rr : ndarray
        The intervals, in seconds.
    detected : str
        What the file held, in words.
    """

    rr: Floats
    detected: str


def read_recordings(
    path: StrPath,
    recording_column: str | int | None = None,
    recording_per_column: bool = False,
    **options: Any,
) -> pd.Series:
    """Read all the recordings of one table, workbook, zip archive or folder.

    Without the two options, each sheet of a workbook and each file of an archive is a recording.
    A part that holds something else, such as a sheet of notes, is left out with a warning.

    Parameters
    ----------
    path : path
        The file or folder.
    recording_column : str or int, default=None
        For a long table, with a row a beat: the column that names each row's recording.
    recording_per_column : bool, default=False
        For a wide table: each column is a recording, named by its header.
    **options
        As in :func:`read_rr`.

    Returns
    -------
    Series of ndarray
        The intervals in seconds, indexed by name, in the order of the file. It can serve as `X`.

    Examples
    --------
    >>> from pathlib import Path
    >>> from skcomplexity.io import read_recordings
    >>> _ = Path("all.csv").write_text("patient,rr\\nA,812\\nA,790\\nB,640\\nB,655\\n")
    >>> read_recordings("all.csv", recording_column="patient")["B"]
    array([0.64 , 0.655])
    """
    checked = ReadOptions(
        recording_column=recording_column, recording_per_column=recording_per_column, **options
    )
    as_path(path).stat()
    return read_sources(find_sources([path], (), checked))[0]


def read_recording(path: StrPath, **options: Any) -> Reading:
    """Do :func:`read_rr`, and say what was detected.

    Parameters
    ----------
    path : path
        The file.
    **options
        As in :func:`read_rr`.

    Returns
    -------
    rr : ndarray
        The intervals, in seconds.
    detected : str
        Such as "intervals in milliseconds, column 'RR'".
    """
    checked = ReadOptions(**options)
    if checked.splits_tables:
        raise ParameterError("This reads one recording. For several, use read_recordings.")
    recording = read_file(as_path(path), checked)
    return Reading(recording.rr, recording.detected)


def read_rr(
    path: StrPath,
    *,
    unit: str = "auto",
    column: str | int | None = None,
    sheet: str | int | None = None,
    sampling_rate: float | None = None,
    kind: str = "auto",
    normal_only: bool = False,
    lead: str | int | Sequence[str | int] | None = None,
) -> Floats:
    """Read RR intervals from text, a device's export, a workbook or another container.

    The format is detected from the content. Nothing is cleaned: gaps and ectopic beats stay, and a
    missing value is NaN. In an ECG the beats are detected, and the interval across a stretch that
    cannot be read is NaN.

    Parameters
    ----------
    path : path
        The file, gzipped or not.
    unit : {"auto", "s", "ms"}, default="auto"
        "auto" goes by the header, or else takes a median below 10 for seconds.
    column : str or int, default=None
        A table's column, by name or by position from 0.
    sheet : str or int, default=None
        A workbook's sheet, by name or by position from 0.
    sampling_rate : float, default=None
        Says that the values count samples at this rate, or are an ECG sampled at it, in Hz.
    kind : {"auto", "intervals", "times"}, default="auto"
        Whether the values are intervals or the times of beats.
    normal_only : bool, default=False
        Keep only intervals between two beats labelled normal.
    lead : str or int, or a list of them, default=None
        An ECG's leads, by name or by position from 0. None means all.

    Returns
    -------
    ndarray of shape (n,)
        The intervals, as float64 seconds.

    Raises
    ------
    FileFormatError
        If the file is unreadable or ambiguous. The message names the argument that settles it.

    Examples
    --------
    >>> from pathlib import Path
    >>> from skcomplexity.io import read_rr
    >>> _ = Path("patient.csv").write_text("time;RR (ms)\\n0,8;812\\n1,6;790\\n2,4;805\\n")
    >>> read_rr("patient.csv")
    array([0.812, 0.79 , 0.805])
    """
    return read_recording(
        path,
        unit=unit,
        column=column,
        sheet=sheet,
        sampling_rate=sampling_rate,
        kind=kind,
        normal_only=normal_only,
        lead=lead,
    ).rr

"""Reading one recording from a file of any supported kind."""

from pathlib import Path
from typing import Any

import numpy as np

from skcomplexity._common.atomic import StrPath
from skcomplexity._common.checks import Floats
from skcomplexity._common.recording import Recording
from skcomplexity.io._devices import data_section
from skcomplexity.io._headers import Header
from skcomplexity.io._intervals import Column, Reading, interpret
from skcomplexity.io._options import ReadOptions
from skcomplexity.io._plain import read_plain
from skcomplexity.io._rows import array_rows, load_array, parquet_rows, text_rows, workbook_rows
from skcomplexity.io._source import check_beats, decode, kind_of, naming, read_bytes
from skcomplexity.io._table import read_column
from skcomplexity.io._wfdb import read_annotations


def _column_of(data: bytes, kind: str, options: ReadOptions) -> Column:
    if kind == "workbook":
        return read_column(iter(workbook_rows(data, options.sheet)), None, options)
    if kind == "parquet":
        return read_column(parquet_rows(data), None, options)
    if kind == "npy":
        array = load_array(data)
        if array.ndim == 1 and array.dtype.kind in "iuf" and options.column is None:
            return Column(array.astype(np.float64))
        return read_column(array_rows(array), None, options)
    if options.column is None and (values := read_plain(data)) is not None:
        check_beats(len(values), 1)
        return Column(values)
    text, unit = data_section(decode(data))
    column = read_column(*text_rows(text, options), options)
    return column._replace(header=Header("interval", unit)) if unit else column


def read_file(file: Path, options: ReadOptions) -> Recording:
    with naming(file):
        data = read_bytes(file)
        kind = kind_of(data)
        if kind == "binary":
            recording = read_annotations(data, file, options)
        else:
            recording = interpret(_column_of(data, kind, options), options)
        check_beats(len(recording.rr))
    return recording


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
    recording = read_file(Path(path).expanduser(), ReadOptions(**options))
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
) -> Floats:
    """Read RR intervals from text, a device's export, a workbook, .npy, Parquet or WFDB.

    The format is detected from the content. Nothing is cleaned: gaps and ectopic beats stay, and a
    missing value is NaN. The limits are 10 million beats, and 500 MB after decompression.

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
        Says that the values count samples at this rate, in Hz.
    kind : {"auto", "intervals", "times"}, default="auto"
        Whether the values are intervals or the times of beats.
    normal_only : bool, default=False
        Keep only intervals between two beats labelled normal.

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
    ).rr

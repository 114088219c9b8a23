"""WFDB annotation files."""

import re
import shutil
import tempfile
from pathlib import Path

import numpy as np

from skcomplexity._common.extras import require
from skcomplexity._common.recording import Recording
from skcomplexity.exceptions import FileFormatError
from skcomplexity.io._beats import BEAT_SYMBOLS, differences, select_intervals
from skcomplexity.io._options import ReadOptions, option
from skcomplexity.io._source import SPARE_LINES, check_beats, parsing

_DEFINITION = re.compile(rb"(?<=[\xfc-\xff])## (?:time resolution: (\d+\.?\d*))?")
_LAST_STANDARD_CODE = 41


def _hide_definitions(data: bytes) -> tuple[bytes, float | None]:
    """Return the file without its "## " notes, and the sampling rate that they state.

    wfdb 4.3 loops for ever on such a note that it does not know.
    """
    hidden, rate = bytearray(data), None
    for note in _DEFINITION.finditer(data):
        if note.start() % 2 == 0:
            hidden[note.start() : note.start() + 2] = b"--"
            rate = rate or (float(note[1]) if note[1] else None)
    return bytes(hidden), rate


def read_annotations(data: bytes, path: Path, options: ReadOptions) -> Recording:
    codes = np.frombuffer(data, np.uint8)[1::2] >> 2
    n_annotations = np.count_nonzero((codes > 0) & (codes <= _LAST_STANDARD_CODE))
    if len(data) % 2 or not data.endswith(b"\0\0") or not n_annotations:
        raise FileFormatError(
            "is not text, a workbook, .npy, Parquet or a whole WFDB annotation file. Export the "
            "intervals as text. If it is an ECG signal, detect the beats first."
        )
    check_beats(int(n_annotations), SPARE_LINES)
    wfdb = require("wfdb", "physionet", "Reading WFDB annotations")
    data, stated_rate = _hide_definitions(data)
    header = path.with_name(path.name.removesuffix(".gz")).with_suffix(".hea")
    # wfdb takes a path for a URL or a pattern, so it gets a copy with a plain name.
    with tempfile.TemporaryDirectory() as folder, parsing("WFDB annotation file"):
        record = Path(folder, "record")
        record.with_suffix(".ann").write_bytes(data)
        if header.is_file():
            shutil.copyfile(header, record.with_suffix(".hea"))
        annotations = wfdb.rdann(str(record), "ann")
    rate = options.sampling_rate or stated_rate or annotations.fs
    if not rate:
        raise FileFormatError(
            f"states no sampling rate. Put {header.name} beside it, "
            f"or give {option('sampling_rate')}."
        )
    symbols = np.array(annotations.symbol, dtype=object)
    beats = np.isin(symbols, BEAT_SYMBOLS)
    samples = annotations.sample[beats].astype(np.float64)
    if len(samples) < 2 or (np.diff(samples) < 0).any():
        raise FileFormatError(
            "holds no series of beats. Use the record's beat annotations (.ecg, .qrs or .atr)."
        )
    every = Recording(differences(samples, rate), None, f"WFDB beat annotations at {rate:g} Hz")
    return select_intervals(every, symbols[beats], options.normal_only)

"""EDF with a channel of intervals that is 0 between beats, as Bittium Faros writes."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from skcomplexity._common.extras import require
from skcomplexity._common.recording import Recording
from skcomplexity._common.text import fold, listing
from skcomplexity.exceptions import FileFormatError
from skcomplexity.io._errors import NoRecordingError, option, parsing
from skcomplexity.io._limits import check_beats
from skcomplexity.io._options import ReadOptions, find_position
from skcomplexity.io.beats._headers import read_header
from skcomplexity.io.beats._recording import read_beats
from skcomplexity.io.formats._file import File, Format
from skcomplexity.io.tables._column import Column
from skcomplexity.io.tables._table import Table


def _recognises(file: File) -> bool:
    dated = re.fullmatch(rb"(\d\d\D){2}\w\w(\d\d\D){2}\d\d", file.data[168:184])
    return file.data.startswith(b"0       ") and dated is not None


def _holds_intervals(signal: Any) -> bool:
    named = read_header(signal.label).role == "interval" or fold(signal.label) == "hrv"
    # RR in any other unit is the rate of breathing.
    return named and fold(signal.physical_dimension) in ("ms", "s", "msec", "sec")


def _check_whole(data: bytes) -> None:
    """edfio would read what there is of a file that was cut short."""
    header, n_records, n_signals = int(data[184:192]), int(data[236:244]), int(data[252:256])
    counts = data[256 + 216 * n_signals : 256 + 224 * n_signals]
    record = 2 * sum(int(counts[k : k + 8]) for k in range(0, len(counts), 8))
    if len(data) < header + n_records * record:
        raise FileFormatError("is an EDF file that was cut short. Copy it again.")


def _read(file: File, options: ReadOptions) -> Recording:
    edfio = require("edfio", "devices", "Reading an EDF file")
    with parsing("EDF file"):
        _check_whole(file.data)
        signals = edfio.read_edf(file.data, header_encoding="latin-1").signals
        labels = [signal.label for signal in signals]
        found = [signal for signal in signals if _holds_intervals(signal)]
        if options.column is not None:
            found = [signals[find_position(options.column, labels, "column")]]
        if not found:
            raise NoRecordingError(
                f"is an EDF file without a channel of intervals ({listing(labels)}). For an ECG, "
                "detect the beats first, for example with NeuroKit2."
            )
        if len(found) > 1:
            raise FileFormatError(
                f"has several channels of intervals ({listing(s.label for s in found)}). "
                f"Choose one with {option('column')}."
            )
        (signal,) = found
        check_beats(len(signal.digital))
        # Scaling leaves a zero up to one digital step off.
        step = abs(np.ptp(signal.physical_range) / np.ptp(signal.digital_range))
        values = np.where(np.abs(signal.data) < 0.999 * step, 0, signal.data)
        times = np.arange(len(values)) / signal.sampling_frequency
    name = f"RR ({signal.physical_dimension})" if _holds_intervals(signal) else signal.label
    table = Table.of([Column.of_array(name, values), Column.of_array("time (s)", times)])
    recording = read_beats(table, replace(options, column=0, sampling_rate=None))
    return recording._replace(detected=f"intervals from the EDF channel {signal.label!r}")


FORMAT = Format(_recognises, _read)

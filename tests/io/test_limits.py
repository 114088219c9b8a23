"""Files past the limits are refused before they take the memory."""

import gzip
import io
import struct
import subprocess
import sys
import zipfile
import zlib

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from skcomplexity.exceptions import FileFormatError
from skcomplexity.io import _limits, read_recordings
from tests.io.test_containers import archive, workbook

CAPPED = """
import gc, resource, sys
import edfio, fitdecode, openpyxl, pyarrow.parquet, scipy.io
from skcomplexity.exceptions import FileFormatError
from skcomplexity.io import read_rr
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 300_000_000,) * 2)
gc.disable()  # a refused file's memory must come back at once
for path in sys.argv[1:]:
    try:
        print(len(read_rr(path)))
    except FileFormatError as error:
        print(error)
"""


def repeated(piece, times, start=b""):
    return gzip.compress(start) + gzip.compress(piece, 1) * times


def parquet(**columns):
    stream = io.BytesIO()
    pq.write_table(pa.table(columns), stream, compression="zstd")
    return stream.getvalue()


def npy_header(shape):
    stream = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        stream, {"descr": "<f8", "fortran_order": False, "shape": shape}
    )
    return stream.getvalue()


def zipped(name, piece, times, start=b""):
    stream = io.BytesIO(start)
    with (
        zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as packed,
        packed.open(name, "w") as member,
    ):
        for _ in range(times):
            member.write(piece)
    return stream.getvalue()


def matlab():
    packer = zlib.compressobj(1)
    body = b"".join(packer.compress(bytes(10**7)) for _ in range(21)) + packer.flush()
    return b"MATLAB 5.0".ljust(124) + b"\0\1IM" + struct.pack("<II", 15, len(body)) + body


def edf():
    general = b"0".ljust(168) + b"01.01.2400.00.00" + b"512".ljust(52) + b"11      1       1   "
    signal = (
        b"HRV".ljust(96) + b"ms      0       9       0       9".ljust(120) + b"1000000".ljust(40)
    )
    return repeated(bytes(2 * 10**6), 11, general + signal)


def oversized():
    """By name, a file and the words of its refusal."""
    column, beats = np.zeros(9 * 10**6, np.int8), "10,000,000 beats"
    one_list = pa.ListArray.from_arrays([0, 12 * 10**6], np.zeros(12 * 10**6, np.int8))
    return {
        "bomb": (repeated(b"8" * 10**7, 300), "500 MB"),
        "long": (repeated(b"1;812\r\n" * 10**6, 11), beats),
        "line": (repeated(b"812," * 10**6, 11), beats),
        "blank": (repeated(b"\n" * 10**7, 40), beats),
        "spaces": (repeated(b" " * 10**7, 40), "without a number"),
        "comments": (repeated(b"# 1\n" * 10**6, 9), "comments"),
        "cells": (repeated(b"1," * 10**6 + b"1\n", 3), "columns"),
        "parquet": (parquet(**dict.fromkeys("abcdefg", column)), "50,000,000 values"),
        "list": (parquet(rr=one_list), beats),
        "npy": (repeated(bytes(8 * 10**6), 12, npy_header((3, 4 * 10**6))), "transpose"),
        "claim": (npy_header((10**10,)), beats),
        "zip": (zipped("a.txt", bytes(10**7), 51), "500 MB"),
        "twice": (archive(**{"a.gz": repeated(b"812\n" * 10**6, 11)}), beats),
        "nested": (archive(**{"a.zip": archive(a="812")}), "inside an archive"),
        "xlsx": (zipped("xl/sharedStrings2.xml", b"<c/>" * 10**6, 26, workbook(a=[812])), "tags"),
        "xml": (
            repeated(b"812 " * 10**6, 11, b"<sml><IBI>") + gzip.compress(b"</IBI></sml>"),
            beats,
        ),
        "tags": (repeated(b"<IBI>1" * 10**6, 4, b"<sml>"), "tags"),
        "mat": (matlab(), "200 MB"),
        "fit": (repeated(bytes(10**6), 21, b"\x0e\x10\0\0\0\0\0\0.FIT"), "20 MB"),
        "edf": (edf(), beats),
        "wfdb": (repeated(b"\x64\x04" * 10**6, 11) + gzip.compress(b"\0\0"), beats),
    }


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is set in Linux's way")
def test_every_format_is_refused_under_a_cap(write, tmp_path):
    files = oversized()
    paths = [write(content, name) for name, (content, _) in files.items()]
    with (tmp_path / "large").open("wb") as file:
        file.truncate(500_000_001)
    command = [sys.executable, "-c", CAPPED, *paths, tmp_path / "large"]
    run = subprocess.run(command, capture_output=True, text=True, timeout=200)
    assert run.returncode == 0, run.stdout + run.stderr
    expected = [words for _, words in files.values()] + ["500 MB"]
    for line, words in zip(run.stdout.splitlines(), expected, strict=True):
        assert words in line


@pytest.mark.parametrize("line", ["812\n", "0,812\n", "812 "])
def test_the_limit_on_beats_is_exact(read, monkeypatch, line):
    monkeypatch.setattr(_limits, "MAX_BEATS", 100)
    assert len(read(line * 100)) == 100
    with pytest.raises(FileFormatError, match="limit"):
        read(line * 101)


def test_a_cohort_may_have_more_rows_than_a_recording(write, monkeypatch):
    monkeypatch.setattr(_limits, "MAX_BEATS", 1000)
    path = write("patient,rr\n" + "".join(f"{name},812\n" * 1000 for name in "abcd"))
    assert read_recordings(path, "patient").map(len).tolist() == [1000] * 4

"""The public cohorts on PhysioNet."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils import Bunch

from skcomplexity._common.checks import check_integer, check_real
from skcomplexity._common.extras import require
from skcomplexity._common.parallel import progress_bar
from skcomplexity._common.paths import StrPath
from skcomplexity._common.text import listing
from skcomplexity.datasets._download import Checksums, Database, get_data_home
from skcomplexity.exceptions import ParameterError
from skcomplexity.io._options import ReadOptions
from skcomplexity.io.cohorts._sources import file_sources, read_sources
from skcomplexity.io.formats._names import BEAT_ANNOTATORS

_HEART_FAILURE = {"chf2db": "chf", "nsr2db": "healthy"}
_CREDIT = """\
RR intervals, in seconds and not cleaned, from the beat annotations of PhysioNet's {database}
(https://physionet.org/content/{database}/{version}/). The recordings and their beat labels are the
work of the database's contributors. That page gives the licence and the papers to cite; cite also
Goldberger et al., PhysioBank, PhysioToolkit, and PhysioNet, Circulation 101:e215 (2000).
"""
# "# Age: 55  Sex: M", or "# 71 M".
_AGE = re.compile(r"^#\s*(?:Age:\s*)?(\d+(?:\.\d+)?)(?:\s+(?:Sex|[MF]\b)|\s*$)", re.MULTILINE)
_SEX = re.compile(r"^#(?:.*Sex:\s*|\s*\d+\s+)([MF])\b", re.MULTILINE)


def _demographics(header: Path) -> dict[str, Any]:
    text = header.read_text("latin-1") if header.is_file() else ""
    age, sex = _AGE.search(text), _SEX.search(text)
    return {"age": float(age[1]) if age else np.nan, "sex": sex[1] if sex else np.nan}


def _choose_records(
    listed: Checksums, annotator: str | None, records: Sequence[str] | None
) -> tuple[str, list[str]]:
    offered = sorted({name.rpartition(".")[2] for name in listed if "." in name} - {"dat", "hea"})
    annotator = annotator or next((known for known in BEAT_ANNOTATORS if known in offered), "")
    if annotator not in offered:
        raise ParameterError(
            f"annotator must be the extension of the database's beat annotations, one of "
            f"{listing(offered, None)}; got {annotator!r}."
        )
    suffix = f".{annotator}"
    available = sorted(name.removesuffix(suffix) for name in listed if name.endswith(suffix))
    chosen = (
        available if records is None else [records] if isinstance(records, str) else list(records)
    )
    if not chosen or set(chosen) - set(available):
        raise ParameterError(f"records must be among {listing(available)}; got {records!r}.")
    return suffix, list(dict.fromkeys(chosen))


def fetch_physionet(
    database: str,
    *,
    records: Sequence[str] | None = None,
    annotator: str | None = None,
    version: str = "1.0.0",
    normal_only: bool = False,
    data_home: StrPath | None = None,
    download_if_missing: bool = True,
    n_retries: int = 3,
    timeout: float = 30.0,
    verbose: bool = True,
    return_X_y: bool = False,
) -> Any:
    """Load a PhysioNet database of beat annotations, downloading it once.

    Only annotations and headers are downloaded. It needs the ``physionet`` extra.

    Parameters
    ----------
    database : str
        Such as "chf2db", "nsr2db", "chfdb", "nsrdb", "fantasia" or "afdb".
    records : sequence of str, default=None
        None means every record that has beat annotations.
    annotator : str, default=None
        Their extension. None means the first of "ecg", "qrs" and "atr" that the database has.
    version : str, default="1.0.0"
        The database's version.
    normal_only : bool, default=False
        Keep only intervals between two beats labelled normal.
    data_home : path, default=None
        See :func:`get_data_home`.
    download_if_missing : bool, default=True
        If False, a missing file is an error.
    n_retries : int, default=3
        How often to try again after a failed or damaged download.
    timeout : float, default=30.0
        The seconds after which a silent connection has failed.
    verbose : bool, default=True
        Show progress bars.
    return_X_y : bool, default=False
        Return ``(data, target)`` instead.

    Returns
    -------
    Bunch
        ``data``, a Series of recordings in seconds; ``target``, the database's name for each;
        ``covariates``, age and sex where the headers give them; and ``DESCR``, with the credit.
    """
    n_retries, timeout = check_integer("n_retries", n_retries, 0), check_real("timeout", timeout, 0)
    source = Database(
        database, version, get_data_home(data_home), download_if_missing, n_retries, timeout
    )
    require("wfdb", "physionet", "Reading WFDB annotations")

    def fetch_records(listed: Checksums) -> dict[str, Path]:
        (suffix, chosen), files = _choose_records(listed, annotator, records), {}
        with progress_bar(len(chosen), f"Fetching {database}", verbose) as bar:
            for record in chosen:
                files[record] = source.fetch(record + suffix, listed[record + suffix])
                if f"{record}.hea" in listed:
                    source.fetch(f"{record}.hea", listed[f"{record}.hea"])
                bar.update()
        return files

    files = source.with_checksums(fetch_records)
    data, _ = read_sources(
        file_sources(files, ReadOptions(normal_only=normal_only)), verbose=verbose
    )
    people = [_demographics(file.with_suffix(".hea")) for file in files.values()]
    bunch = Bunch(
        data=data,
        target=pd.Series(database, data.index, object, "class"),
        covariates=pd.DataFrame(people, data.index),
        DESCR=_CREDIT.format(database=database, version=version),
    )
    return (bunch.data, bunch.target) if return_X_y else bunch


def fetch_heart_failure(*, return_X_y: bool = False, **options: Any) -> Any:
    """Load day-long recordings of 29 people with heart failure (chf2db) and 54 without (nsr2db).

    Parameters
    ----------
    return_X_y : bool, default=False
        Return ``(data, target)`` instead.
    **options
        Passed to :func:`fetch_physionet` for both databases.

    Returns
    -------
    Bunch
        As from :func:`fetch_physionet`; ``target`` is "chf" or "healthy".
    """
    parts = [fetch_physionet(database, **options) for database in _HEART_FAILURE]
    bunch = Bunch(
        data=pd.concat([part.data for part in parts]),
        target=pd.concat([part.target for part in parts]).map(_HEART_FAILURE),
        covariates=pd.concat([part.covariates for part in parts]),
        DESCR="\n".join(part.DESCR for part in parts),
    )
    return (bunch.data, bunch.target) if return_X_y else bunch

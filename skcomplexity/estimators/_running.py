"""Running one measure over many recordings, and warning about them once."""

import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from skcomplexity._common.checks import Floats, as_series
from skcomplexity._common.parallel import parallel_map, progress_bar
from skcomplexity._common.text import listing
from skcomplexity.estimators._cache import Cache, cache_keys
from skcomplexity.measures._base import Measure, Note, Outcome

# Short recordings travel together, or dispatching them would cost more than measuring them.
_BEATS_PER_TASK = 30_000


def _measure_batch(measure: Measure, batch: list[Floats]) -> list[Outcome]:
    # Arrays that crossed to another process arrive writable, or as memory maps.
    return [measure(as_series(series, finite=False)) for series in batch]


def _store(cache: Cache, key: str, outcome: Outcome) -> Outcome:
    return Outcome(outcome.values, outcome.notes + cache.put(key, outcome))


def measure_one(measure: Measure, series: Floats, cache: Cache | None) -> Outcome:
    if cache is None:
        return measure(series)
    (key,) = cache_keys(measure, [series])
    return cache.get(key) or _store(cache, key, measure(series))


def _batches(indices: list[int], recordings: list[Floats]) -> list[list[int]]:
    batches: list[list[int]] = []
    beats = _BEATS_PER_TASK
    for index in indices:
        if beats >= _BEATS_PER_TASK:
            batches.append([])
            beats = 0
        batches[-1].append(index)
        beats += len(recordings[index])
    return batches


def measure_all(
    measure: Measure,
    recordings: list[Floats],
    cache: Cache | None,
    n_jobs: int | None,
    title: str,
    verbose: bool,
) -> list[Outcome]:
    """Look up and store in the calling process, and hand only the misses to workers."""
    keys = cache_keys(measure, recordings) if cache else []
    found = [cache.get(key) for key in keys] if cache else [None] * len(recordings)
    outcomes = {index: outcome for index, outcome in enumerate(found) if outcome is not None}
    missing = [index for index in range(len(recordings)) if index not in outcomes]
    batches = _batches(missing, recordings)
    tasks = [[recordings[index] for index in batch] for batch in batches]
    work = partial(_measure_batch, measure)
    results = parallel_map(work, tasks, n_jobs) if len(tasks) > 1 else map(work, tasks)
    with progress_bar(len(missing), title, verbose) as bar:
        for batch, result in zip(batches, results, strict=True):
            for index, outcome in zip(batch, result, strict=True):
                outcomes[index] = _store(cache, keys[index], outcome) if cache else outcome
            bar.update(len(batch))
    return [outcomes[index] for index in range(len(recordings))]


def warn_once(
    source: str, names: Sequence[Any], notes: Iterable[Iterable[Note]], advice: str = ""
) -> None:
    """Raise one warning of each category, which says how many recordings, which, and why."""
    affected: dict[Note, list[Any]] = defaultdict(list)
    for name, own_notes in zip(names, notes, strict=True):
        for note in dict.fromkeys(own_notes):
            affected[note].append(name)
    lines: dict[type[Warning], list[str]] = defaultdict(list)
    for note, which in affected.items():
        lines[note.warning].append(
            f"In {len(which)} of {len(names)} recordings ({listing(which)}), {note.text}"
        )
    for category, reasons in lines.items():
        warnings.warn(f"{source}: " + "\n".join(reasons) + advice, category, stacklevel=3)

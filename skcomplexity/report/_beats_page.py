"""The page for checking detected beats by eye."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from skcomplexity._common.paths import StrPath
from skcomplexity.ecg._piece import Detection
from skcomplexity.ecg._strips import Inspection, Strip
from skcomplexity.report._fonts import legible
from skcomplexity.report._rendering import picture, write_page
from skcomplexity.report._style import axes, literal, style

PAGE = "beats.html"
_LONGEST_SHOWN = 2.5


def _clock(seconds: float) -> str:
    return f"{seconds // 3600:.0f}:{seconds // 60 % 60:02.0f}:{seconds % 60 // 1:02.0f}"


def _shade(ax: Axes, gaps: np.ndarray) -> None:
    spans = [(start, stop - start) for start, stop in gaps]
    ax.broken_barh(spans, (0, 1), transform=ax.get_xaxis_transform(), color="#E69F00", alpha=0.3)


def _plot_intervals(found: Detection, ax: Axes) -> None:
    unit, seconds = ("Hours", 3600) if found.duration > 7200 else ("Minutes", 60)
    axes(ax, unit, "Interval (s)")
    intervals = np.minimum(found.intervals(), _LONGEST_SHOWN)
    ax.plot(found.times[1:] / seconds, intervals, **style(0, linestyle="", markersize=1.2))
    _shade(ax, found.gaps / seconds)
    ax.set(xlim=(0, found.duration / seconds), ylim=(0, None))


@legible
def _plot_strip(inspection: Inspection, strip: Strip, ax: Axes) -> Axes:
    found, times = inspection.detection, np.arange(len(strip.samples)) / inspection.sampling_rate
    axes(ax, f"Seconds from {_clock(strip.start)}", "")
    for number, lead in enumerate(strip.samples.T):
        # Scaled by its usual swing, so that one artefact does not flatten the beats.
        parts = pd.Series(lead).groupby(times // 1.5)
        low, high = parts.min().median(), parts.max().median()
        lead = lead.clip(low - 0.2 * (high - low), high + 0.2 * (high - low))
        ax.plot(
            times,
            0.7 * ((lead - low) / (high - low or 1) - 0.5) - number,
            color="0.15",
            linewidth=0.6,
        )
    beats = found.times[(found.times >= strip.start) & (found.times <= strip.start + times[-1])]
    n_leads = strip.samples.shape[1]
    ax.vlines(
        beats - strip.start, 0.5 - n_leads, 0.55, color=style(1)["color"], linewidth=0.6, alpha=0.6
    )
    ax.plot(beats - strip.start, np.full(len(beats), 0.6), **style(1, linestyle="", marker="v"))
    _shade(
        ax,
        found.gaps[(found.gaps[:, 1] > strip.start) & (found.gaps[:, 0] < strip.start + times[-1])]
        - strip.start,
    )
    ax.set_yticks(-np.arange(n_leads), map(literal, inspection.leads[:n_leads]))
    ax.set(xlim=(0, times[-1]), ylim=(0.45 - n_leads, 0.7))
    return ax


def write_beats_page(
    found: Mapping[str, Inspection], failures: Sequence[str], path: StrPath
) -> None:
    draw = partial(picture, width=10, kind="png")
    worst_first = sorted(
        found.items(), key=lambda own: -own[1].detection.unreadable / own[1].detection.duration
    )
    recordings = [
        {
            "name": name,
            "inspection": own,
            "length": _clock(own.detection.duration),
            "intervals": draw(partial(_plot_intervals, own.detection), height=2.2),
            "strips": [
                (
                    _clock(strip.start),
                    strip.reason,
                    draw(partial(_plot_strip, own, strip), height=1 + 0.6 * strip.samples.shape[1]),
                )
                for strip in own.strips
            ],
        }
        for name, own in worst_first
    ]
    write_page("beats.html", path, recordings=recordings, failures=failures, design={})

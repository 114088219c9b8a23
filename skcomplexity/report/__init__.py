"""Plots, and the HTML report of a study."""

from skcomplexity.report._page import write_report
from skcomplexity.report._plots import (
    plot_calibration,
    plot_entropy_curves,
    plot_mode_plane,
    plot_roc,
    plot_tuning,
)

__all__ = [
    "plot_calibration",
    "plot_entropy_curves",
    "plot_mode_plane",
    "plot_roc",
    "plot_tuning",
    "write_report",
]

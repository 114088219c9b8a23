"""The entropy and the separation of the groups, against m and r."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from skcomplexity.exceptions import ParameterError
from skcomplexity.report._fonts import legible
from skcomplexity.report._style import add_legend, axes, style

_COLUMNS = {"m", "r", "scale", "positive", "negative", "in_sample_auc"}


@legible
def plot_entropy_settings(table: pd.DataFrame, *, figure: Figure | None = None) -> Figure:
    """Draw the groups' mean entropy, and the AUC between them, with a column for each m.

    Parameters
    ----------
    table : DataFrame
        From :func:`~skcomplexity.evaluation.compare_entropy_settings`, or a tuned study's
        ``entropy_settings``.
    figure : matplotlib Figure, default=None
        Where to draw, in place of what it holds. None makes a new one.

    Returns
    -------
    matplotlib Figure
        The figure drawn on. Its title says that choosing from it is a search.
    """
    if not set(getattr(table, "columns", ())) >= _COLUMNS:
        raise ParameterError(
            "table must come from compare_entropy_settings, or be the entropy_settings of a study "
            "with tune=True."
        )
    if figure is None:
        from matplotlib import pyplot

        figure = pyplot.figure(figsize=(9.6, 5.6), layout="constrained")
    figure.clear()
    panels = figure.subplots(2, table["m"].nunique(), sharex=True, sharey="row", squeeze=False)
    rs = sorted(table["r"].unique())
    for (m, own), upper, lower in zip(table.groupby("m"), *panels, strict=True):
        first = upper is panels[0, 0]
        axes(upper, "", "Mean entropy" * first).set_title(f"m = {m}", fontsize="medium")
        axes(lower, "Scale", "In-sample AUC (higher entropy: positive)" * first).set_ylim(0, 1)
        lower.yaxis.label.set_fontsize("small")
        lower.axhline(0.5, color="0.7", linewidth=0.8)
        lower.xaxis.set_major_locator(MaxNLocator(integer=True))
        for r, rows in own.groupby("r"):
            look = style(rs.index(r), linestyle="-", markersize=2.5)
            upper.plot(rows["scale"], rows["positive"], **look)
            upper.plot(rows["scale"], rows["negative"], **look | {"linestyle": ":"})
            lower.plot(rows["scale"], rows["in_sample_auc"], **look)
    classes = [Line2D([], [], color="0.3"), Line2D([], [], color="0.3", linestyle=":")]
    add_legend(panels[0, -1], classes, [table.attrs.get("positive", "positive"), "the others"])
    add_legend(panels[1, -1], panels[1, -1].lines[1:], [f"r = {r:g}" for r in rs])
    figure.suptitle(
        f"Choosing from this plot is a search among {len(table)} features:\n"
        "the best will fare worse on new patients. Choose within cross-validation (--tune).",
        fontsize="medium",
    )
    return figure

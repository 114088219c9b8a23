"""Plots for a clinical paper: net benefit, survival, and the inputs that matter."""

import pandas as pd
from matplotlib.axes import Axes

from skcomplexity.report._fonts import legible
from skcomplexity.report._plots import Evaluations, Result, named
from skcomplexity.report._style import add_legend, axes, literal, style

_MOST_INPUTS = 20


@legible
def plot_decision_curve(evaluations: Evaluations, *, ax: Axes | None = None) -> Axes:
    """Draw each model's net benefit against the risk at which one would act.

    Parameters
    ----------
    evaluations : Evaluation, or dict of them by name
        Such as ``study.evaluations``.
    ax : matplotlib Axes, default=None
        As in :func:`plot_roc`.

    Returns
    -------
    matplotlib Axes
        The axes drawn on.
    """
    ax = axes(ax, "Threshold probability", "Net benefit")
    curves = {name: result.decision_curve() for name, result in named(evaluations).items()}
    lines = [
        ax.plot(curve["threshold"], curve["net_benefit"], **style(number, marker=""))[0]
        for number, curve in enumerate(curves.values())
    ]
    first = next(iter(curves.values()))
    lines += ax.plot(first["threshold"], first["treat_all"], color="0.6", linewidth=1)
    lines.append(ax.axhline(0, color="0.1", linewidth=0.8))
    top = max(curve["net_benefit"].max() for curve in curves.values())
    ax.set(xlim=(0, 1), ylim=(-0.15 * top - 0.01, 1.45 * top + 0.01))
    add_legend(ax, lines, [*curves, "Treat all", "Treat none"], loc="upper right", ncols=2)
    return ax


@legible
def plot_survival(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw Kaplan-Meier curves for the thirds of predicted risk.

    Parameters
    ----------
    result : Evaluation or Validation
        Of times to an event. An evaluation's risks are out of fold.
    ax : matplotlib Axes, default=None
        As in :func:`plot_roc`.

    Returns
    -------
    matplotlib Axes
        The axes drawn on.
    """
    curves = dict(list(result.survival().groupby("risk", sort=False)))
    ax = axes(ax, "Time", "Share without the event")
    lines = [
        ax.step(curve["time"], curve["survival"], where="post", **style(number, marker=""))[0]
        for number, curve in enumerate(curves.values())
    ]
    ax.set(ylim=(0, 1.02), xlim=(0, None))
    labels = [f"{risk} (n = {curve['at_risk'].iloc[0]})" for risk, curve in curves.items()]
    add_legend(ax, lines, labels, loc="best")
    return ax


@legible
def plot_importance(importance: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw the weightiest inputs' coefficients, with their range over the folds.

    Parameters
    ----------
    importance : DataFrame
        One of a study's ``importance``.
    ax : matplotlib Axes, default=None
        As in :func:`plot_roc`.

    Returns
    -------
    matplotlib Axes
        The axes drawn on.
    """
    ax, shown = axes(ax, "Coefficient per SD", ""), importance[:_MOST_INPUTS]
    heights = range(len(shown))
    ax.axvline(0, color="0.7", linewidth=0.8)
    ax.hlines(heights, shown["low"], shown["high"], color=style(0)["color"])
    ax.plot(shown["coefficient"], heights, **style(0, linestyle=""))
    labels = [
        f"{literal(str(name).removeprefix('covariate:'))} ({share:.0%})"
        for name, share in shown["same_sign"].items()
    ]
    ax.set_yticks(heights, labels, fontsize="small")
    ax.set_ylim(len(shown) - 0.5, -0.5)
    return ax

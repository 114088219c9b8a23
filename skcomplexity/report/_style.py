"""What the plots share: colours, axes, and text that stays text."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from skcomplexity.report._fonts import BROWSER_DRAWS, drawable

# Okabe and Ito's colours for colour-blind readers. Dashes and markers differ too.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", "--", "-.", ":")
_MARKERS = ("o", "s", "^", "D", "v")
_LONGEST_LABEL = 60


def style(number: int, **changes: Any) -> dict[str, Any]:
    return {
        "color": _COLOURS[number % len(_COLOURS)],
        "linestyle": _DASHES[number % len(_DASHES)],
        "marker": _MARKERS[number % len(_MARKERS)],
        "markersize": 4,
    } | changes


def literal(text: object) -> str:
    """Keep matplotlib from reading a user's text as mathematics."""
    printable = "".join(letter if letter.isprintable() else " " for letter in str(text))
    if len(printable) > _LONGEST_LABEL:
        printable = printable[: _LONGEST_LABEL - 1] + "…"
    return drawable(printable).replace("$", r"\$")


def axes(ax: Axes | None, xlabel: str, ylabel: str) -> Axes:
    if ax is None:
        from matplotlib import pyplot  # only here, so that a report never starts a window system

        _, ax = pyplot.subplots(layout="constrained")
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def n_entries(ax: Axes) -> int:
    legend = ax.get_legend()
    return len(legend.get_texts()) if legend else 0


def add_legend(ax: Axes, handles: Sequence[Any], labels: Sequence[object], **options: Any) -> None:
    """Add to the entries already there, so that plots can share axes."""
    earlier = ax.get_legend()
    old_handles = [handle for handle in earlier.legend_handles if handle] if earlier else []
    texts = [text.get_text() for text in earlier.get_texts()] if earlier else []
    all_handles = [*old_handles, *handles]
    # matplotlib drops a label that starts with an underscore, so the texts are set afterwards.
    legend = ax.legend(all_handles, ["label"] * len(all_handles), fontsize="small", **options)
    for text, label in zip(legend.get_texts(), [*texts, *map(literal, labels)], strict=True):
        text.set_text(label)


@contextmanager
def new_figure(kind: str, width: float = 4.8, height: float = 4.0) -> Iterator[tuple[Figure, Axes]]:
    settings = {
        "svg.fonttype": "none",
        "svg.hashsalt": "",
        "text.usetex": False,
        "text.parse_math": True,
    }
    with rc_context(settings), warnings.catch_warnings(), ExitStack() as stack:  # type: ignore[arg-type]
        if kind == "svg":
            stack.callback(BROWSER_DRAWS.reset, BROWSER_DRAWS.set(True))
            warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure, figure.add_subplot()

"""Letters that matplotlib's font lacks, such as Chinese: from another font, or as their codes."""

import warnings
from collections.abc import Callable
from contextvars import ContextVar
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

from matplotlib import font_manager
from matplotlib.text import Text

from skcomplexity.exceptions import FontWarning

Parameters = ParamSpec("Parameters")
Drawn = TypeVar("Drawn")

# Whether text goes into the picture as text, for a browser to draw in its own fonts.
BROWSER_DRAWS = ContextVar("BROWSER_DRAWS", default=False)
# It draws a box for every letter.
_LAST_RESORT = "Last Resort"


def _has(file: str, letter: str) -> bool:
    try:
        return font_manager.get_font(file).get_char_index(ord(letter)) > 0
    except (OSError, RuntimeError):
        return False


@cache
def _family_with(letter: str) -> str | None:
    plainest_first = sorted(
        (font for font in font_manager.fontManager.ttflist if _LAST_RESORT not in font.name),
        key=lambda font: (
            font.weight != 400,
            "Sans" not in font.name,
            "Mono" in font.name,
            font.name,
        ),
    )
    upright = (font for font in plainest_first if font.style == "normal")
    return next((font.name for font in upright if _has(font.fname, letter)), None)


def drawable(text: str) -> str:
    """Spell out the letters that no installed font has."""
    if BROWSER_DRAWS.get():
        return text
    lacking = {own for own in text if not own.isascii() and _family_with(own) is None}
    if lacking:
        warnings.warn(
            f"No installed font can draw {text!r}, so the plot gives Unicode code points. Install "
            "one, such as Noto Sans CJK, and delete matplotlib's cache of fonts.",
            FontWarning,
            stacklevel=5,
        )
    return "".join(f"<U+{ord(own):04X}>" if own in lacking else own for own in text)


def _lend_fonts(drawn: Any) -> None:
    for text in drawn.findobj(Text):
        file = font_manager.findfont(text.get_fontproperties())
        lacking = (own for own in text.get_text() if not own.isascii() and not _has(file, own))
        families = [*text.get_fontfamily(), *filter(None, map(_family_with, lacking))]
        text.set_fontfamily(list(dict.fromkeys(families)))


def legible(plot: Callable[Parameters, Drawn]) -> Callable[Parameters, Drawn]:
    """Mark a function that draws users' text, and returns its axes or figure."""

    @wraps(plot)
    def with_fonts(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Drawn:
        drawn = plot(*args, **kwargs)
        if not BROWSER_DRAWS.get():
            _lend_fonts(drawn)
        return drawn

    return with_fonts

"""From templates and plots to a page that needs no other file."""

import base64
import io
import math
from collections.abc import Callable
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from skcomplexity._common.atomic import write_text
from skcomplexity._common.paths import StrPath
from skcomplexity._common.text import listing
from skcomplexity.report._style import new_figure


def picture(draw: Callable[..., Any], kind: str = "svg", **size: float) -> str:
    """Return a plot as a data address. One of very many points is smaller as a "png"."""
    stream = io.BytesIO()
    with new_figure(kind, **size) as (figure, ax):
        draw(ax=ax)
        figure.savefig(stream, format=kind, metadata={"Date": None, "Creator": None})
    media = "svg+xml" if kind == "svg" else kind
    return f"data:image/{media};base64,{base64.b64encode(stream.getvalue()).decode()}"


def _number(value: float, form: str = ".2f") -> str:
    if form == "size":  # three digits, but no exponent for a count
        form = ",.0f" if abs(value) >= 100 else ".3g"
    return "–" if math.isnan(value) else format(value, form).replace("-", "−").rstrip(".")


def _p_value(value: float) -> str:
    return "< 0.001" if value < 0.001 else _number(value, ".3f")


def _parameters(values: dict[str, Any]) -> str:
    unused = {"per_mode", "per_scale"} | {key for key in ("window", "grid") if not values.get(key)}
    unused |= {"ectopic"} if values.get("ectopic") == "keep" else set()
    if not values.get("n_trials"):
        unused |= {"n_trials", "noise", "random_state"}
    return ", ".join(f"{name} = {value}" for name, value in values.items() if name not in unused)


def _grids(counts: dict[str, int]) -> str:
    return listing(f"{rate} ({count})" for rate, count in counts.items())


def write_page(template: str, path: StrPath, **content: Any) -> None:
    environment = Environment(
        loader=PackageLoader("skcomplexity.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        number=_number, p_value=_p_value, parameters=_parameters, listing=listing, grids=_grids
    )
    write_text(path, environment.get_template(template).render(**content))

import io
import warnings

import pandas as pd
import pytest
from matplotlib import font_manager
from matplotlib.figure import Figure

from skcomplexity.exceptions import FontWarning
from skcomplexity.report import _fonts, plot_mode_plane


@pytest.fixture
def legend(monkeypatch):
    """Draw a class's name with two of matplotlib's own fonts. A missing glyph is an error."""
    manager, names = font_manager.fontManager, ("DejaVu Sans", "STIXGeneral")
    monkeypatch.setattr(manager, "ttflist", [own for own in manager.ttflist if own.name in names])
    monkeypatch.setattr(_fonts, "_family_with", _fonts._family_with.__wrapped__)

    def draw(name):
        ax = Figure().add_subplot()
        plot_mode_plane(pd.DataFrame({"aei": [1], "si": [1]}), [name], ax=ax)
        with warnings.catch_warnings(action="error"):
            ax.figure.savefig(io.BytesIO(), format="png")
        return ax.get_legend().get_texts()[0]

    return draw


def test_a_letter_comes_from_a_font_that_has_it(legend):
    text = legend("é の")
    assert (text.get_text(), text.get_fontfamily()) == ("é の", ["sans-serif", "STIXGeneral"])


def test_a_letter_that_no_font_has_is_spelled_out(legend):
    with pytest.warns(FontWarning, match="死亡.*Noto Sans CJK"):
        assert legend("死亡 1").get_text() == "<U+6B7B><U+4EA1> 1"

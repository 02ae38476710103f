"""A figure with its numbers, and the look that all figures share."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from fsrun.analysis.tables import Table, printable

WIDTH = 7.0  # inches, the text width of a page
LEADERS = 12  # variants that a figure has room to name
_LONGEST_NAME = 28
_LONGEST_SETTING = 46  # a name with parameters
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans"],
    "text.parse_math": False,  # a name may have dollar signs
    "svg.fonttype": "none",
    "svg.hashsalt": "fsrun",
    "pdf.fonttype": 42,  # publishers refuse Type 3
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#888888",
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
}
_NO_DATES: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


class Chart(NamedTuple):
    figure: Figure
    numbers: Table  # also gives the chart's name, title and caption

    def prefixed(self, prefix: str) -> "Chart":
        return self._replace(numbers=self.numbers._replace(name=prefix + self.numbers.name))

    def as_bytes(self, kind: str) -> bytes:
        file = io.BytesIO()
        with styled():
            self.figure.savefig(file, format=kind, dpi=160, metadata=_NO_DATES.get(kind))
        return file.getvalue()


@contextmanager
def styled() -> Iterator[None]:
    """Whatever the user's own settings for matplotlib are."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def new_axes(height: float, width: float = WIDTH) -> tuple[Figure, Axes]:
    figure = Figure((width, height), layout="constrained")
    return figure, figure.add_subplot()


def add_heading(figure: Figure, text: str) -> None:
    figure.set_figheight(figure.get_figheight() + 0.2)
    figure.suptitle(text, x=0.01, ha="left", size=8, color="#595959")


def log_axis(axes: Axes, label: str) -> None:
    """With plain numbers, as matplotlib's own need its maths, which is off."""
    axes.set(xscale="log", xlabel=label)
    plain, (low, high) = FuncFormatter(lambda value, _: f"{value:g}"), axes.dataLim.intervalx
    axes.xaxis.set_major_formatter(plain)
    axes.xaxis.set_minor_formatter(plain if high < 6 * low else NullFormatter())


def extra_width(names: list[str]) -> float:
    """The inches by which the names of settings outgrow the room that others have."""
    return 0.075 * max(0, *(len(short(name)) - _LONGEST_NAME for name in names))


def short(name: str) -> str:
    name, longest = printable(name), _LONGEST_NAME
    if name.endswith("]"):
        name, longest = _abbreviated(name), _LONGEST_SETTING
    half = longest // 2
    return name if len(name) <= longest else f"{name[: half - 1]}…{name[-half:]}"


def _abbreviated(setting: str) -> str:
    """Its longest words are cut first, and its numbers stay: they tell it from its neighbours."""
    if len(setting) > _LONGEST_SETTING:
        setting = re.sub(r"^[^\[]*:", "", setting)  # an own solver's file
    for letters in range(_LONGEST_SETTING, 1, -1):
        cut = re.sub(rf"([^\W\d]{{{letters}}})[^\W\d]{{2,}}", r"\1…", setting)
        if len(cut) <= _LONGEST_SETTING:
            break
    return cut

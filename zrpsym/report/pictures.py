"""Drawing a figure to the same bytes every time, and a fingerprint of it that outlives a version of Matplotlib."""

from __future__ import annotations

import io
import json
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from zrpsym.report.document import STAMP, Picture
from zrpsym.report.folder import digest

#: As wide as the text of the report, in inches.
WIDTH = 6.3
_RESOLUTION = 1e-4
STYLE: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Serif"],
    "font.size": 10,
    "mathtext.fontset": "stix",
    "axes.linewidth": 0.6,
    "lines.linewidth": 1.1,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "xtick.direction": "in",
    "ytick.direction": "in",
}
_METADATA: dict[str, dict[str, str | None]] = {
    "pdf": {"Creator": STAMP, "Producer": None, "CreationDate": None},
    "png": {"Software": STAMP},
    "svg": {"Creator": None, "Date": None, "Format": None, "Type": None},
}


def picture(name: str, height: float, draw: Callable[[Figure], None], kinds: Iterable[str] = _METADATA) -> Picture:
    """The user's own Matplotlib settings have no part in it, and are left as they were."""
    with matplotlib.style.context(["default", STYLE, {"svg.hashsalt": "zrpsym"}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(figsize=(WIDTH, height), layout="constrained")
        draw(figure)
        plotted = fingerprint(figure)
        _fix_layout(figure)
        return Picture(name, {kind: _saved(figure, kind) for kind in kinds}, plotted)


def fingerprint(figure: Figure) -> str:
    """A hash of the curves, areas and words that were put in the figure, to the resolution that can be seen."""
    return digest(json.dumps([list(_contents(axes)) for axes in figure.axes]))


def _fix_layout(figure: Figure) -> None:
    """The last bits of a solved layout vary from run to run, and an SVG names its clip paths by a hash of them."""
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    for axes in figure.axes:
        left, bottom, width, height = (step * _RESOLUTION for step in _rounded(axes.get_position(original=True).bounds))
        axes.set_position((left, bottom, width, height))


def _saved(figure: Figure, kind: str) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format=kind, dpi=150, metadata=_METADATA[kind])
    return content.getvalue()


def _contents(axes: Any) -> Iterator[object]:
    yield axes.get_title(), axes.get_xlabel(), axes.get_ylabel()
    for line in axes.lines:
        label = "" if line.get_label().startswith("_") else line.get_label()
        yield label, to_hex(line.get_color()), _rounded(line.get_xydata())
    for area in axes.collections:
        yield sorted({str(point) for path in area.get_paths() for point in _rounded(path.vertices)})
    for words in axes.texts:
        yield words.get_text(), _rounded(words.get_position()), _rounded(getattr(words, "xy", ()))


def _rounded(values: Any) -> list[Any]:
    """The steps lie at irrational places, so that noise does not carry a round number across one."""
    steps = np.floor(np.asarray(values, dtype=float) / _RESOLUTION + np.sqrt(0.2))
    rounded: list[Any] = (steps + 0.0).tolist()  # adding zero clears -0.0
    return rounded

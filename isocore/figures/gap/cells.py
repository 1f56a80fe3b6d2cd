"""Small tables of large numbers, and the marks that the lesson draws on them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import get_colorscale, hex_to_rgb

from isocore.figures import outlines
from isocore.figures.outlines import Shape
from isocore.figures.panels import axes_of, panels
from isocore.figures.style import INK, LOOKS, VALUES
from isocore.kernels.base import Floats
from isocore.lessons.notation import Place, number

TEXT = {"size": 16}
# Each outline keeps its own distance from the cells' edges, so that equal blocks both show.
INSETS = {"maxmin": 0.04, "minmax": 0.1, "pointer": 0.14}
# The app's scale for values, faint enough for either theme's text to be read on all of it.
_SCALE = [
    [at, "rgba({},{},{},0.4)".format(*hex_to_rgb(colour))] for at, colour in get_colorscale(VALUES)
]


def heading(method: str, rest: str = "", name: str | None = None) -> str:
    return f"{LOOKS[method].html(name)} {rest}"


def board(titles: Sequence[str], height: int = 262, largest: int = 32) -> go.Figure:
    """Panels whose numbers grow with their cells, up to `largest` pixels."""
    axis = {"fixedrange": True, "showgrid": False, "tickfont": TEXT, "title": {"font": TEXT}}
    # Plotly caps a heatmap's automatic text size at the figure's, so all other text sets its own.
    figure = panels(
        [f'<span style="font-size:17px">{title}</span>' for title in titles],
        axis,
        axis,
        height=height,
        narrowest=290,
        shared=False,
        font={"size": largest},
        margin={"l": 70, "r": 6, "t": 30, "b": 62},
        showlegend=False,
        dragmode=False,
    )
    return figure.update_annotations(font={"size": 17})


def axis(figure: go.Figure, panel: int, name: str, title: str, **settings: Any) -> None:
    figure.layout[f"{name}axis{panel + 1 if panel else ''}"].update(title_text=title, **settings)


def label(
    figure: go.Figure, panel: int, name: str, title: str, ticks: Sequence[str], down: bool = False
) -> None:
    """An axis with one tick for each cell. The first is at 1."""
    room = 0.015 * len(ticks)  # for outlines along the edge
    ends = [0.5 - room, len(ticks) + 0.5 + room]
    places = {"tickvals": list(range(1, len(ticks) + 1)), "ticktext": list(ticks), "ticks": ""}
    axis(figure, panel, name, title, range=ends[::-1] if down else ends, **places)


def numbers(z: Floats, panel: int, y: Floats, **settings: Any) -> go.Heatmap:
    """`z[row, column]` in cells, on the colour scale of the responses `y`."""
    text = [["" if np.isnan(value) else number(value) for value in row] for row in z]
    scale = {"colorscale": _SCALE, "zmin": y.min(), "zmax": max(y.max(), y.min() + 1e-3)}
    cells = {"x0": 1, "y0": 1, "xgap": 2, "ygap": 2, "showscale": False, "hoverinfo": "none"}
    words = {"text": text, "texttemplate": "%{text}", "textfont": {"color": INK}}
    return go.Heatmap(z=z.tolist(), **(scale | cells | words | axes_of(panel) | settings))


def add_grid(figure: go.Figure, panel: int, y: Floats) -> None:
    figure.add_trace(numbers(y.T, panel, y))
    for name, title, n in zip("xy", ("x1", "x2"), y.shape, strict=True):
        label(figure, panel, name, title, [str(k + 1) for k in range(n)])


def add_shapes(figure: go.Figure, panel: int, shapes: Sequence[Shape]) -> None:
    figure.layout.shapes += tuple(outlines.in_panels(shapes, [panel]))


def box(lower: Place, upper: Place, kind: str) -> list[float]:
    reach = 0.5 - INSETS[kind]
    return [*(k - reach for k in lower), *(k + reach for k in upper)]


def bold(shapes: Sequence[Shape]) -> list[Shape]:
    """Outlines for the back of a room."""
    return [s | {"line": s["line"] | {"width": s["line"]["width"] + 1.5}} for s in shapes]


def sized(dot: Shape, radius: float, right: float = 0, up: float = 0) -> Shape:
    """A dot with another radius, moved from its anchor. All are in pixels."""
    return dot | {"x0": right - radius, "x1": right + radius, "y0": up - radius, "y1": up + radius}


def outline(method: str, lower: Place, upper: Place, corners: bool = True) -> list[Shape]:
    """A block of the data."""
    shapes = outlines.block_outlines({method: box(lower, upper, method)}, corners=corners)
    return bold(shapes[:2]) + [sized(dot, dot["x1"] + 2) for dot in shapes[2:]]


def frame(method: str, first: Place, last: Place) -> list[Shape]:
    """A run of a matrix's cells, which have no room to spare inside."""
    edges = [*(k - 0.5 for k in first), *(k + 0.5 for k in last)]
    return bold(outlines.block_outlines({method: edges}, corners=False))


def mark(method: str, x: float, y: float, radius: float = 6) -> Shape:
    """The method's own marker: a disc for max-min, a square for min-max."""
    dot = outlines.block_outlines({method: [x, y, x, y]})[-1]
    return sized(dot, radius) | {"name": f"{method} mark"}


def pin(at: Place) -> list[Shape]:
    """Above the cell's number, not on it."""
    return [sized(dot, 8) for dot in outlines.pin(at[0], at[1] + 0.32)]

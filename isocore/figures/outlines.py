"""Shapes drawn over panels: blocks, level sets, and the pinned place."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from isocore.figures.panels import refs_of
from isocore.figures.style import CLEAR, LOOKS
from isocore.kernels.base import Bools, Floats

Shape = dict[str, Any]
Box = Sequence[float]  # x0, y0, x1, y1


class Hover(NamedTuple):
    """Outlines that follow the pointer, drawn by the browser alone.

    While the pointer is on item i of one of the `traces`, each method's `boxes[method][i]` is
    outlined in all `panels`. A heatmap's items are its cells, row by row of `z`. A box of NaN is
    not drawn.
    """

    traces: Sequence[int]
    panels: Sequence[int]
    boxes: dict[str, Floats]


def _halo(shape: Shape) -> Shape:
    """Keeps a line readable on any colour."""
    return shape | {"line": {"color": "rgba(255,255,255,0.9)", "width": shape["line"]["width"] + 2}}


def _dot(x: float, y: float, radius: float, kind: str, **style: Any) -> Shape:
    size = {"x0": -radius, "x1": radius, "y0": -radius, "y1": radius}
    anchor = {"xsizemode": "pixel", "ysizemode": "pixel", "xanchor": x, "yanchor": y}
    return {"type": kind, **size, **anchor, **style}


def block_outlines(boxes: dict[str, Box], *, corners: bool = True) -> list[Shape]:
    """Each method's block, with marks on its lower and upper corner."""
    lines, marks = [], []
    for method, (x0, y0, x1, y1) in boxes.items():
        look = LOOKS[method]
        sides = {"x0": float(x0), "y0": float(y0), "x1": float(x1), "y1": float(y1)}
        lines.append({"type": "rect", "name": method, **sides, "line": look.line()})
        kind, radius = ("circle", 6) if look.symbol == "circle" else ("rect", 3.5)
        style = {"fillcolor": look.colour, "line": {"color": "white", "width": 1}}
        ends = [(x0, y0), (x1, y1)] if corners else []
        marks += [_dot(float(x), float(y), radius, kind, **style) for x, y in ends]
    return [_halo(line) | {"name": "halo"} for line in lines] + lines + marks


def pin(x: float, y: float) -> list[Shape]:
    style = {"fillcolor": "white", "line": {"color": "black", "width": 2}}
    return [_dot(float(x), float(y), 4.5, "circle", name="pin", **style)]


def region_outline(
    mask: Bools, x_edges: Floats, y_edges: Floats, method: str = "lse"
) -> list[Shape]:
    """The boundary of the cells where `mask[i, j]` holds; cell i runs from edge i to edge i + 1."""
    padded, moves = np.pad(mask, 1), []
    for turned, (grid, across, along) in enumerate(
        [(padded, x_edges, y_edges), (padded.T, y_edges, x_edges)]
    ):
        # Whole straight runs, so that a dash pattern does not restart at each cell.
        ends = np.argwhere(np.diff(grid[1:] != grid[:-1], axis=1)).reshape(-1, 4)
        for line, start, _, stop in ends:
            a, b = (across[line], along[start]), (across[line], along[stop])
            moves.append("M{:g},{:g}L{:g},{:g}".format(*(a[::-1] + b[::-1] if turned else a + b)))
    shape = {
        "type": "path",
        "path": "".join(moves),
        "fillcolor": CLEAR,
        "line": LOOKS[method].line(),
    }
    return [_halo(shape), shape | {"name": "level"}] if moves else []


def in_panels(shapes: Sequence[Shape], panels: Sequence[int]) -> list[Shape]:
    return [shape | refs_of(panel) for panel in panels for shape in shapes]

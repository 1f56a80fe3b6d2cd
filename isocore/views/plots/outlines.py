"""Shapes drawn over panels: blocks, level sets, and the pinned place."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from isocore.arrays import Bools, Floats
from isocore.views.plots.panels import refs_of
from isocore.views.plots.style import CLEAR, LOOKS, LSE, MAX, MIN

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
    """A wider white line to draw under this one, so that it shows on any colour."""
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


def tag(x: float, y: float, text: str, colour: str, right: bool, up: bool) -> Shape:
    """A coloured label that extends from (x, y). `text` is HTML, and so never a user's."""
    width, height = 8 + 6.5 * len(text), 17
    x0, y0 = (0 if right else -width), (0 if up else -height)
    label = {"text": f"<b>{text}</b>", "font": {"color": "white", "size": 13}}
    style = {"fillcolor": colour, "line": {"color": "white", "width": 1}, "label": label}
    sides = {"x0": x0, "x1": x0 + width, "y0": y0, "y1": y0 + height}
    return _dot(float(x), float(y), 0, "rect", name="tag", **style) | sides


def player_tags(method: str, box: Box) -> list[Shape]:
    """Labels that say who chose each corner of a max-min or min-max block, and in which order."""
    turns = (1, 2) if method == "maxmin" else (2, 1)
    return [
        tag(x, y, f"{turn}. {player.label}", player.colour, upper, upper)
        for turn, player, upper, (x, y) in zip(
            turns, (MAX, MIN), (False, True), (box[:2], box[2:]), strict=True
        )
    ]


def pin(x: float, y: float) -> list[Shape]:
    style = {"fillcolor": "white", "line": {"color": "black", "width": 2}}
    return [_dot(float(x), float(y), 4.5, "circle", name="pin", **style)]


def ring(x: float, y: float, colour: str) -> list[Shape]:
    shape = _dot(float(x), float(y), 10, "circle", line={"color": colour, "width": 2.5})
    return [_halo(shape) | {"name": "halo"}, shape | {"name": "ring"}]


def rule(axis: str, at: float, panel: int) -> Shape:
    """A line across a whole panel, where `axis`, "x" or "y", has this value."""
    other, refs = "y" if axis == "x" else "x", refs_of(panel)
    refs[f"{other}ref"] += " domain"
    return {"type": "line", f"{axis}0": at, f"{axis}1": at, f"{other}0": 0, f"{other}1": 1, **refs}


def region_outline(mask: Bools, x_edges: Floats, y_edges: Floats) -> list[Shape]:
    """The boundary of the cells where `mask[i, j]` holds; cell i runs from edge i to edge i + 1."""
    if not mask.any():
        return []
    i, j = (np.flatnonzero(mask.any(axis=axis)) for axis in (1, 0))
    padded, moves = np.pad(mask[i[0] : i[-1] + 1, j[0] : j[-1] + 1], 1), []
    x_edges, y_edges = x_edges[i[0] :], y_edges[j[0] :]
    for transposed, (grid, across, along) in enumerate(
        [(padded, x_edges, y_edges), (padded.T, y_edges, x_edges)]
    ):
        # Whole straight runs, so that a dash pattern does not restart at each cell.
        ends = np.argwhere(np.diff(grid[1:] != grid[:-1], axis=1)).reshape(-1, 4)
        for line, start, _, stop in ends:
            a, b = (across[line], along[start]), (across[line], along[stop])
            moves.append(
                "M{:g},{:g}L{:g},{:g}".format(*(a[::-1] + b[::-1] if transposed else a + b))
            )
    return level_outline("".join(moves))


def level_outline(path: str) -> list[Shape]:
    shape = {"type": "path", "path": path, "fillcolor": CLEAR, "line": LSE.line(2.5)}
    return [_halo(shape), shape | {"name": "level"}]


def in_panels(shapes: Sequence[Shape], panels: Sequence[int]) -> list[Shape]:
    return [shape | refs_of(panel) for panel in panels for shape in shapes]


def sized(dot: Shape, radius: float, right: float = 0, up: float = 0) -> Shape:
    """A dot with another radius, moved from its anchor. All are in pixels."""
    return dot | {"x0": right - radius, "x1": right + radius, "y0": up - radius, "y1": up + radius}

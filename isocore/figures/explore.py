"""The figures of Explore."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from isocore.figures import outlines
from isocore.figures.maps import Slice
from isocore.figures.outlines import Hover, Shape
from isocore.figures.panels import colour_axis
from isocore.figures.style import AMOUNTS, CLEAR, DIFFERENCES, INK, LOOKS, VALUES, blank
from isocore.kernels.base import Floats
from isocore.simulate.example import SIDES, Example, Selection

PANELS = ("truth", "data", "lse", "maxmin", "minmax", "gap")
_SURFACE = 30  # cells along each axis of the surface under random points


class _Map(NamedTuple):
    title: str
    colours: str
    values: Floats
    surface: Floats | None  # between random points


def _maps(
    example: Example, view: Slice, maps: Sequence[_Map], columns: int
) -> tuple[go.Figure, Hover]:
    height = 180 if example.scenario.d == 2 else 150  # a slice has controls above it
    figure = view.figure([each.title for each in maps], columns=columns, height=height)
    rows, hovered = view.rows(example.X), []
    for panel, (_, colours, values, surface) in enumerate(maps):
        if example.scenario.points:
            z = np.full(_SURFACE**2, np.nan) if surface is None else surface
            figure.add_trace(view.heatmap(z.reshape(_SURFACE, -1), panel, colours))
            figure.add_trace(view.dots(example.X[rows], values[rows], panel, colours))
        else:
            figure.add_trace(view.heatmap(values[rows].reshape(view.sides[::-1]), panel, colours))
        hovered.append(len(figure.data) - 1)
    boxes = {side: view.boxes(example.blocks(side))[rows] for side in SIDES}
    return figure, Hover(hovered, range(len(maps)), boxes)


def _title(example: Example, name: str) -> str:
    if name == "gap":
        share = np.mean(example.values("gap") > 0)
        return f"<b>Gap</b>  open at {share:.0%} of the points"
    fixed = {
        "truth": "<b>Truth</b>  f",
        "data": "<b>Data</b>  y = f + noise",
        "target": "<b>Target</b>  the average, without noise",
    }
    if name in fixed:
        return fixed[name]
    title = f"{LOOKS[name].html()}  loss {example.loss(name):.4f}"
    milliseconds = example.seconds * 1e3
    timing = f"{example.solver}, {milliseconds:.{0 if milliseconds >= 10 else 1}f} ms"
    return f"{title} · {timing}" if name == "lse" else title


def _value_range(example: Example) -> tuple[float, float]:
    """All of the truth, and most of the rest: one wild response must not wash out the picture."""
    truth, data, fitted = (example.values(name) for name in ("truth", "data", "maxmin"))
    kept = np.r_[truth, np.percentile(data, [10, 90]), np.percentile(fitted, [2, 98])]
    return float(kept.min()), float(kept.max())


def estimates(example: Example, view: Slice, names: Sequence[str]) -> tuple[go.Figure, Hover]:
    surfaces: dict[str, Floats] = {}
    if example.scenario.points:
        places = view.places(_SURFACE)
        surfaces = {n: example.surface(n, places) for n in names if n not in ("gap", "average")}
        low, high = (surfaces[side] for side in SIDES)
        surfaces |= {"gap": high - low, "average": (high + low) / 2}
    maps = [
        _Map(
            _title(example, n),
            "coloraxis2" if n == "gap" else "coloraxis",
            example.values(n),
            surfaces.get(n),
        )
        for n in names
    ]
    figure, hover = _maps(example, view, maps, 3)
    widest = float(example.values("gap").max())
    gap = colour_axis("min-max − max-min", AMOUNTS, 0, widest, 1, 2)
    if surfaces:  # between points the gap can be negative
        widest = (
            max(widest, float(np.percentile(np.abs(surfaces["gap"]), 80)), example.round_off) or 1
        )
        gap = colour_axis("min-max − max-min", DIFFERENCES, -widest, widest, 1, 2)
    value = colour_axis("value", VALUES, *_value_range(example), 0, 2)
    return figure.update_layout(coloraxis=value, coloraxis2=gap), hover


def extents(example: Example, method: str) -> Floats:
    """How much of each axis the block at each point spans, from 0 to 1."""
    blocks, scenario = example.blocks(method), example.scenario
    length = blocks.upper - blocks.lower
    return length if scenario.points else (length + 1) / scenario.sides


def block_maps(example: Example, view: Slice) -> tuple[go.Figure, Hover]:
    maps = []
    for side in SIDES:
        name = LOOKS[side].html()
        maps.append(_Map(f"{name}  size", "coloraxis", example.blocks(side).weight, None))
        for axis, extent in enumerate(extents(example, side).T, 1):
            maps.append(_Map(f"{name}  along x{axis}", "coloraxis2", 100 * extent, None))
    figure, hover = _maps(example, view, maps, example.scenario.d + 1)
    most = max(example.blocks(side).weight.max() for side in SIDES)
    size = colour_axis("points in the block", AMOUNTS, 0, most, 0, 2)
    extent = colour_axis("% of the axis spanned", VALUES, 0, 100, 1, 2)
    return figure.update_layout(coloraxis=size, coloraxis2=extent), hover


def _level_set(example: Example, view: Slice, selection: Selection) -> list[Shape]:
    rows = view.rows(example.X)
    if not example.scenario.points:
        mask = selection.level[rows].reshape(view.sides[::-1]).T
        x_edges, y_edges = (np.linspace(0.5, n + 0.5, n + 1) for n in view.sides)
        return outlines.region_outline(mask, x_edges, y_edges)
    # Around random points: all that lies above one of the level's points and below another.
    n = 50
    marks = np.zeros((n, n), int)
    marks[tuple((example.X[rows[selection.level[rows]]][:, view.plane] * n).astype(int).T)] = 1
    mask = (marks.cumsum(0).cumsum(1) > 0) & np.flip(np.flip(marks).cumsum(0).cumsum(1) > 0)
    return outlines.region_outline(mask, np.arange(n + 1) / n, np.arange(n + 1) / n)


def selection_shapes(
    example: Example, view: Slice, selection: Selection, names: Sequence[str | None]
) -> list[Shape]:
    """The pin and both blocks in every panel, and what else the panels in `names` chose."""
    boxes = {method: view.boxes(block).tolist() for method, block in selection.blocks.items()}
    pin = outlines.pin(*(selection.at[axis] for axis in view.plane))
    shapes = []
    for panel, name in enumerate(names):
        own = _level_set(example, view, selection) if name == "lse" else []
        shown = {method: box for method, box in boxes.items() if method in (*SIDES, name)}
        shapes += outlines.in_panels(outlines.block_outlines(shown) + own + pin, [panel])
    return shapes


def _wireframe(lower: Floats, upper: Floats) -> Floats:
    """The twelve edges of a box, with a row of NaN after each."""
    corners = [np.where(bits, upper, lower) for bits in itertools.product((0, 1), repeat=3)]
    pairs = [(i, i | bit) for i in range(8) for bit in (1, 2, 4) if not i & bit]
    return np.vstack([[corners[a], corners[b], [np.nan] * 3] for a, b in pairs])


def solid(example: Example, selection: Selection) -> go.Figure:
    """A three-dimensional design with the chosen blocks as boxes."""
    scenario, X = example.scenario, example.X
    shown = np.ones(len(X), bool)
    if not scenario.points:  # a dense cloud would hide the boxes
        shown = ((X - 1) % -(-np.array(scenario.sides) // 10) == 0).all(axis=1)
    axes = {
        f"{name}axis": {
            "title": {"text": f"x{k + 1}"},
            "gridcolor": "#999",
            "backgroundcolor": CLEAR,
        }
        for k, name in enumerate("xyz")
    }
    camera = {"eye": {"x": -0.9, "y": -1.7, "z": 0.7}, "center": {"z": -0.15}}
    figure = blank(
        520,
        scene=axes | {"aspectmode": "cube", "camera": camera},
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        legend={"yref": "paper", "y": 1, "yanchor": "top"},
        coloraxis=colour_axis("the average estimate", VALUES, *_value_range(example)),
    )
    marker = {"color": example.values("average")[shown], "coloraxis": "coloraxis", "size": 3}
    x, y, z = X[shown].T
    figure.add_scatter3d(
        x=x,
        y=y,
        z=z,
        mode="markers",
        marker=marker,
        opacity=0.7,
        showlegend=False,
        hoverinfo="skip",
    )
    for method, block in selection.blocks.items():
        margin, look = 0 if scenario.points else 0.5, LOOKS[method]
        x, y, z = _wireframe(np.array(block.lower) - margin, np.array(block.upper) + margin).T
        line = {"color": look.colour, "width": 8, "dash": "solid" if method == "maxmin" else "dash"}
        figure.add_scatter3d(
            x=x, y=y, z=z, mode="lines", line=line, name=look.label, hoverinfo="skip"
        )
    x, y, z = np.array([selection.at]).T
    marker = {"color": INK, "size": 6}
    return figure.add_scatter3d(x=x, y=y, z=z, mode="markers", marker=marker, name="Pinned point")

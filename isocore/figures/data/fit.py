"""The fit under a table's rows: a surface for two predictors, and a curve for one."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from isocore.figures import outlines
from isocore.figures.data import axes
from isocore.figures.outlines import Box, Shape
from isocore.figures.panels import colour_axis, panels
from isocore.figures.style import INK, LOOKS, VALUES
from isocore.tables.blocks import RowBlock
from isocore.tables.job import Result
from isocore.tables.plane import Plane

FIT_TRACE, ROW_TRACE = 0, 1
BAND = "rgba(61,139,224,0.25)"
_HEIGHT = 340


def _edges(centres: np.ndarray) -> np.ndarray:
    """Where the cell around each centre starts, and where the last one ends."""
    steps = np.diff(centres)
    end = np.median(steps) / 2 if steps.size else max(0.5, abs(centres[0]) / 1e6)
    return np.r_[centres[0] - end, centres[:-1] + steps / 2, centres[-1] + end]


def _span(centres: np.ndarray) -> list[float]:
    """An axis's range, with room for an outline around the outer cells."""
    low, high = _edges(centres)[[0, -1]].tolist()
    return [low - (high - low) / 60, high + (high - low) / 60]


def _revision(result: Result, plane: Plane) -> str:
    return str([_span(centres) for centres in plane.centres]) + axes.title(result.data.response)


def spreads(result: Result, plane: Plane) -> bool:
    """Whether so many dots of a surface coincide that they are drawn apart, within their cells."""
    places = result.data.X[plane.drawn][:, list(plane.axes)]
    return plane.complete == (True, True) and len(np.unique(places, axis=0)) < 0.75 * len(places)


def _dots(result: Result, plane: Plane, k: int) -> np.ndarray:
    values, centres = result.data.X[plane.drawn, plane.axes[k]], plane.centres[k]
    if not spreads(result, plane):
        return values
    edges = _edges(centres)
    room = np.minimum(centres - edges[:-1], edges[1:] - centres)[np.searchsorted(centres, values)]
    return values + room * np.random.default_rng(k).uniform(-0.7, 0.7, len(values))


def surface(result: Result, plane: Plane) -> go.Figure:
    data, rows = result.data, plane.drawn
    columns = [data.predictors[axis] for axis in plane.axes]
    x, y = (
        axes.axis(column, range=_span(centres), showgrid=False)
        for column, centres in zip(columns, plane.centres, strict=True)
    )
    # One wild response must not wash out the picture.
    kept = np.percentile(np.r_[data.y[data.used], result.fitted[data.used]], [1, 99])
    figure = panels(
        [f"{LOOKS[result.fit.method].html()} fit, under the observed values"],
        x,
        y,
        height=_HEIGHT,
        margin=axes.margin(columns[:1], columns[1]),
        coloraxis=colour_axis(axes.title(data.response), VALUES, *kept),
        uirevision=_revision(result, plane),
    )
    across, up = (
        [axes.at([column], [value]) for value in centres]
        for column, centres in zip(columns, plane.centres, strict=True)
    )
    texts = [
        [f"{a}<br>{b}<br><b>fit: {z}</b>" for a, z in zip(across, line, strict=True)]
        for b, line in zip(up, map(data.response.amounts, plane.values.T), strict=True)
    ]
    figure.add_heatmap(
        x=_edges(plane.centres[0]),
        y=_edges(plane.centres[1]),
        z=plane.values.T,
        coloraxis="coloraxis",
        hovertext=texts,
        hoverinfo="text",
    )
    marker = {"color": data.y[rows], "coloraxis": "coloraxis", "size": axes.dot_size(len(rows))}
    return figure.add_scatter(
        x=_dots(result, plane, 0),
        y=_dots(result, plane, 1),
        mode="markers",
        marker=marker
        | {"line": {"color": "rgba(255,255,255,0.85)", "width": 0.8 if len(rows) < 600 else 0.4}},
        showlegend=False,
        **axes.tooltips(result, rows),
    )


def band(x: np.ndarray, low: np.ndarray, high: np.ndarray) -> go.Scatter:
    """The intervals that are bounded, as one shaded area behind the other traces."""
    kept = np.isfinite(low) & np.isfinite(high)
    return go.Scatter(
        x=np.r_[x[kept], x[kept][::-1]],
        y=np.r_[low[kept], high[kept][::-1]],
        mode="none",
        fill="toself",
        fillcolor=BAND,
        hoverinfo="skip",
        zorder=-1,
    )


def observed(result: Result, rows: np.ndarray, x: np.ndarray, y: np.ndarray) -> go.Scatter:
    marker = {"color": INK, "opacity": 0.5, "size": min(8, axes.dot_size(len(rows)) - 1)}
    tooltips = axes.tooltips(result, rows)
    return go.Scatter(x=x, y=y, mode="markers", marker=marker, **tooltips)


def curve(result: Result, plane: Plane) -> go.Figure:
    data, rows, look = result.data, plane.drawn, LOOKS[result.fit.method]
    column, centres = data.predictors[0], plane.centres[0]
    figure = panels(
        [f"{look.html()} fit, through the observed values"],
        axes.axis(column, range=_span(centres)),
        axes.axis(data.response),
        height=_HEIGHT,
        margin=axes.margin([column], data.response),
        showlegend=False,
        hoverdistance=-1,
        uirevision=_revision(result, plane),
    )
    values = zip(centres, data.response.amounts(plane.values), strict=True)
    figure.add_scatter(
        x=centres,
        y=plane.values,
        mode="lines",
        line={"color": look.colour, "width": 3, "shape": "hvh"},
        hovertext=[f"{axes.at([column], [x])}<br><b>fit: {y}</b>" for x, y in values],
        hoverinfo="text",
        zorder=1,
    )
    figure.add_trace(observed(result, rows, column.values[rows], data.y[rows]))
    if result.interval is not None:
        order = np.argsort(column.values)
        at = order[np.searchsorted(column.values[order], centres)]
        low, high = (side[at].repeat(2) for side in result.interval)
        figure.add_trace(band(_edges(centres).repeat(2)[1:-1], low, high))
    return figure


def _sides(result: Result, plane: Plane, block: RowBlock, k: int) -> list[float]:
    """A block's ends on the plane's axis k, Max's first. They enclose whole cells if they can."""
    axis, centres = plane.axes[k], plane.centres[k]
    ends = np.clip([block.lower[axis], block.upper[axis]], centres[0], centres[-1])
    if plane.complete[k]:
        edges = _edges(centres)
        ends = edges[np.searchsorted(edges, ends) - [1, 0]]
    return list(ends[:: 1 if result.data.increasing[axis] else -1])


def selection(
    result: Result, plane: Plane, place: Sequence[float], value: float, blocks: Sequence[RowBlock]
) -> list[Shape]:
    """The pin and the blocks. On a curve, a block is as tall as the responses inside it."""
    boxes: dict[str, Box] = {}
    for block in blocks:
        x0, x1 = _sides(result, plane, block, 0)
        if len(plane.axes) == 2:
            y0, y1 = _sides(result, plane, block, 1)
        else:
            inside = np.append(result.data.y[block.rows], value)
            y0, y1 = inside.min(), inside.max()
        boxes[block.method] = (x0, y0, x1, y1)
    spans = zip(plane.axes, map(_span, plane.centres), strict=True)
    at = [min(max(place[axis], low), high) for axis, (low, high) in spans]
    shapes = outlines.block_outlines(boxes, corners=len(plane.axes) == 2)
    return outlines.in_panels(shapes + outlines.pin(*[*at, value][:2]), [0])

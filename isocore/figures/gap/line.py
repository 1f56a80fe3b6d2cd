"""The game in one dimension: at the data, and between two points."""

import numpy as np
import plotly.graph_objects as go

from isocore.figures.gap import cells
from isocore.figures.outlines import Shape
from isocore.figures.panels import axes_of
from isocore.figures.style import GRID, INK, LOOKS, PAPER
from isocore.kernels.base import Floats
from isocore.lessons import between
from isocore.lessons.game import SIDES, Game
from isocore.lessons.notation import number

_OPENER = {"maxmin": "Max opens", "minmax": "Min opens"}


def _frame(values: dict[str, float], x: Floats, y: Floats, at: float) -> go.Figure:
    """One panel for each order of play, with the data and a rule through the point."""
    titles = [
        f"{_OPENER[side]}: {cells.heading(side, f'is <b>{number(value)}</b>')}"
        for side, value in values.items()
    ]
    figure = cells.board(titles).update_layout(margin={"l": 50, "b": 52})
    room = 0.1 * (np.ptp(y) or 1)
    for panel in range(len(titles)):
        figure.add_scatter(
            x=x,
            y=y,
            text=[number(value) for value in y],
            mode="markers+text",
            textfont={"size": [min(22, 54 / len(number(value))) for value in y]},
            marker={"color": PAPER, "size": 30, "line": {"color": INK, "width": 2}},
            hoverinfo="none",
            **axes_of(panel),
        )
        low, high = y.min() - room, y.max() + room
        cells.axis(figure, panel, "y", "y", range=[low, high], showgrid=True, nticks=6)
        rule = {"type": "line", "name": "pin", "x0": at, "x1": at, "y0": low, "y1": high}
        line = {"color": GRID, "width": 14}
        cells.add_shapes(figure, panel, [rule | {"layer": "below", "line": line}])
    return figure


def _stretch(side: str, left: float, right: float, mean: float, best: bool) -> list[Shape]:
    """A bar at the height of a block's mean, with a mark on the end that the opener chose."""
    bar = {"type": "line", "x0": left, "x1": right, "y0": mean, "y1": mean, "layer": "below"}
    line = {"name": side if best else "other", "line": LOOKS[side].line(7 if best else 2)}
    end = cells.mark(side, left if side == "maxmin" else right, mean, 9 if best else 5)
    return [bar | line, end | {"layer": "below"}]


def openings(game: Game) -> go.Figure:
    """Every opening with its best reply. The best opening is bold."""
    x = np.arange(1.0, game.y.size + 1)
    figure = _frame({side: game.best(side).mean for side in SIDES}, x, game.y, game.at[0])
    for panel, side in enumerate(SIDES):
        cells.label(figure, panel, "x", "x", [number(k) for k in x])
        best = game.best(side)
        for play in sorted(game.replies(side), key=best.__eq__):
            left, right = play.lower[0] - 0.38, play.upper[0] + 0.38
            cells.add_shapes(figure, panel, _stretch(side, left, right, play.mean, play == best))
    return figure


def two_points(x: float) -> go.Figure:
    """Each estimate as a function of x, and its chosen stretch at this x."""
    chosen = {side: between.chosen(side, x) for side in SIDES}
    values = {side: stretch.mean for side, stretch in chosen.items()}
    figure = _frame(values, np.array(between.X), np.array(between.Y), x)
    stops = between.table()["x"].to_numpy()
    places = np.sort([*stops, *np.add(between.X, 1e-6), *np.subtract(between.X, 1e-6)])
    for panel, side in enumerate(SIDES):
        figure.add_scatter(
            x=places,
            y=between.estimate(side, places),
            mode="lines",
            line=LOOKS[side].line(2),
            hoverinfo="none",
            **axes_of(panel),
        )
        cells.axis(figure, panel, "x", "x", range=[between.LOW - 0.05, between.HIGH + 0.05])
        cells.add_shapes(figure, panel, _stretch(side, *chosen[side], best=True))
    figure.data = figure.data[::-1]  # the data goes over the curves
    return figure.update_layout(hoverdistance=-1, hovermode="x")

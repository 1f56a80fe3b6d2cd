"""A grid beside the matrix of its game. The grid is trace 0, and the matrix trace 1."""

import numpy as np
import plotly.graph_objects as go

from isocore.figures.gap import cells
from isocore.figures.outlines import Hover, Shape
from isocore.figures.style import GRID, PAPER
from isocore.lessons.game import SIDES, Game, Play
from isocore.lessons.notation import Place, place

MATRIX_TRACE = 1
POINTER = {"color": "#00b4f0", "width": 7}  # a block under the pointer belongs to neither player


def _frame(game: Game) -> go.Figure:
    figure = cells.board(
        [f"<b>The data</b>, played at {place(game.at)}", "<b>The mean of every block</b>"]
    )
    cells.add_grid(figure, 0, game.y)
    lowers, uppers = (["({},{})".format(*at) for at in game.openings(side)] for side in SIDES)
    maxima = cells.heading("minmax", name="col.<br>max")
    minima = cells.heading("maxmin", name="row<br>min")
    cells.label(figure, 1, "y", "Max's lower corner", [*lowers, maxima], down=True)
    cells.label(figure, 1, "x", "Min's upper corner", [*uppers, minima])
    if len(uppers) > 4:
        figure.update_layout(xaxis2={"tickangle": -90, "tickfont": {"size": 13}}, margin_b=72)
    rows, columns = game.means.shape
    rule = {"type": "line", "line": {"color": PAPER, "width": 8}}
    down = {"x0": columns + 0.5, "x1": columns + 0.5, "y0": 0.5, "y1": rows + 1.5}
    across = {"x0": 0.5, "x1": columns + 1.5, "y0": rows + 0.5, "y1": rows + 0.5}
    cells.add_shapes(figure, 1, [rule | down, rule | across])
    return figure


def _add_matrix(figure: go.Figure, game: Game) -> Hover:
    """The means, with each row's minimum to its right and each column's maximum under it."""
    rows, columns = game.means.shape
    plays = [
        [*(game.play(row, column) for column in range(columns)), reply]
        for row, reply in enumerate(game.replies("maxmin"))
    ] + [game.replies("minmax")]
    z, boxes = np.full((rows + 1, columns + 1), np.nan), np.full((rows + 1, columns + 1, 4), np.nan)
    for row, line in enumerate(plays):
        for column, play in enumerate(line):
            z[row, column] = play.mean
            boxes[row, column] = cells.box(play.lower, play.upper, "pointer")
    figure.add_trace(cells.numbers(z, 1, game.y))
    return Hover([MATRIX_TRACE], [0], {"oracle": boxes.reshape(-1, 4)})


def _reply_marks(game: Game, side: str) -> list[Shape]:
    """A row's minimum is marked in its top left corner, and a column's maximum in its top right."""
    sign = -1 if side == "maxmin" else 1
    radius = 6.5 if max(game.means.shape) <= 3 else 5 if max(game.means.shape) <= 6 else 3.5
    corners = np.argwhere(game.best_replies(side))[:, ::-1] + [1 + sign / 2, 0.5]
    inward = radius + 2
    return [
        cells.sized(cells.mark(side, x, y), radius, -sign * inward, -inward) for x, y in corners
    ]


def _margin(game: Game, side: str, play: Play) -> Place:
    """Where an opening's result stands in the matrix's margin."""
    rows, columns = game.means.shape
    return (columns + 1, play.row + 1) if side == "maxmin" else (play.column + 1, rows + 1)


def solved(game: Game) -> tuple[go.Figure, Hover]:
    """Both orders of play, each with its best opening."""
    figure = _frame(game)
    hover = _add_matrix(figure, game)
    for side in SIDES:
        play = game.best(side)
        margin = _margin(game, side, play)
        cells.add_shapes(figure, 0, cells.outline(side, play.lower, play.upper))
        marks = cells.frame(side, margin, margin) + _reply_marks(game, side)
        cells.add_shapes(figure, 1, marks)
    cells.add_shapes(figure, 0, cells.pin(game.at))
    return figure, hover


def played(game: Game, side: str, opening: Place | None) -> tuple[go.Figure, Hover | None]:
    """The user's opening and the reply. Until there is one, the matrix is face down."""
    figure, hover = _frame(game), None
    shift = -0.3 if side == "maxmin" else 0.3
    marks = [cells.mark(side, x + shift, y + shift, 8) for x, y in game.openings(side)]
    if opening is None:
        blank = np.zeros(np.add(game.means.shape, 1))
        blank[-1, -1] = np.nan
        hidden = {"text": np.where(blank == 0, "?", "")}
        figure.add_trace(cells.numbers(blank, 1, game.y, colorscale=[GRID, GRID], **hidden))
    else:
        hover, play = _add_matrix(figure, game), game.reply(side, opening)
        marks += cells.outline(side, play.lower, play.upper, corners=False)
        start = (1, play.row + 1) if side == "maxmin" else (play.column + 1, 1)
        line = cells.frame(side, start, _margin(game, side, play))
        cells.add_shapes(figure, 1, line + _reply_marks(game, side))
        x, y = _margin(game, side, game.best(side))
        star = {"symbol": "star", "size": 20, "color": "gold"}
        figure.add_scatter(
            x=[x + 0.45],
            y=[y - 0.38],
            cliponaxis=False,
            mode="markers",
            marker=star | {"line": {"color": "black", "width": 1.5}},
            hoverinfo="skip",
            xaxis="x2",
            yaxis="y2",
        )
    cells.add_shapes(figure, 0, marks + cells.pin(game.at))
    return figure, hover

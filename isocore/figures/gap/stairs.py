"""The LSE's upper set, its lower set, and the level set where they overlap."""

import numpy as np
import plotly.graph_objects as go

from isocore.figures import outlines
from isocore.figures.gap import cells
from isocore.figures.style import PAPER
from isocore.lessons.game import Game, Staircases
from isocore.lessons.notation import number


def sets(game: Game, stairs: Staircases) -> go.Figure:
    """Each panel is one trace of the data, faded outside its set."""
    titles = [
        "<b>Max's upper set</b>",
        "<b>Min's lower set</b>",
        "<b>Overlap:</b> " + cells.heading("lse", f"is <b>{number(stairs.value)}</b>"),
    ]
    figure = cells.board(titles, height=270)
    figure.layout.meta["panels"]["narrowest"] = 240
    x_edges, y_edges = (np.arange(n + 1) + 0.5 for n in game.y.shape)
    veil = {"type": "rect", "fillcolor": PAPER, "opacity": 0.65, "line": {"width": 0}}
    for panel, members in enumerate([stairs.upper, stairs.lower, stairs.level]):
        cells.add_grid(figure, panel, game.y)
        shapes = [
            veil | {"x0": i + 0.5, "x1": i + 1.5, "y0": j + 0.5, "y1": j + 1.5}
            for i, j in np.argwhere(~members).tolist()
        ]
        shapes += cells.bold(outlines.region_outline(members, x_edges, y_edges))
        cells.add_shapes(figure, panel, shapes + cells.pin(game.at))
    return figure.update_layout(margin={"l": 50, "b": 52})

"""How often and how wide the gap is, and where the other estimators fall in it."""

import numpy as np
import plotly.graph_objects as go

from isocore.figures.gap import cells
from isocore.figures.style import AMOUNTS, INK, LOOKS
from isocore.lessons import survey

TABLES = (0, 1)  # the traces whose cells are settings
_OTHERS = ("average", "nested", "lse")
_SHADES = [AMOUNTS[0], [1, "rgba(226,96,66,0.6)"]]  # light enough for the theme's text on top


def tables(size: int, sigma: float) -> go.Figure:
    titles = [
        "<b>How often:</b> % of points",
        "<b>How wide,</b> on average",
        "<b>Who falls where:</b> % of gaps",
    ]
    figure = cells.board(titles, height=240, largest=24)
    found = [[survey.summary(n, level) for level in survey.SIGMAS] for n in survey.SIZES]
    shares = np.array([[100 * each.share for each in row] for row in found])
    widths = np.array([[each.width for each in row] for row in found])
    zones = 100 * np.array([survey.summary(size, sigma).zones[method] for method in _OTHERS])
    for panel, (z, form) in enumerate([(shares, ".0f"), (widths, ".2f"), (zones, ".0f")]):
        text = [[format(value, form) for value in row] for row in z]
        style = {"colorscale": _SHADES, "zmin": 0, "text": text}
        figure.add_trace(cells.numbers(z, panel, z, **style))
    x, y = survey.SIGMAS.index(sigma) + 1, survey.SIZES.index(size) + 1
    corners = dict(zip(("x0", "y0", "x1", "y1"), cells.box((x, y), (x, y), "maxmin"), strict=True))
    chosen = {"type": "rect", "name": "pin", "line": {"color": INK, "width": 3}, **corners}
    for panel in TABLES:
        cells.label(figure, panel, "x", "noise level σ", [f"{s:g}" for s in survey.SIGMAS])
        cells.label(figure, panel, "y", "", [f"{n} × {n}" for n in survey.SIZES])
        cells.add_shapes(figure, panel, [chosen])
    ends = [cells.heading(m, name=LOOKS[m].label.replace("-", "-<br>")) for m in survey.METHODS[:2]]
    cells.label(figure, 2, "x", "", ["below", ends[0], "inside", ends[1], "above"])
    cells.label(figure, 2, "y", "", [cells.heading(method) for method in _OTHERS], down=True)
    return figure.update_layout(xaxis3={"tickangle": 0, "tickfont": {"size": 14}}, margin_b=54)

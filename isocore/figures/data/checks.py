"""Figures that judge a table's fit: residuals, intervals, and the comparison of methods."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from isocore.figures.data import axes
from isocore.figures.data.fit import band, observed
from isocore.figures.panels import axes_of, panels, refs_of
from isocore.figures.style import INK, LOOKS, Look, blank
from isocore.tables.job import Result

MOST_RESIDUAL_PREDICTORS = 5
COMPARED = LOOKS | {"linear": Look("Linear fit", INK, "solid", "circle-open")}


def residuals(result: Result, rows: np.ndarray) -> go.Figure:
    """Against the fitted value, and against each of the first predictors."""
    data = result.data
    columns = data.predictors[:MOST_RESIDUAL_PREDICTORS]
    across = [(axes.axis(data.response) | {"title": {"text": "fitted"}}, result.fitted)]
    across += [(axes.axis(column), column.values) for column in columns]
    figure = panels(
        [""] * len(across),
        {},
        {"title": {"text": "observed − fitted"}},
        columns=4 if len(across) == 4 else 3,
        height=220,
        narrowest=260,
        shared=False,
        margin=axes.margin(columns, data.response) | {"t": 12},
        showlegend=False,
        uirevision=str([axes.title(column) for column in (data.response, *columns)]),
    )
    for panel, (axis, values) in enumerate(across):
        names, refs = axes_of(panel), refs_of(panel)
        figure.layout[f"xaxis{names['xaxis'][1:]}"].update(axis)
        figure.add_trace(observed(result, rows, values[rows], result.residuals[rows]).update(names))
        ends = {"xref": f"{refs['xref']} domain", "x0": 0, "x1": 1, "y0": 0, "y1": 0}
        figure.add_shape(type="line", line={"color": INK, "width": 1}, **refs | ends)
    return figure


def intervals(
    result: Result, rows: np.ndarray, interval: tuple[np.ndarray, np.ndarray]
) -> go.Figure:
    """The rows from the lowest fitted value to the highest, each with its interval."""
    response = result.data.response
    rows = rows[np.argsort(result.fitted[rows], kind="stable")]
    rank = np.arange(1, len(rows) + 1)
    figure = panels(
        [""],
        {"title": {"text": "rows, by fitted value"}, "showticklabels": False, "showgrid": False},
        axes.axis(response),
        height=260,
        margin=axes.margin([], response) | {"t": 12, "b": 36},
        showlegend=False,
        uirevision=axes.title(response),
    )
    line = {"color": LOOKS[result.fit.method].colour, "width": 3}
    figure.add_scatter(x=rank, y=result.fitted[rows], mode="lines", line=line, hoverinfo="skip")
    figure.add_trace(observed(result, rows, rank, response.values[rows]))
    low, high = (side[rows].repeat(2) for side in interval)
    return figure.add_trace(band((rank[:, None] + [-0.5, 0.5]).ravel(), low, high))


def comparison(scores: pd.DataFrame) -> go.Figure:
    """Each method's error on held-out rows, give or take a standard error, the best on top."""
    figure = blank(
        260,
        xaxis={"title": {"text": "error on held-out rows (RMSE)"}},
        yaxis={"autorange": "reversed"},
        margin={"l": 84, "r": 12, "t": 8, "b": 48},
        showlegend=False,
        uirevision=str(scores["rmse"].tolist()),
    )
    for method, rmse, se in zip(scores["method"], scores["rmse"], scores["rmse_se"], strict=True):
        look = COMPARED[method]
        figure.add_scatter(
            x=[rmse],
            y=[look.label],
            error_x={"array": [se], "color": look.colour},
            mode="markers",
            marker={"color": look.colour, "symbol": look.symbol, "size": 13},
            hovertemplate="%{y}: %{x:.4~g}<extra></extra>",
        )
    return figure

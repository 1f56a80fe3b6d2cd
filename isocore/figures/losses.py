"""The figures of Losses."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from isocore.figures.maps import Slice
from isocore.figures.panels import axes_of, colour_axis, panels, refs_of
from isocore.figures.style import AMOUNTS, DIFFERENCES, INK, LOOKS
from isocore.kernels.base import Floats
from isocore.simulate.paper import PUBLISHED
from isocore.simulate.results import Results, summarise

_CLIP = 0.005  # the share of losses beyond each whisker


def _box(values: Floats, at: float, method: str, panel: int) -> go.Box:
    """From five quantiles, so that the figure's size does not grow with the replications."""
    low, q1, median, q3, high = (
        [q] for q in np.quantile(values, [_CLIP, 0.25, 0.5, 0.75, 1 - _CLIP])
    )
    look = LOOKS[method]
    quantiles = {"lowerfence": low, "q1": q1, "median": median, "q3": q3, "upperfence": high}
    style = {
        "line": {"color": look.colour},
        "width": 0.55,
        "showlegend": False,
        "yhoverformat": ".4g",
    }
    return go.Box(x=[at], name=look.label, **quantiles, **style, **axes_of(panel))


def _mean_mark(values: Floats, at: float, panel: int, legend: bool) -> go.Scatter:
    found = summarise(values)
    return go.Scatter(
        x=[at],
        y=[found.mean],
        error_y={"array": [found.high - found.mean], "color": INK, "thickness": 2, "width": 7},
        mode="markers",
        marker={"color": INK, "size": 7},
        name="mean, with its 95% interval",
        showlegend=legend,
        hovertemplate=(
            f"mean {found.mean:.4g}, 95%: {found.low:.4g} to {found.high:.4g}<extra></extra>"
        ),
        **axes_of(panel),
    )


def _method_axis(methods: Sequence[str]) -> dict[str, Any]:
    ticks = {"tickvals": list(range(len(methods))), "ticktext": [LOOKS[m].label for m in methods]}
    return ticks | {"range": [-0.6, len(methods) - 0.4], "showgrid": False}


def distributions(losses: pd.DataFrame) -> go.Figure:
    """Each method's losses, and its paired differences from the LSE. Columns are methods."""
    blocks = [method for method in losses if method != "lse"]
    titles = ["<b>Loss</b>  in each replication", "<b>LSE's loss − its own</b>  above 0 it wins"]
    figure = panels(
        titles, {}, {}, columns=2, height=270, narrowest=400, shared=False, showlegend=True
    )
    gains = {method: losses["lse"] - losses[method] for method in blocks}
    for panel, columns in enumerate([dict(losses.items()), gains]):
        for at, (method, values) in enumerate(columns.items()):
            figure.add_trace(_box(values.to_numpy(), at, method, panel))
            figure.add_trace(_mean_mark(values.to_numpy(), at, panel, legend=panel + at == 0))
    figure.add_shape(
        type="line",
        x0=-1,
        x1=len(blocks),
        y0=0,
        y1=0,
        line={"color": INK, "width": 1},
        **refs_of(1),
    )
    return figure.update_layout(xaxis=_method_axis(list(losses)), xaxis2=_method_axis(blocks))


def bias_and_variance(results: Results, view: Slice, methods: Sequence[str]) -> go.Figure:
    biases, variances = zip(*map(results.bias_and_variance, methods), strict=True)
    titles = [f"{LOOKS[m].html()}  {what}" for what in ("bias", "variance") for m in methods]
    figure = view.figure(titles, columns=len(methods), height=150, narrowest=160)
    for panel, table in enumerate(biases + variances):
        colours = "coloraxis" if panel < len(methods) else "coloraxis2"
        figure.add_trace(view.heatmap(view.cut(table), panel, colours))
    # The corners of the design are far worse than the rest, and would flatten the scales.
    bias, variance = np.percentile(np.abs(biases), 99) or 1, np.percentile(variances, 99)
    return figure.update_layout(
        coloraxis=colour_axis("bias", DIFFERENCES, -bias, bias, 0, 2),
        coloraxis2=colour_axis("variance", AMOUNTS, 0, variance, 1, 2),
    )


def coverage(results: Results, view: Slice) -> go.Figure:
    covered, counted = results.coverage()
    share = 100 * np.divide(covered, counted, out=np.full(covered.shape, np.nan), where=counted > 0)
    figure = view.figure(["<b>Coverage</b>  of the 95% intervals"], height=300)
    figure.add_trace(view.heatmap(view.cut(share), 0, "coloraxis"))
    (_, blue), *_, (_, neutral) = DIFFERENCES[:3]
    scale = [[0, AMOUNTS[-1][1]], [0.75, neutral], [1, blue]]
    ticks: dict[str, Any] = {"tickvals": [80, 85, 90, 95, 100]}
    ticks["ticktext"] = ["≤ 80", "85", "90", "95", "100"]
    return figure.update_layout(coloraxis=colour_axis("% covered", scale, 80, 100, **ticks))


def paper_boxes(losses: Mapping[str, Floats]) -> go.Figure:
    """Each experiment's losses, with the published means. Columns are the LSE and max-min."""
    methods = ("lse", "maxmin")
    titles = [f"<b>{name}</b>" for name in losses]
    figure = panels(
        titles,
        _method_axis(methods),
        {"nticks": 5},
        columns=4,
        height=150,
        narrowest=180,
        shared=False,
        showlegend=True,
    )
    for panel, (name, table) in enumerate(losses.items()):
        for at, method in enumerate(methods):
            figure.add_trace(_box(table[:, at], at, method, panel))
            figure.add_trace(_mean_mark(table[:, at], at, panel, legend=panel + at == 0))
        figure.add_scatter(
            x=[0, 1],
            y=PUBLISHED[name][:2],
            mode="markers",
            marker={"symbol": "diamond-wide-open", "size": 17, "color": INK},
            name="the paper's mean",
            showlegend=panel == 0,
            hovertemplate="the paper's mean %{y}<extra></extra>",
            **axes_of(panel),
        )
    return figure

"""The figure of Rates: risk on log-log axes, with the theory's rates as guides."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from isocore.figures.panels import axes_of, panels, refs_of
from isocore.figures.style import INK, LOOKS
from isocore.simulate.rates import Plan

_GUIDES = (("#8a8f98", "solid"), ("#c9a227", "12px,6px"))


def curves(plan: Plan, risks: pd.DataFrame) -> go.Figure:
    log = {
        "type": "log",
        "tickformat": "~g",
        "tickfont": {"size": 14},
        "minorloglabels": "complete",
    }
    spread = risks["risk"].max() / max(risks["risk"].min(), 1e-300)
    figure = panels(
        [f"<b>{panel.title}</b>" for panel in plan.panels],
        log
        | {
            "title": {"text": plan.x_label},
            "dtick": 1 if plan.regimes or plan.decades() > 2 else "D2",
        },
        log | {"title": {"text": "risk"}, "dtick": "D2" if spread < 1000 else 1},
        columns=2,
        height=340,
        narrowest=400,
        shared=False,
        showlegend=True,
        uirevision=plan.panels[0].title + plan.says,
        margin={"l": 72, "r": 12, "t": 28, "b": 56},
    )
    named: set[str] = set()

    def legend(name: str) -> dict[str, object]:
        first = name not in named
        named.add(name)
        return {"name": name, "legendgroup": name, "showlegend": first}

    for number, panel in enumerate(plan.panels):
        rows = risks[risks["panel"] == panel.title]
        for rate, (colour, dash) in zip(panel.rates, _GUIDES, strict=False):
            anchor = rows.loc[rows["series"] == rate.anchor, "risk"].to_numpy()
            above = np.log(np.maximum(anchor, 1e-300) / rate.values)
            height = np.exp(above.min() if rate.below else above.mean())
            figure.add_scatter(
                x=panel.x,
                y=height * np.array(rate.values),
                mode="lines",
                line={"color": colour, "width": 10, "dash": dash},
                opacity=0.45,
                hoverinfo="skip",
                **legend(f"theory: {rate.label}"),
                **axes_of(number),
            )
        for series, found in rows.groupby("series", sort=False):
            look = LOOKS[series.partition(":")[0]]
            figure.add_scatter(
                x=found["x"],
                y=found["risk"],
                error_y={"array": 2 * found["se"], "thickness": 1.5, "width": 4},
                mode="lines+markers",
                line=look.line(2.5),
                marker={"symbol": look.symbol, "size": 9},
                hovertemplate=f"{look.label} at %{{x:.4~g}}: %{{y:.4g}}<extra></extra>",
                **legend(look.label),
                **axes_of(number),
            )
    _shade_regimes(figure, plan)
    return figure


def _shade_regimes(figure: go.Figure, plan: Plan) -> None:
    x = plan.panels[0].x
    for number, regime in enumerate(plan.regimes):
        low, high = max(regime.low, x[0] / 1.5), min(regime.high, x[-1] * 1.5)
        refs = refs_of(0) | {"yref": "y domain"}
        shade = f"rgba(128,128,128,{0.16 if number % 2 else 0.03})"
        figure.add_shape(
            type="rect",
            x0=low,
            x1=high,
            y0=0,
            y1=1,
            fillcolor=shade,
            line_width=0,
            layer="below",
            **refs,
        )
        words = {"text": f"s = {regime.s}", "font": {"color": INK, "size": 14}, "showarrow": False}
        # The curves run from the bottom left to the top right, so the other corners are free.
        y, anchor = (0.01, "bottom") if regime.s <= 1 else (0.99, "top")
        figure.add_annotation(x=np.log10(low * high) / 2, y=y, yanchor=anchor, **words, **refs)

"""Figures with several panels. The browser lays them out in as many columns as fit."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from isocore.figures.style import blank


def axes_of(panel: int) -> dict[str, str]:
    """The arguments that put a trace in this panel."""
    number = str(panel + 1) if panel else ""
    return {"xaxis": f"x{number}", "yaxis": f"y{number}"}


def refs_of(panel: int) -> dict[str, str]:
    """The arguments that put a shape or an annotation in this panel."""
    return dict(zip(("xref", "yref"), axes_of(panel).values(), strict=True))


def panels(
    titles: Sequence[str],
    x: dict[str, Any],
    y: dict[str, Any],
    *,
    columns: int = 3,
    height: int = 200,
    narrowest: int = 240,
    shared: bool = True,
    **layout: Any,
) -> go.Figure:
    """Empty panels, each `height` pixels tall and at least `narrowest` wide, with axes x and y.

    `shared` panels zoom together and label only their outer axes.
    """
    layout["annotations"] = []
    for panel, title in enumerate(titles):
        xref, yref = axes_of(panel).values()
        follows = shared and panel > 0
        layout[f"xaxis{xref[1:]}"] = x | {"anchor": yref, "matches": "x" if follows else None}
        layout[f"yaxis{yref[1:]}"] = y | {"anchor": xref, "matches": "y" if follows else None}
        place = {"xref": f"{xref} domain", "yref": f"{yref} domain", "x": 0, "y": 1}
        anchors = {"xanchor": "left", "yanchor": "bottom", "showarrow": False, "align": "left"}
        layout["annotations"].append({"text": title, **place, **anchors})
    grid = {"count": len(titles), "columns": columns, "height": height}
    return blank(meta={"panels": grid | {"narrowest": narrowest, "shared": shared}}, **layout)


def colour_axis(
    title: str, scale: Any, low: float, high: float, slot: int = 0, slots: int = 1, **bar: Any
) -> dict[str, Any]:
    """A colour scale whose bar lies under the figure, in one of `slots` equal places."""
    place = {"x": (slot + 0.5) / slots, "len": 0.9 / max(slots, 1.5), "y": 0, "yref": "container"}
    shape = {"orientation": "h", "yanchor": "bottom", "thickness": 10, "outlinewidth": 0}
    words = {"title": {"text": title, "side": "top", "font": {"size": 14}}, "tickangle": 0}
    bar = place | shape | words | {"ypad": 2, "nticks": 5} | bar
    return {
        "colorscale": scale,
        "cmin": low,
        "cmax": high if high > low else low + 1,
        "colorbar": bar,
    }

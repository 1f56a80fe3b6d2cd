"""A plotly chart that reports clicks, outlines blocks under the pointer, and follows the theme.

It is two components. `show` holds the figure. `pin` holds the shapes over it and hears the clicks,
so it can sit in a fragment, and a click never sends the figure again.
"""

import base64
import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import plotly
import plotly.graph_objects as go
import streamlit as st
import streamlit.components.v1 as v1

from isocore.figures.outlines import Hover, Shape
from isocore.figures.panels import refs_of
from isocore.figures.style import INK, LOOKS, PAPER

_SCRIPTS = {
    name: Path(__file__).with_name(f"{script}.js").read_text("utf-8")
    for name, script in {"chart": "chart", "preload": "chart", "pin": "pin"}.items()
}


class Click(NamedTuple):
    """A place in data coordinates. `trace` and `item` (as in `Hover`) are -1 for an arrow key."""

    x: float
    y: float
    trace: int
    item: int


class Keys(NamedTuple):
    """Lets the arrow keys move the pin from `at`, by `step`, between `low` and `high`."""

    at: Sequence[float]
    step: Sequence[float]
    low: Sequence[float]
    high: Sequence[float]


def _mount(name: str, **arguments: Any) -> None:
    # Registering the same definition again is free, and works under every runtime.
    html = f'<div class="isocore-{name}"></div>'
    component = st.components.v2.component(
        f"isocore_{name}", html=html, js=_SCRIPTS[name], isolate_styles=False
    )
    component(**arguments)


def _source() -> str:
    """Served from plotly's own package, so that the page asks nothing of another host."""
    assets = v1.declare_component("plotly", path=Path(plotly.__file__).parent / "package_data")
    return f"component/{assets.name}/plotly.min.js"


def preload() -> None:
    """Let the browser load plotly while the server is still computing the first figure."""
    _mount("preload", key="preload", data={"source": _source()})


def pack(figure: go.Figure, hover: Hover | None = None) -> dict[str, Any]:
    """A figure as it is sent, for a caller that wants to cache it."""
    data: dict[str, Any] = {"figure": figure.to_json(), "hover": None}
    if hover is not None:
        layers = [
            {
                "line": LOOKS[method].line(2),
                "boxes": base64.b64encode(np.asarray(boxes, "<f4").tobytes()).decode(),
            }
            for method, boxes in hover.boxes.items()
        ]
        panels = [refs_of(panel) for panel in hover.panels]
        data["hover"] = {"traces": list(hover.traces), "panels": panels, "layers": layers}
    return data


def show(
    figure: go.Figure | dict[str, Any], key: str, label: str, hover: Hover | None = None
) -> None:
    """Draw a figure, or one that is packed. `label` describes it for a screen reader."""
    data = figure if isinstance(figure, dict) else pack(figure, hover)
    extra = {"key": key, "label": label, "source": _source(), "ink": INK, "paper": PAPER}
    _mount("chart", key=f"chart-{key}", data=data | extra)


def pin(
    key: str,
    on_click: Callable[[Click], object],
    shapes: Sequence[Shape] = (),
    keys: Keys | None = None,
) -> None:
    """Make the chart shown under `key` clickable, and draw `shapes` over it."""

    def clicked() -> None:
        try:
            x, y, trace, item = np.array(st.session_state[f"pin-{key}"]["click"], float).tolist()
        except (KeyError, TypeError, ValueError):
            return
        if np.isfinite([x, y, trace, item]).all():
            on_click(Click(x, y, int(trace), int(item)))

    data = {"key": key, "shapes": json.dumps(list(shapes)), "keys": keys and keys._asdict()}
    _mount("pin", key=f"pin-{key}", data=data, on_click_change=clicked)

"""A figure as it is sent to the browser.

A figure is a `go.Figure`, or a `Plain` dictionary `{"data": [...], "layout": {...}}` that may hold
NumPy arrays. A dictionary skips plotly's validation, which is most of the cost of a figure. It
cannot use plotly's abbreviations: write `{"title": {"text": "x1"}}`, not `{"title": "x1"}`.
"""

import base64
import json
import zlib
from typing import Any

import numpy as np
import plotly.graph_objects as go

from isocore.arrays import Floats
from isocore.views.plots.outlines import Hover
from isocore.views.plots.panels import refs_of
from isocore.views.plots.style import LOOKS

Plain = dict[str, Any]
Packed = dict[str, Any]


def _base64(array: np.ndarray, dtype: str) -> str:
    return base64.b64encode(np.asarray(array, f"<{dtype}").tobytes()).decode()


def _typed(value: Any) -> Any:
    """A NumPy value for JSON. An array of numbers becomes one of plotly.js's typed arrays."""
    if not isinstance(value, np.ndarray | np.generic):
        raise TypeError(f"a figure cannot hold a {type(value).__name__}")
    if value.ndim == 0 or value.size == 0 or value.dtype.kind not in "fiu":
        return value.tolist()
    dtype = {"float32": "f4", "int8": "i1"}.get(value.dtype.name, "f8")
    shape = ",".join(map(str, value.shape))
    return {"dtype": dtype, "bdata": _base64(np.asarray(value), dtype), "shape": shape}


def _boxes(boxes: Floats) -> dict[str, Any]:
    """On a lattice every coordinate is a multiple of 1/2, and so is sent in 2 bytes and not 4."""
    twice = 2 * np.asarray(boxes, float)
    halves = bool(((twice == np.rint(twice)) & (twice >= 0) & (twice < 2**16)).all())
    return {"halves": halves, "boxes": _base64(twice, "u2") if halves else _base64(boxes, "f4")}


def pack(figure: go.Figure | Plain, hover: Hover | None = None) -> Packed:
    """The figure and its hover outlines as JSON-ready data for chart.js. It may be cached."""
    if isinstance(figure, dict):
        text = json.dumps(figure, separators=(",", ":"), allow_nan=False, default=_typed)
    else:
        text = figure.to_json()
    data: Packed = {"figure": text, "id": zlib.crc32(text.encode()), "hover": None}
    if hover is not None:
        layers = [{"line": LOOKS[m].line(2), **_boxes(boxes)} for m, boxes in hover.boxes.items()]
        panels = [refs_of(panel) for panel in hover.panels]
        outlines = {"traces": list(hover.traces), "panels": panels, "layers": layers}
        data["hover"] = json.dumps(outlines)  # given a dict, Streamlit would import pandas
    return data

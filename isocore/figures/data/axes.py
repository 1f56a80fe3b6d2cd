"""Axes and tooltips in a table's own names, labels and dates."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from isocore.figures.style import plain
from isocore.tables.columns import Column
from isocore.tables.job import Result
from isocore.tables.messages import shortened

_MOST_TICKS = 12
_TICK_LENGTH = 12
_LETTER = 8.5  # pixels


def title(column: Column) -> str:
    return plain(shortened(column.name, 32))


def _ticks(column: Column) -> tuple[list[float], list[str]]:
    places, texts = column.ticks()
    step = math.ceil(len(places) / _MOST_TICKS)
    most = _TICK_LENGTH if column.kind == "label" else 19
    return places[::step], [shortened(text, most) for text in texts[::step]]


def axis(column: Column, **style: Any) -> dict[str, Any]:
    style |= {"title": {"text": title(column)}, "type": "linear"}
    if column.kind == "number":
        return style | {"exponentformat": "SI", "minexponent": 5}
    places, texts = _ticks(column)
    ticks = {"tickvals": places, "ticktext": [plain(text) for text in texts]}
    return style | ticks | {"autotickangles": [0, 30]}


def margin(across: Sequence[Column], up: Column) -> dict[str, float]:
    """Room for the ticks' texts, which are slanted when they do not fit side by side."""

    def width(column: Column) -> float:
        return _LETTER * max(map(len, _ticks(column)[1]))

    left = 68 if up.kind == "number" else 40 + width(up)
    slant = max((width(column) / 2 for column in across if column.kind != "number"), default=0)
    return {"l": left, "r": 12 + 0.8 * slant, "t": 28, "b": 52 + 0.8 * slant}


def at(columns: Sequence[Column], place: Sequence[float]) -> str:
    pairs = zip(columns, place, strict=True)
    return "<br>".join(f"{title(c)}: {plain(shortened(c.show(x), 32))}" for c, x in pairs)


def tooltips(result: Result, rows: np.ndarray) -> dict[str, Any]:
    """The arguments that describe each of these rows under the pointer."""
    data = result.data
    columns = [*data.predictors[:6], data.response]
    fitted = data.response.amounts(result.fitted[rows])
    texts = [
        f"{result.table.line(row)}<br>{at(columns, [column.values[row] for column in columns])}"
        f"<br><b>fitted: {value}</b>"
        for row, value in zip(rows, fitted, strict=True)
    ]
    return {"hovertext": texts, "hoverinfo": "text"}


def dot_size(count: int) -> float:
    return float(np.clip(160 / np.sqrt(count + 1), 4.5, 14))

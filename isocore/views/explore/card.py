"""Explore's card: the truth, the data and each estimator's choice at the pin.

`texts` formats many places at once. The app fills the card with one of them, and a saved page
keeps them all.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from markupsafe import Markup

from isocore.arrays import Floats
from isocore.estimators.methods import SIDES
from isocore.simulate.example import Example, Selection, Selections
from isocore.views.plots import card
from isocore.views.plots.style import MAX, MIN

_CORNERS = card.coloured(MAX, "{}") + " to " + card.coloured(MIN, "{}")


def place(at: Sequence[float]) -> str:
    return "(" + ", ".join(f"{round(x, 3):g}" for x in at) + ")"


def _numbers(values: Floats, form: str = ".3f") -> list[str]:
    return ["none" if math.isnan(x) else format(x, form) for x in values.tolist()]


def _places(places: Floats) -> list[str]:
    distinct, inverse = np.unique(places, axis=0, return_inverse=True)
    return np.array([place(at) for at in distinct.tolist()], object)[inverse.ravel()].tolist()


def _interval(low: float, high: float) -> str:
    known = math.isfinite(low) and math.isfinite(high)
    return f" Rough 95% interval for the truth: {low:.2f} to {high:.2f}." if known else ""


def texts(found: Selections) -> dict[str, list[str]]:
    """For each part of the card that changes, its text at each of the places."""
    between = np.isnan(found.data).tolist()
    negative_gap = " It can be negative only between the points."
    parts = {
        "at": _places(found.at),
        "truth": _numbers(found.truth),
        "data": _numbers(found.data),
        "gap": _numbers(found.gap),
        "negative_gap": [negative_gap if gap < 0 else "" for gap in found.gap.tolist()],
        "interval": list(map(_interval, *(end.tolist() for end in found.interval))),
        "lse_over": [
            "no points: halfway between its neighbours" if b else "a staircase" for b in between
        ],
        "lse_points": _numbers(found.level_size, ",.0f"),
        "lse_mean": _numbers(found.lse),
    }
    for method, block in found.blocks.items():
        parts[f"{method}_lower"], parts[f"{method}_upper"] = map(_places, block[:2])
        parts[f"{method}_points"] = _numbers(block.weight, ",.0f")
        parts[f"{method}_mean"] = _numbers(block.mean)
    return parts


def filled(parts: Mapping[str, str], methods: Sequence[str] = SIDES) -> Markup:
    """The card, from one text for each of the parts that `texts` names."""
    over = {m: _CORNERS.format(parts[f"{m}_lower"], parts[f"{m}_upper"]) for m in methods}
    rows = [
        (method, shape, parts[f"{method}_points"], parts[f"{method}_mean"])
        for method, shape in {**over, "lse": parts["lse_over"]}.items()
    ]
    header = Markup("Pin <b>{at}</b>: truth <b>{truth}</b>, data {data}").format(**parts)
    footer = Markup("Gap: <b>{gap}</b>.{negative_gap}{interval}").format(**parts)
    return card.card(header, rows, footer)


def at_pin(example: Example, selection: Selection) -> Markup:
    parts = texts(example.selections([], [*selection.blocks], selection))
    return filled({name: text for name, (text,) in parts.items()}, [*selection.blocks])

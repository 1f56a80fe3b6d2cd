"""A plotly chart that reports clicks, outlines blocks under the pointer, and follows the theme.

It is two components. `show` holds the figure. `pin` holds the shapes over it and takes the clicks,
so it can sit in a fragment, and a click never sends the figure again.
"""

import json
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from isocore.ui.shell import scripts, visitor
from isocore.views.plots.outlines import Shape
from isocore.views.plots.packing import Packed
from isocore.views.plots.style import INK, PAPER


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


def show(figure: Packed, key: str, label: str) -> None:
    """Draw a figure. `label` describes it for a screen reader."""
    extra = {"key": key, "label": label, "ink": INK, "paper": PAPER}
    scripts.mount_with_plotly("chart", f"chart-{key}", figure | extra)


def follow(key: str, first: Packed, then: Packed) -> None:
    """Later in the run that showed `first` under `key`, put the figure `then` in its place."""
    data = {"key": key, "replaces": first["id"], "later": then["figure"]}
    scripts.mount("pin", key=f"follow-{key}", data=data)


def pin(
    key: str,
    on_click: Callable[[Click], object],
    shapes: Sequence[Shape] = (),
    keys: Keys | None = None,
    note: str = "",
) -> None:
    """Make the chart shown under `key` clickable, and draw `shapes` over it.

    On a phone, `note` shows beside a tap. It is HTML, so never a user's text.
    """

    def clicked() -> None:
        try:
            x, y, trace, item = np.array(visitor.sent(f"pin-{key}")["click"], float).tolist()
        except (KeyError, TypeError, ValueError):
            return
        if np.isfinite([x, y, trace, item]).all():
            on_click(Click(x, y, int(trace), int(item)))

    data = {"key": key, "shapes": json.dumps(list(shapes)), "keys": keys and keys._asdict()}
    scripts.mount("pin", key=f"pin-{key}", data=data | {"note": note}, on_click_change=clicked)

"""The user's choices: in the URL for a sample, and in the session alone for their own table."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from isocore.tables.samples import SAMPLES
from isocore.ui import state
from isocore.ui.data import session

OF_A_SAMPLE = (
    "response",
    "predictors",
    "weights",
    "order",
    "estimator",
    "interval",
    "place",
    "plane",
)
PARAMETERS = ("dataset", *OF_A_SAMPLE, "detail")
EXAMPLES = {label.lower(): sample for label, sample in SAMPLES.items()}
METHODS = ("average", "maxmin", "minmax", "nested", "lse")
LEVELS = {"0.95": 0.95, "0.8": 0.8, "0.9": 0.9, "0.99": 0.99, "none": None}
MOST_PREDICTORS = 12
_WAYS = {"up": True, "down": False}


@dataclass(frozen=True)
class Choices:
    """None is a choice left to the data. Names need not be in the table that is open now."""

    response: str | None = None
    predictors: Mapping[str, bool | None] | None = None  # whether the response rises with each
    weights: str | None = None
    orders: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # perhaps unfinished
    method: str = METHODS[0]
    interval: float | None = LEVELS["0.95"]
    place: Mapping[str, float] = field(default_factory=dict)
    plane: tuple[str, ...] = ()  # the predictors across and up, where there are more than two
    # How the file is read.
    sheet: str | None = None
    two_way: bool | None = None
    header: int | None = None
    separator: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    dates: str | None = None


def load(source: str) -> Choices:
    if source in EXAMPLES:
        return _from_url(source)
    return session.held(source).get("choices", Choices())


def change(source: str, **changes: Any) -> None:
    chosen = replace(load(source), **changes)
    if source in EXAMPLES:
        texts, defaults = _texts(chosen), _texts(_worked(source))
        state.put(**{n: None if text == defaults[n] else text for n, text in texts.items()})
    else:
        session.held(source)["choices"] = chosen


def widget(source: str, name: str, shown: object) -> dict[str, Any]:
    """Arguments for a widget that shows `shown`, and sets the choice of this name."""
    return state.bind(f"data:{source}:{name}", shown, lambda value: change(source, **{name: value}))


def _worked(source: str) -> Choices:
    request = EXAMPLES[source].request
    return Choices(request.response, dict.fromkeys(p.name for p in request.predictors))


def _texts(chosen: Choices) -> dict[str, str]:
    suffixes = {None: ""} | {rising: f":{way}" for way, rising in _WAYS.items()}
    predictors = chosen.predictors or {}
    return {
        "response": chosen.response or "",
        "predictors": ",".join(name + suffixes[way] for name, way in predictors.items()) or "none",
        "weights": chosen.weights or "",
        "order": ",".join(":".join((name, *labels)) for name, labels in chosen.orders.items()),
        "estimator": chosen.method,
        "interval": next(text for text, level in LEVELS.items() if level == chosen.interval),
        "place": ",".join(f"{name}:{value:.15g}" for name, value in chosen.place.items()),
        "plane": ",".join(chosen.plane),
    }


def _items(parameter: str, names: list[str]) -> dict[str, list[str]]:
    """From `a:1:2,b`, the parts after each name that is a column's."""
    items = (item.split(":") for item in state.text(parameter).get().split(","))
    return {name: parts for name, *parts in items if name in names}


def _from_url(source: str) -> Choices:
    sample, worked = EXAMPLES[source], _worked(source)
    predictors = {n: _WAYS.get("".join(p)) for n, p in _items("predictors", sample.names).items()}
    emptied = state.text("predictors").get() == "none"
    place = {name: _number(parts) for name, parts in _items("place", sample.names).items()}
    return Choices(
        state.choice("response", sample.names, worked.response).get(),
        predictors if predictors or emptied else worked.predictors,
        state.choice("weights", sample.names, "").get() or None,
        {name: tuple(parts) for name, parts in _items("order", sample.names).items()},
        state.choice("estimator", METHODS).get(),
        LEVELS[state.choice("interval", LEVELS).get()],
        {name: value for name, value in place.items() if math.isfinite(value)},
        tuple(_items("plane", sample.names))[:2],
    )


def _number(parts: list[str]) -> float:
    try:
        return float(":".join(parts))
    except ValueError:
        return math.nan

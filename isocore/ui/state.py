"""State that lives in the URL and follows the user from page to page.

The session keeps each parameter as the text that a URL would hold, and a `Param` checks and clamps
that text on every read. So no value is trusted, and a parameter's limits may depend on another.
"""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import streamlit as st

_Value = TypeVar("_Value")
_MAX_TEXT = 4000


def _store() -> dict[str, str]:
    store: dict[str, str] = st.session_state.setdefault("url:values", {})
    return store


def _write_url() -> None:
    names, store = st.session_state["url:names"], _store()
    wanted = st.session_state["url:written"] = {n: store[n] for n in names if n in store}
    if st.query_params.to_dict() != wanted:
        st.query_params.from_dict(wanted)


def open_page(page: str, names: Sequence[str]) -> None:
    """Take up this page's parameters from the URL, and put there those the session brought."""
    session, url = st.session_state, st.query_params.to_dict()
    if session.get("url:page") == page and url != session["url:written"]:
        for name in names:  # the user went back or forward in the browser
            _store().pop(name, None)
    _store().update({name: url[name][:_MAX_TEXT] for name in names if name in url})
    session["url:page"], session["url:names"] = page, names
    _write_url()


def put(**texts: str | None) -> None:
    """Set parameters from their text, or to their defaults with None."""
    for name, text in texts.items():
        if text is None:
            _store().pop(name, None)
        else:
            _store()[name] = text
    _write_url()


def bind(key: str, value: _Value, change: Callable[[_Value], object]) -> dict[str, Any]:
    """Arguments for a widget that shows `value`, and hands the user's new one to `change`."""
    session, key = st.session_state, f"widget:{key}"
    # The browser may draw a widget late: in a popover, or once its code has loaded. It then knows
    # only the latest run, so every run sends the value. The exception is the widget in the user's
    # hand, where a late echo would undo their next step.
    agrees = key in session and session[key] == value
    if not agrees and session.get("widget in hand") == key:
        del session["widget in hand"]
    if session.get("widget in hand") != key:
        session[key] = value

    def changed() -> None:
        # If this run moved the widget, the "change" may be its old value, which crossed ours.
        session["widget in hand"] = key if agrees else None
        change(session[key])

    return {"key": key, "on_change": changed}


@dataclass(frozen=True)
class Param(Generic[_Value]):
    """`parse` may raise `ValueError`, which means the default."""

    name: str
    default: _Value
    parse: Callable[[str], _Value]
    format: Callable[[_Value], str] = str

    def get(self) -> _Value:
        try:
            return self.parse(_store()[self.name])
        except (KeyError, ValueError):
            return self.default

    def put(self, value: _Value | None) -> None:
        put(**{self.name: None if value is None else self.format(value)})

    def widget(self, *resets: str) -> dict[str, Any]:
        """Arguments for a widget that edits this. A change also resets the parameters named."""

        def change(value: _Value) -> None:
            put(**dict.fromkeys(resets), **{self.name: self.format(value)})

        return bind(self.name, self.get(), change)


def _finite(text: str) -> float:
    value = float(text)
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def _short(value: float) -> str:
    return f"{value:.6f}".rstrip("0").rstrip(".")


def choice(name: str, options: Collection[str], default: str | None = None) -> Param[str]:
    """One of `options`; by default the first."""
    fallback = next(iter(options)) if default is None else default
    return Param(name, fallback, lambda text: text if text in options else fallback)


def several(name: str, options: Sequence[str], default: Sequence[str] = ()) -> Param[list[str]]:
    return Param(
        name, [*default], lambda text: [o for o in options if o in text.split(",")], ",".join
    )


def switch(name: str) -> Param[bool]:
    return Param(name, False, lambda text: text == "1", lambda on: str(int(on)))


def whole(name: str, default: int, low: int, high: int) -> Param[int]:
    return Param(name, default, lambda text: min(max(round(_finite(text)), low), high))


def number(name: str, default: float, low: float, high: float) -> Param[float]:
    return Param(name, default, lambda text: round(min(max(_finite(text), low), high), 6), _short)


def text(name: str, default: str = "") -> Param[str]:
    return Param(name, default, str)


def numbers(
    name: str, default: Sequence[float], low: float, highs: Sequence[float], separator: str = ","
) -> Param[tuple[Any, ...]]:
    """One number for each of `highs`. They are whole if `low` is an int."""

    def parse(text: str) -> tuple[float, ...]:
        parts = zip(map(_finite, text.split(separator)), highs, strict=True)
        values = [min(max(value, low), high) for value, high in parts]
        return tuple(round(v) if isinstance(low, int) else float(v) for v in values)

    return Param(name, tuple(default), parse, lambda values: separator.join(map(_short, values)))

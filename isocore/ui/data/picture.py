"""The fit's figure, the slice that it shows, and the place that is pinned on it."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from isocore.estimators.limits import TooLarge
from isocore.figures.data import fit as figures
from isocore.tables.blocks import BlockFinder, RowBlock
from isocore.tables.columns import Column
from isocore.tables.job import Result
from isocore.tables.messages import counted, shortened
from isocore.tables.plane import Plane, landmarks, middle_row, plane_through
from isocore.ui import chart, state
from isocore.ui.data import choices, session
from isocore.ui.text import literal

_SLICES = 25
_FARTHEST = {"number": 1e300, "date": 2.9e6}  # days up to the year 9999


@dataclass(frozen=True, eq=False)
class Pinned:
    """The fit at one place. `blocks` is empty where there are none, and `row` None off the rows."""

    source: str
    result: Result
    place: tuple[float, ...]
    value: float
    row: int | None
    blocks: list[RowBlock]
    notes: list[str]

    def move(self, to: dict[int, float]) -> None:
        names = [column.name for column in self.result.data.predictors]
        place = {name: float(to.get(k, self.place[k])) for k, name in enumerate(names)}
        choices.change(self.source, place=place)


def _clamped(column: Column, value: float) -> float:
    if column.kind == "label":
        return float(np.clip(np.round(value), 0, len(column.labels) - 1))
    return float(np.clip(value, -_FARTHEST[column.kind], _FARTHEST[column.kind]))


def pinned(source: str, result: Result) -> Pinned:
    """At the user's place, or at first at a row in the middle of the data."""
    data, chosen = result.data, choices.load(source).place
    middle = session.remember(source, "middle", data, lambda: middle_row(data))
    place = tuple(_clamped(c, chosen.get(c.name, c.values[middle])) for c in data.predictors)

    def look() -> Pinned:
        blocks: list[RowBlock] = []
        notes = []
        try:
            finder = session.remember(source, "finder", result.fit, lambda: BlockFinder(result))
            notes = finder.notes
            blocks = finder.at(place)
        except TooLarge as error:
            notes = [str(error)]
        except ValueError:
            pass  # the card explains that such a fit has blocks only where there is data
        rows = np.flatnonzero((np.array(place) == data.X).all(axis=1))
        row = int(rows[0]) if rows.size else None
        return Pinned(source, result, place, result.predict(place), row, blocks, notes)

    return session.remember(source, "pinned", (result, place), look)


def _slice_controls(pin: Pinned) -> list[int]:
    """The two axes on the screen. The slice passes through the pin, so moving it moves the pin."""
    columns = pin.result.data.predictors
    names = [column.name for column in columns]
    chosen = [name for name in choices.load(pin.source).plane if name in names]
    shown = list(dict.fromkeys([*chosen, *names]))[:2]

    def turn(side: int, name: str) -> None:
        plane = shown[::-1] if name == shown[1 - side] else [*shown]
        plane[side] = name
        choices.change(pin.source, plane=tuple(plane))

    with st.container(horizontal=True, gap="small"):
        for side, label in enumerate(("Across", "Up")):
            turned = state.bind(f"data:plane:{side}", shown[side], partial(turn, side))
            st.selectbox(label, names, width=170, **turned)
        for axis, column in enumerate(columns):
            if column.name in shown:
                continue
            find = partial(_stops, pin.result, axis)
            stops = {*session.remember(pin.source, f"stops:{axis}", column, find), pin.place[axis]}
            if len(stops) > 1:
                st.select_slider(
                    f"Slice at {literal(shortened(column.name, 20))}",
                    sorted(stops),
                    format_func=partial(_stop, column),
                    width=200,
                    **state.bind(f"data:slice:{axis}", pin.place[axis], partial(_slide, pin, axis)),
                )
    return [names.index(name) for name in shown]


def _stops(result: Result, axis: int) -> list[float]:
    return landmarks(result.data.X[result.data.placed, axis], _SLICES).tolist()


def _stop(column: Column, value: float) -> str:
    return literal(column.show(value))


def _slide(pin: Pinned, axis: int, value: float) -> None:
    pin.move({axis: value})


def _clicked(pin: Pinned, plane: Plane, click: chart.Click) -> None:
    shape = plane.values.shape
    if click.trace == figures.ROW_TRACE and 0 <= click.item < len(plane.drawn):
        pin.move(dict(enumerate(pin.result.data.X[plane.drawn[click.item]])))
    elif click.trace == figures.FIT_TRACE and 0 <= click.item < plane.values.size:
        cell = np.unravel_index(click.item, shape, order="F")
        pin.move({a: c[i] for a, c, i in zip(plane.axes, plane.centres, cell, strict=True)})
    elif click.trace < 0:  # an arrow key, which counts in cells
        moves = zip(plane.axes, plane.centres, _cell(pin, plane), click, strict=False)
        pin.move({a: c.take(int(to), mode="clip") for a, c, at, to in moves if to != at})


def _cell(pin: Pinned, plane: Plane) -> list[int]:
    pairs = zip(plane.axes, plane.centres, strict=True)
    return [int(np.argmin(np.abs(centres - pin.place[axis]))) for axis, centres in pairs]


def _caption(pin: Pinned, plane: Plane) -> str:
    data, near = pin.result.data, len(plane.near)
    words = "Each dot is a row"
    words += ", coloured by its response. " if len(plane.axes) == 2 else ". "
    if figures.spreads(pin.result, plane):
        words += "Dots that would coincide are spread over their cell. "
    if len(plane.axes) == 1 and pin.result.interval is not None:
        words += f"The band holds the {pin.result.request.interval:.0%} intervals. "
    if near < data.used.sum():
        words += f"Of {counted(data.used.sum(), 'row')}, {near:,} lie on or near this slice. "
    if len(plane.drawn) < near:
        words += f"A random {len(plane.drawn):,} of {near:,} are drawn; the fit uses every row. "
    return words + "**Click anywhere**, then try the arrow keys."


def show(pin: Pinned) -> None:
    result, d = pin.result, len(pin.place)
    axes = _slice_controls(pin) if d > 2 else list(range(d))
    others = [x for axis, x in enumerate(pin.place) if axis not in axes]

    def draw() -> tuple[Plane, dict[str, Any]]:
        plane = plane_through(result, axes, pin.place)
        return plane, chart.pack((figures.curve if d == 1 else figures.surface)(result, plane))

    plane, packed = session.remember(pin.source, "plane", (result, axes, others), draw)
    chart.show(packed, "data", "The fit, with the table's rows as dots")
    cell, last = [*_cell(pin, plane), 0][:2], [*(n - 1 for n in plane.values.shape), 0][:2]
    shapes = figures.selection(result, plane, pin.place, pin.value, pin.blocks)
    chart.pin("data", partial(_clicked, pin, plane), shapes, chart.Keys(cell, [1, 1], [0, 0], last))
    st.caption(_caption(pin, plane))

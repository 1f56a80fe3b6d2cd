"""What the steps share: their layout, the editor of values, and the pinned point."""

from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from isocore.figures.gap.matrix import POINTER
from isocore.figures.outlines import Hover
from isocore.kernels.base import Floats
from isocore.lessons import game, grids, reproduce
from isocore.lessons.game import Game
from isocore.lessons.notation import Place, place
from isocore.ui import chart, page, state
from isocore.ui.gap import params

_ACROSS, _ROW_PIXELS = 4, 244  # the most inputs in a row, and their width together


class Stage(NamedTuple):
    picture: DeltaGenerator
    controls: DeltaGenerator


def stage(title: str, words: str, task: str) -> Stage:
    """A step's heading and idea, then its figure beside the one thing to try."""
    st.header(title, anchor=False)
    st.markdown(words)
    picture, side = st.columns([3, 1])
    controls = side.container(border=True, key="try")
    controls.markdown(f"**Try it.** {task}")
    return Stage(picture, controls)


def tell(verdict: str, *stories: str) -> None:
    """What the figure shows, in words."""
    with st.container(border=True, key="card"):
        if stories:
            for column, story in zip(st.columns(len(stories)), stories, strict=True):
                column.markdown(story)
        st.markdown(verdict)


def show_matrix(drawn: tuple[go.Figure, Hover | None], key: str, game: Game) -> None:
    packed = chart.pack(*drawn)
    if packed["hover"]:
        packed["hover"]["layers"][0]["line"] = POINTER
    chart.show(packed, key, f"The data, and the mean of every block round {place(game.at)}")


def take_away(played: Game, code: str | None = None) -> None:
    code = code or reproduce.grid(played.y, played.at)
    page.take_away("gap", partial(game.table, played.y), code)


def _store(param: state.Param[Floats], y: Floats) -> None:
    """The default point follows the widest gap, so it is fixed before the data changes."""
    point = params.point(param.get())
    point.put(point.get())
    param.put(y)


def _set(param: state.Param[Floats], cell: Place, value: float | None) -> None:
    y = param.get().copy()
    if value is not None and np.less(cell, y.shape).all():
        y[cell] = round(value, grids.DECIMALS)
        _store(param, y)


def _resize(param: state.Param[Floats], axis: int, n: int) -> None:
    _store(param, grids.resized(param.get(), axis, n))


def editor(param: state.Param[Floats]) -> None:
    """One input for each value, laid out like the figure."""
    y = param.get()
    if y.ndim == 1:
        cells: list[Place] = [(i,) for i in range(y.size)]
        rows = [cells[start : start + _ACROSS] for start in range(0, y.size, _ACROSS)]
    else:
        rows = [[(i, j) for i in range(y.shape[0])] for j in reversed(range(y.shape[1]))]
    for row in rows:
        line = st.container(horizontal=True, gap="xxsmall", wrap=False)
        for cell in row:
            line.number_input(
                f"Value at {place([k + 1 for k in cell])}",
                -grids.LARGEST,
                grids.LARGEST,
                step=1.0,
                format="%g",
                label_visibility="collapsed",
                width=_ROW_PIXELS // len(rows[0]),
                **state.bind(f"{param.name}:{cell}", float(y[cell]), partial(_set, param, cell)),
            )


def more(param: state.Param[Floats] | None, y: Floats) -> None:
    """The point, for those who cannot click on it; and for editable data, its size and a reset."""
    with st.container(horizontal=True, gap="xsmall"):
        with st.popover("Point" if param is None else "Point, size"):
            st.selectbox(
                "The point to play at",
                list(product(*(range(1, n + 1) for n in y.shape))),
                format_func=place,
                **state.bind(f"point:{y.shape}", params.point(y).get(), partial(params.pin, y)),
            )
            if param is None:
                return
            for axis, n in enumerate(y.shape):
                st.slider(
                    "Values" if y.ndim == 1 else f"Cells along x{axis + 1}",
                    grids.FEWEST,
                    grids.MOST_IN_LINE if y.ndim == 1 else grids.MOST,
                    **state.bind(f"{param.name}:size:{axis}", n, partial(_resize, param, axis)),
                )
        st.button(
            "Reset",
            on_click=lambda: state.put(**{param.name: None}, point=None, corner=None),
            disabled=not params.is_set(param.name),
        )


def movable(key: str, played: Game, traces: range = range(1)) -> None:
    """Let a click on these traces, or an arrow key, move the point."""
    shape = played.y.shape

    def move(click: chart.Click) -> None:
        if click.trace < 0 or click.trace in traces:
            params.pin(played.y, (round(click.x), round(click.y))[: len(shape)])

    keys = chart.Keys((*played.at, 1)[:2], (1, 1), (1, 1), (*shape, 1)[:2])
    chart.pin(key, move, keys=keys)

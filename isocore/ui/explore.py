"""The parts of Explore: named scenarios, the cached example, and the pinned place."""

from functools import partial
from typing import Any

import streamlit as st

from isocore.figures import explore as figures
from isocore.figures.maps import SLABS, Slice, slice_through
from isocore.simulate import paper, reproduce
from isocore.simulate.example import SIDES, Example
from isocore.simulate.scenario import Scenario
from isocore.ui import card, chart, controls, page, state

CVXPY_QUICK, CVXPY_MOST = 2500, 10_000  # points
NAMED = {
    "Where blocks win": (
        paper.EXPERIMENTS["II"],
        "The truth is flat on rectangles, so one block can cover a piece. Compare the losses.",
    ),
    "Where the LSE wins": (
        paper.EXPERIMENTS["VII"],
        "A rectangle covers at most half of a triangle; the LSE's level set can cover it all. It "
        "wins most draws, not all.",
    ),
    "An irrelevant variable": (
        paper.EXPERIMENTS["III"],
        "f does not depend on x2, and the blocks find that out: they stretch along it.",
    ),
}


@st.cache_resource(max_entries=6, show_spinner=False)
def example_of(scenario: Scenario, solver: str) -> Example:
    return Example(scenario, solver)


@st.cache_resource(max_entries=12, show_spinner=False)
def packed(
    scenario: Scenario, solver: str, axis: int, level: float, names: tuple[str, ...] | None
) -> dict[str, Any]:
    """The estimates with these names, or with None the maps of the blocks."""
    example, view = example_of(scenario, solver), Slice(scenario, axis, level)
    drawn = figures.estimates(example, view, names) if names else figures.block_maps(example, view)
    return chart.pack(*drawn)


def solver(scenario: Scenario) -> str:
    options = {"auto": "Automatic", "cvxpy": "cvxpy", "exact": "Exact"}
    chosen = st.sidebar.selectbox(
        "LSE solver",
        list(options),
        format_func=options.__getitem__,
        help=(
            "cvxpy solves a quadratic programme, as the paper does. The exact solver splits the "
            f"data and is far quicker. Automatic uses cvxpy up to {CVXPY_QUICK:,} points."
        ),
        **state.choice("solver", options).widget(),
    )
    if chosen == "cvxpy" and scenario.n > CVXPY_MOST:
        st.sidebar.info(f"cvxpy is too slow past {CVXPY_MOST:,} points, so the exact solver ran.")
    most = {"auto": CVXPY_QUICK, "cvxpy": CVXPY_MOST, "exact": 0}[chosen]
    return "cvxpy" if scenario.n <= most else "exact"


def notice(scenario: Scenario) -> str | None:
    lines = (line for named, line in NAMED.values() if controls.same_but_for_seed(named, scenario))
    return next(lines, None)


def pinned(example: Example) -> state.Param[tuple[Any, ...]]:
    """The pinned place. If the URL has none that fits the design, a telling one is put there."""
    scenario = example.scenario
    low, highs = (0.0, [1.0] * scenario.d) if scenario.points else (1, scenario.sides)
    param = state.numbers("at", (), low, highs)
    param.put(param.get() or example.telling_place())
    return param


def _move(param: state.Param[tuple[Any, ...]], axis: int, value: float) -> None:
    at = param.get()
    param.put((*at[:axis], value, *at[axis + 1 :]))


def slice_controls(scenario: Scenario, param: state.Param[tuple[Any, ...]]) -> Slice:
    """The slice always passes through the pinned place, so moving it moves the pin."""
    if scenario.d == 2:
        return Slice(scenario)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        axis = page.slice_axis()
        view = slice_through(scenario, axis, param.get())
        levels = (
            [(k + 0.5) / SLABS for k in range(SLABS)]
            if scenario.points
            else range(1, scenario.sides[axis] + 1)
        )
        if len(levels) > 1:
            near = f", with the points within {0.5 / SLABS:g} of it" if scenario.points else ""
            st.select_slider(
                f"The slice's x{axis + 1}{near}",
                levels,
                **state.bind(
                    f"slice:{len(levels)}:{levels[0]}", view.level, partial(_move, param, axis)
                ),
            )
    return view


def _click(
    example: Example, view: Slice, param: state.Param[tuple[Any, ...]], click: chart.Click
) -> None:
    at = list(param.get())
    if example.scenario.points and click.trace >= 0:
        rows = view.rows(example.X)
        # Each panel is a surface, then its points.
        if click.trace % 2 and 0 <= click.item < len(rows):
            param.put(tuple(example.X[rows[click.item]]))
            return
        at = [view.level] * len(at)
    at[view.plane[0]], at[view.plane[1]] = click.x, click.y
    param.put(tuple(at))


@st.fragment
def selection(example: Example, view: Slice | None, names: tuple[str, ...], mode: str) -> None:
    """All that depends on the pinned place, so that a click reruns nothing else."""
    scenario, param = example.scenario, pinned(example)
    chosen = example.select(param.get(), (*SIDES, *["nested"] * ("nested" in names)))
    low, step = (0.0, 0.02) if scenario.points else (1, 1)
    highs = [1.0] * scenario.d if scenario.points else scenario.sides
    if view is None:
        chart.show(figures.solid(example, chosen), "solid", "The chosen blocks as boxes")
    else:
        panels = names if mode == "estimates" else [None] * (2 * scenario.d + 2)
        at, high = ([values[axis] for axis in view.plane] for values in (chosen.at, highs))
        shapes = figures.selection_shapes(example, view, chosen, panels)
        keys = chart.Keys(at, [step] * 2, [low] * 2, high)
        chart.pin("explore", partial(_click, example, view, param), shapes, keys)
    with st.container(border=True, key="card"):
        words, inputs = st.columns([6, 1])
        with words:
            card.show(example, chosen)
        for axis in range(scenario.d) if view is None else view.plane:
            inputs.number_input(
                f"Pinned x{axis + 1}",
                low,
                highs[axis],
                step=step,
                **state.bind(f"at:{axis}:{low}", param.get()[axis], partial(_move, param, axis)),
            )
    methods = [name for name in names if name not in ("truth", "data", "gap", "target")]
    index = chosen.at if scenario.points else [int(x) - 1 for x in chosen.at]
    code = reproduce.example(scenario, methods, example.solver, index)
    page.take_away("explore", partial(example.table, names), code)

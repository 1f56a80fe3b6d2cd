"""The sidebar's controls for a scenario, and the scenarios that load with one pick."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import streamlit as st

from isocore.simulate import formula, paper, truths
from isocore.simulate.noise import NOISES
from isocore.simulate.scenario import RANDOM_GRID, Scenario
from isocore.simulate.truths import TRUTHS
from isocore.ui import live, state

TRUTH_AND_NOISE = ("truth", "formula", "range", "noise", "sigma", "seed")
MAX_EXPONENT = 100.0
SCENARIO = ("design", "size", *TRUTH_AND_NOISE)


class Design(NamedTuple):
    label: str
    d: int
    size: tuple[int, ...]
    largest: int  # what Explore fits in about two seconds on two cores


DESIGNS = {
    "lattice": Design("2-D lattice", 2, (50, 20), 220),
    "lattice3": Design("3-D lattice", 3, (10, 10, 10), 35),
    "random": Design("Random points in 2-D", 2, (300,), 800),
    "random3": Design("Random points in 3-D", 3, (60,), 140),
}
DESIGN = state.choice("design", DESIGNS)
FORMULA = state.text("formula", "10 * x1 * sqrt(x2)")
RANGE = state.number("range", 10.0, 0.0, 50.0)
NOISE = state.choice("noise", NOISES)
SIGMA = state.number("sigma", 1.0, 0.0, 5.0)
SEED = state.whole("seed", 0, 0, 999_999_999)


def _size(design: Design) -> state.Param[tuple[int, ...]]:
    return state.numbers("size", design.size, 1, [design.largest] * len(design.size), "x")


def load(scenario: Scenario) -> None:
    """Set every control to this scenario's."""
    design = ("random" if scenario.points else "lattice") + "3" * (scenario.d == 3)
    size = "x".join(map(str, [scenario.points] if scenario.points else scenario.sides))
    levels = {"range": f"{scenario.range:g}", "sigma": f"{scenario.sigma:g}"}
    state.put(
        design=design, size=size, truth=scenario.truth, noise=scenario.noise, at=None, **levels
    )


def same_but_for_seed(a: Scenario, b: Scenario) -> bool:
    return replace(a, seed=0) == replace(b, seed=0)


def scenario() -> Scenario:
    """Draw the controls in the sidebar, and return what they say."""
    with st.sidebar:
        top = st.container()
        chosen = truth_and_noise(_design())
        with top:
            _experiments(chosen)
    return chosen


def _experiments(current: Scenario) -> None:
    def pick(name: str | None) -> None:
        if name is not None:
            load(paper.EXPERIMENTS[name])

    names = [name for name, s in paper.EXPERIMENTS.items() if same_but_for_seed(s, current)]
    st.selectbox(
        "The paper's experiments",
        list(paper.EXPERIMENTS),
        index=None,
        format_func="Experiment {}".format,
        placeholder="Load one",
        help="Sets the controls below to one of Deng and Zhang's simulations.",
        **state.bind("experiment", next(iter(names), None), pick),
    )


def _design() -> Scenario:
    name = st.selectbox(
        "Design",
        list(DESIGNS),
        format_func=lambda name: DESIGNS[name].label,
        help="Where f is observed: at every cell of a grid, or at uniform random points.",
        **DESIGN.widget("size", "at"),
    )
    design, random = DESIGNS[name], name.startswith("random")
    param = _size(design)
    size = param.get()

    def resize(axis: int, n: int) -> None:
        now = param.get()
        param.put((*now[:axis], n, *now[axis + 1 :]))

    for axis, column in enumerate(st.columns(len(size), gap="xsmall")):
        column.number_input(
            "Points, n" if random else f"n{axis + 1}",
            1,
            design.largest,
            help=f"How many {'points' if random else 'cells on this axis'}: 1 to {design.largest}.",
            **state.bind(f"{name}:{axis}", size[axis], partial(resize, axis)),
        )
    return Scenario(RANDOM_GRID[design.d], size[0]) if random else Scenario(size)


def truth_and_noise(
    design: Scenario, offered: Sequence[str] = tuple(TRUTHS), *, ranged: bool = True
) -> Scenario:
    """Controls for the rest of a scenario. With no truths `offered`, the caller sets its own."""
    chosen = design
    if offered:
        param = state.choice("truth", offered)
        truth = st.selectbox(
            "True f",
            offered,
            format_func=lambda name: TRUTHS[name].label,
            help=f"The function to recover. {TRUTHS[param.get()].about}",
            **param.widget(),
        )
        chosen = _typed(design, offered[0]) if truth == "formula" else replace(design, truth=truth)
    if ranged and chosen.truth not in ("formula", "constant"):
        about = "How far f rises from its lowest value to its highest."
        top = st.slider(
            "Range of f", 0.0, 50.0, step=0.5, format="%g", help=about, **RANGE.widget()
        )
        chosen = replace(chosen, range=top)
    noise = st.selectbox(
        "Noise",
        list(NOISES),
        format_func=lambda name: NOISES[name].label,
        help="Each law has mean 0 and the level below. The theory needs only its moments.",
        **NOISE.widget(),
    )
    about = "The standard deviation of the noise."
    sigma = st.slider(
        "Noise level σ", 0.0, 5.0, step=0.05, format="%g", help=about, **SIGMA.widget()
    )
    return replace(chosen, noise=noise, sigma=sigma, seed=seed())


def next_seed() -> None:
    SEED.put((SEED.get() + 1) % 10**9)


def seed() -> int:
    left, right = st.columns(2, vertical_alignment="bottom", gap="xsmall")
    right.button("New draw", on_click=next_seed, width="stretch")
    about = "The same seed gives the same random numbers."
    return left.number_input("Seed", 0, 999_999_999, help=about, **SEED.widget())


def replications(default: int) -> int:
    param = state.whole("replications", default, 2, 100_000)
    about = "How many data sets to draw. Four times as many halve the Monte Carlo error."
    return st.number_input(
        "Replications", 2, 100_000, step=100, help=about, width=170, **param.widget()
    )


def exponent() -> float:
    param = state.number("q", 2.0, 1.0, MAX_EXPONENT)
    about = "The power of the error in the loss: 2 is squared error, and 1 absolute error."
    return st.number_input(
        "Exponent q",
        1.0,
        MAX_EXPONENT,
        step=0.5,
        format="%g",
        help=about,
        width=170,
        **param.widget(),
    )


def _typed(design: Scenario, fallback: str) -> Scenario:
    names = ", ".join(f"x{axis + 1}" for axis in range(design.d))
    text = st.text_input(
        f"f({names}), each from 0 to 1",
        help=(
            "On a lattice, each variable is its index over the side. Use numbers, `+ - * / ^`, "
            f"`<` and `>` (1 if true, else 0), pi, e, and {', '.join(formula.FUNCTIONS)}."
        ),
        **FORMULA.widget(),
    )
    typed = replace(design, truth="formula", formula=text)
    try:
        if not truths.is_monotone(typed):
            st.info("This f is not monotone, so the estimators aim at their noiseless versions.")
    except formula.FormulaError as error:
        live.complain(f"{error} Showing “{TRUTHS[fallback].label}” meanwhile.")
        if error.position is not None:
            start = max(0, error.position - 16)
            st.code(f"{text[start : start + 24]}\n{' ' * (error.position - start)}^", None)
        return replace(design, truth=fallback)
    return typed

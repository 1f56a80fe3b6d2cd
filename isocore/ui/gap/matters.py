"""Step 7: the gap on noisy planes, and a search for a wide one."""

import streamlit as st

from isocore.figures.gap import matrix
from isocore.figures.gap import survey as figures
from isocore.figures.style import LOOKS
from isocore.lessons import reproduce, survey
from isocore.lessons.game import Game, gaps, widest
from isocore.lessons.notation import number, place
from isocore.ui import chart, page, state
from isocore.ui.gap import params, parts, words

_SEARCH = state.whole("search", 0, 0, 999_999)


def _nearest(name: str, options: tuple[float, ...], default: float) -> state.Param[float]:
    clamped = state.number(name, default, options[0], options[-1])

    def parse(text: str) -> float:
        value = clamped.parse(text)
        return min(options, key=lambda option: abs(option - value))

    return state.Param(name, default, parse, clamped.format)


_CELLS, _SIGMA = _nearest("cells", survey.SIZES, 16), _nearest("sigma", survey.SIGMAS, 1.0)


def _search_button(label: str) -> None:
    st.button(label, on_click=lambda: _SEARCH.put(_SEARCH.get() % 999_999 + 1))


def _click(click: chart.Click) -> None:
    column, row = round(click.x) - 1, round(click.y) - 1
    inside = column in range(len(survey.SIGMAS)) and row in range(len(survey.SIZES))
    if inside and click.trace in figures.TABLES:
        _SIGMA.put(survey.SIGMAS[column])
        _CELLS.put(survey.SIZES[row])


def _setting_words(size: int, sigma: float) -> list[str]:
    found, setting = survey.summary(size, sigma), f"On {size} × {size} with σ = {sigma:g}"
    errors = ", ".join(f"{LOOKS[m].says()} {error:.3f}" for m, error in found.errors.items())
    verdict = f"The typical (root mean squared) error of each fit: {errors}."
    if not found.share:
        return [verdict, f"{setting}, no gap opened in {survey.DRAWS} draws."]
    below, *_, above = found.zones["lse"]
    return [
        verdict,
        f"{setting}, the gap is open at **{100 * found.share:.3g}%** of the points, and is "
        f"**{found.width:.3f}** wide there on average. That is "
        f"{found.width / found.errors['average']:.0%} of the average's typical error.",
        f"The {LOOKS['average'].says('average')} of the two sits halfway. The "
        f"{LOOKS['nested'].says('nested')} estimator, where the players take turns axis by axis, "
        f"never leaves the gap. The {words.LSE.says()} is outside **{below + above:.0%}** of these "
        "gaps.",
    ]


def _tables() -> None:
    size, sigma = int(_CELLS.get()), _SIGMA.get()
    picture, controls = parts.stage(
        "How much does it matter?",
        f"Each cell of the first two tables sums up {survey.DRAWS} simulated grids: a plane that "
        f"rises from 0 to {survey.RISE}, plus normal noise with standard deviation σ. The third "
        "shows where other estimators fall when the gap is open, in the outlined setting.",
        "Click a cell with more noise, then one with a larger grid.",
    )
    with picture:
        chart.show(figures.tables(size, sigma), "survey", "How often and how wide the gap is")
        chart.pin("survey", _click)
    with controls:
        st.select_slider("Noise level σ", survey.SIGMAS, format_func=number, **_SIGMA.widget())
        st.select_slider("Cells along each side", survey.SIZES, **_CELLS.widget())
        _search_button("Search for a wide gap")
    parts.tell(*_setting_words(size, sigma))
    page.take_away("gap", survey.table, reproduce.setting(size, sigma))


def _found(seed: int) -> None:
    start, y = survey.search(seed)
    game = Game(y, widest(y))
    picture, controls = parts.stage(
        "A grid bred for a wide gap",
        f"The search began with random digits from 0 to {survey.SEARCH_TOP}, whose widest gap was "
        f"{number(gaps(start).max())}. It tried {survey.SEARCH_TRIES} small changes, kept "
        f"each that did not narrow the gap, and reached **{number(game.gap)}** at "
        f"{place(game.at)}. It may have missed a wider one.",
        "Search again from another start. What do the grids have in common?",
    )
    with picture:
        parts.show_matrix(matrix.solved(game), "found", game)
    with controls:
        _search_button("Search again")
        st.button("Edit a copy in step 2", on_click=params.open_grid, args=(y, 2))
        st.button("Back to the tables", on_click=_SEARCH.put, args=(None,))
    parts.tell(words.verdict(game), *words.stories(game))
    parts.take_away(game)


def step() -> None:
    if _SEARCH.get():
        _found(_SEARCH.get())
    else:
        _tables()

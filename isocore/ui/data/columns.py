"""The sidebar: which column of the table plays which part."""

from contextlib import suppress
from functools import partial

import streamlit as st

from isocore.tables.fitting.job import Result
from isocore.tables.messages import shortened
from isocore.ui.data import choices, questions
from isocore.ui.data.work import TableWork
from isocore.ui.shell import state
from isocore.views.text import label

_UNCLEAR_TREND = 2.0  # standard errors


def show(work: TableWork) -> None:
    """It can be drawn before the fit is asked for. Only the directions need the data."""
    table, chosen, directions = work.table, work.chosen, work.directions
    others = [name for name in table.names if name != chosen.response]

    def set_response(name: str | None) -> None:
        work.change(response=name, trials=None, threshold=None)

    def set_predictors(names: list[str]) -> None:
        by = tuple(name for name in chosen.by if name not in names)
        work.change(predictors={name: directions.get(name) for name in names}, by=by)

    def set_trials(name: str | None) -> None:
        # A first guess often takes the trials for a predictor. With none left, it guesses again.
        rest = {other: way for other, way in directions.items() if other != name}
        work.change(trials=name, predictors=rest or None)

    several = partial(state.pick, st.multiselect, select_all=False, wrap=True)
    state.pick(
        st.selectbox, "Response", table.names, **state.bind("data:y", chosen.response, set_response)
    )
    several(
        "Predictors",
        others,
        max_selections=choices.MAX_PREDICTORS,
        **state.bind("data:x", [*directions], set_predictors),
    )
    with suppress(ValueError):  # the page shows it, when it asks for the fit
        _directions(work)
    several(
        "Separately for each",
        others,
        placeholder="One fit for all rows",
        help="For a column without an order, such as sex or firm. Each value gets its own fit.",
        **state.bind("data:by", [*chosen.by], lambda names: work.change(by=tuple(names))),
    )
    state.pick(
        st.selectbox,
        "Trials, for counts of successes",
        others,
        none="None",
        help="Out of how many, such as patients treated. The fit is then a proportion.",
        **state.bind("data:trials", chosen.trials, set_trials),
    )
    state.pick(
        st.selectbox,
        "Weights",
        table.names,
        none="All rows count alike",
        help="A row with a weight of 2 counts as two rows.",
        **choices.widget(work.source, "weights", chosen.weights),
    )


def _directions(work: TableWork) -> None:
    def turn(name: str, rising: bool) -> None:
        work.change(predictors=work.directions | {name: rising})

    for predictor, trend in zip(work.request.predictors, work.trends, strict=True):
        name, rising = predictor.name, predictor.increasing
        hint = " (overall trend)" if abs(trend) >= _UNCLEAR_TREND else " (doubtful)"
        texts = {True: "rises" + hint * (trend >= 0), False: "falls" + hint * (trend < 0)}
        state.pick(
            st.segmented_control,
            label(f"As {shortened(name, 24)} grows, the fit"),
            texts,
            format_func=texts.__getitem__,
            required=True,
            **state.bind(f"data:way:{name}:{[*texts.values()]}", rising, partial(turn, name)),
        )


def reorder_buttons(source: str, result: Result) -> None:
    for column in (result.data.predictors[axis] for axis in result.data.ordered):
        if len(column.labels) > 1:
            st.button(
                label(f"Reorder the labels of {shortened(column.name, 24)}"),
                f"data:reorder:{column.name}",
                on_click=questions.set_order,
                args=(source, column.name, ()),
            )

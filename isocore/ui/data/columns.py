"""The controls that turn a table into a request, and the fit that answers it."""

from dataclasses import replace
from functools import partial

import streamlit as st

from isocore.figures.style import LOOKS
from isocore.tables import suggest
from isocore.tables.columns import Notation, labels_of
from isocore.tables.dataset import suggest_directions
from isocore.tables.job import Result, run_job, with_interval
from isocore.tables.messages import Ambiguous, quoted, shortened
from isocore.tables.request import Predictor, Request
from isocore.tables.table import Table
from isocore.ui import state
from isocore.ui.data import choices, questions, session
from isocore.ui.text import literal

_METHODS = {
    "average": "The mean of max-min and min-max.",
    "maxmin": "Max picks a block's low corner, then Min its high one.",
    "minmax": "Min picks a block's high corner, then Max its low one.",
    "nested": "Max and Min take turns, one predictor at a time.",
    "lse": "The monotone fit with the least squared error.",
}


def _columns(source: str, table: Table) -> tuple[str, dict[str, bool | None], str | None]:
    """The chosen columns that this table has, with a first guess for what is missing."""
    chosen, names = choices.load(source), table.names
    response = chosen.response or ""
    if response not in names:
        response = session.remember(source, "y", table, lambda: suggest.first_response(table))
    kept = {n: way for n, way in (chosen.predictors or {}).items() if n in names and n != response}
    if not kept and chosen.predictors != {}:
        guess = partial(suggest.first_predictors, table, response)
        kept = dict.fromkeys(session.remember(source, "x", (table, response), guess))
    return response, kept, chosen.weights if chosen.weights in names else None


def _order(source: str, table: Table, name: str) -> tuple[str, ...] | None:
    """The user's order of a column's labels. While it is unfinished, it is asked for."""
    order = choices.load(source).orders.get(name)
    if order is None:
        return None
    try:
        labels = session.remember(source, f"labels:{name}", table, lambda: labels_of(table, name))
    except ValueError:
        return None
    known = questions.known_order(order, labels)
    if order and not known:  # it was given for other labels
        return None
    if len(known) < len(labels):
        message = f"The labels of column {quoted(name)} need an order."
        raise Ambiguous(message, "order", {label: label for label in labels}, name)
    return tuple(known)


def request_of(source: str, table: Table) -> Request:
    """Draw the controls. All but the directions are drawn before anything can go wrong."""
    chosen, names = choices.load(source), table.names
    response, ways, weights = _columns(source, table)

    def change(**changes: object) -> None:
        choices.change(source, **{"response": response, "predictors": ways} | changes)

    st.selectbox(
        "Response", names, **state.bind("data:y", response, lambda name: change(response=name))
    )
    st.multiselect(
        "Predictors",
        [name for name in names if name != response],
        max_selections=choices.MOST_PREDICTORS,
        select_all=False,
        wrap=True,
        **state.bind("data:x", [*ways], lambda xs: change(predictors={x: ways.get(x) for x in xs})),
    )
    directions = st.container()
    _options(source, names, weights)
    predictors = tuple(Predictor(name, order=_order(source, table, name)) for name in ways)
    request = Request(
        response, predictors, weights, notation=Notation(chosen.decimal, chosen.dates)
    )
    suggested = session.remember(
        source, "directions", (table, request), lambda: suggest_directions(table, request)
    )
    directed = []
    for predictor, suggestion in zip(predictors, suggested, strict=True):
        name = predictor.name
        rising = suggestion if ways[name] is None else bool(ways[name])
        directed.append(replace(predictor, increasing=rising))
        directions.segmented_control(
            f"As **{literal(shortened(name, 24))}** grows, the fit",
            [True, False],
            format_func=partial(_direction, suggestion),
            required=True,
            **state.bind(
                f"data:way:{name}:{suggestion}",
                rising,
                partial(lambda name, way: change(predictors=ways | {name: way}), name),
            ),
        )
    return replace(request, predictors=tuple(directed), method=chosen.method)


def _direction(suggestion: bool, rising: bool) -> str:
    return ("rises" if rising else "falls") + " (suggested)" * (rising == suggestion)


def _options(source: str, names: list[str], weights: str | None) -> None:
    chosen = choices.load(source)
    st.selectbox(
        "Method",
        choices.METHODS,
        format_func=lambda method: LOOKS[method].label,
        **choices.widget(source, "method", chosen.method),
    )
    st.caption(_METHODS[chosen.method])
    st.selectbox(
        "Weights",
        names,
        index=None,
        placeholder="All rows count alike",
        help="A row with a weight of 2 counts as two rows.",
        **choices.widget(source, "weights", weights),
    )
    texts = {level: text for text, level in choices.LEVELS.items()}
    st.selectbox(
        "Intervals",
        sorted(choices.LEVELS),
        format_func=lambda text: "None" if text == "none" else f"{float(text):.0%}",
        **state.bind(
            "data:interval",
            texts[chosen.interval],
            lambda text: choices.change(source, interval=choices.LEVELS[text]),
        ),
    )


def reorder_buttons(source: str, result: Result) -> None:
    for column in result.data.predictors:
        if len(column.labels) > 1:
            st.button(
                f"Reorder the labels of {literal(shortened(column.name, 24))}",
                f"data:reorder:{column.name}",
                on_click=questions.set_order,
                args=(source, column.name, ()),
            )


def result_of(source: str, table: Table, request: Request) -> Result:
    """The fit. Where intervals cannot be had, it comes without them, and with a note on why."""
    result = session.remember(source, "fit", (table, request), lambda: run_job(table, request))
    level = choices.load(source).interval

    def widened(level: float) -> Result:
        try:
            return with_interval(result, level)
        except ValueError as error:
            return replace(result, notes=(*result.notes, str(error)))

    if level is None:
        return result
    return session.remember(source, "interval", (result, level), partial(widened, level))

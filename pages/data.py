"""Your data: a monotone fit of a table, from the samples or from the user."""

import streamlit as st

from isocore.ui import page
from isocore.ui.data import (
    card,
    choices,
    columns,
    comparison,
    details,
    picture,
    questions,
    source,
    summary,
)


def fit(name: str, file: source.File) -> None:
    controls = st.sidebar.container()
    if name not in choices.EXAMPLES:
        with st.sidebar:
            questions.settings(name, file)

    top, below, end = st.container(), st.container(), st.container()
    with questions.asking(name):
        table = source.table_of(name, file)
        with controls:
            request = columns.request_of(name, table)
            result = columns.result_of(name, table, request)
            columns.reorder_buttons(name, result)
        pin = picture.pinned(name, result)
        with top:
            summary.headline(name, result)
            figure, words = st.columns([5, 3])
            with figure:
                picture.show(pin)
            with words:
                card.show(pin)
            summary.notes(name, result)
        with below:
            details.show(pin)
        with end:
            details.take_away(pin, file)


page.start("Your data", choices.PARAMETERS)
with st.container(horizontal=True, vertical_alignment="center"):
    name = source.choose()
    if name in choices.EXAMPLES:
        st.caption(f"Data: {choices.EXAMPLES[name].credit}")

if file := source.file_of(name):
    fit(name, file)
else:
    comparison.forget()

"""The words above and below the figure: what was fitted, and what to know about it."""

import streamlit as st

from isocore.tables.job import Result
from isocore.tables.messages import counted, shortened
from isocore.ui.data import choices, questions
from isocore.ui.data.choices import EXAMPLES
from isocore.ui.text import literal


def _bold(name: str) -> str:
    return f"**{literal(shortened(name, 40))}**"


def headline(source: str, result: Result) -> None:
    request, data = result.request, result.data
    asked = (request.response, request.predictors)
    sample = EXAMPLES.get(source)
    if sample is not None and asked == (sample.request.response, sample.request.predictors):
        words = sample.question
    else:
        names = {
            verb: [_bold(p.name) for p in request.predictors if p.increasing == rising]
            for verb, rising in (("rises", True), ("falls", False))
        }
        trends = [f"{verb} with {', '.join(each)}" for verb, each in names.items() if each]
        words = f"The fit of {_bold(request.response)} {' and '.join(trends)}."
    words += f" No other shape is assumed. It uses {counted(data.used.sum(), 'row')}."
    if choices.load(source).response != request.response and not result.table.two_way:
        words += " The columns are a first guess: see the sidebar."
    st.markdown(words)


def notes(source: str, result: Result) -> None:
    found = [*questions.answers(source), *result.notes]
    if found:
        st.info("\n".join(f"{'- ' * (len(found) > 1)}{literal(note)}" for note in found))

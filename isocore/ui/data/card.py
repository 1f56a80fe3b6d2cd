"""The card beside the figure: a prediction for typed values, and its blocks in words."""

from functools import partial

import numpy as np
import streamlit as st

from isocore.figures.style import LOOKS
from isocore.tables.blocks import RowBlock
from isocore.tables.columns import Column
from isocore.tables.messages import counted, shortened
from isocore.ui import state
from isocore.ui.data import session
from isocore.ui.data.picture import Pinned
from isocore.ui.text import literal


def _name(column: Column) -> str:
    return literal(shortened(column.name, 32))


def _inputs(pin: Pinned) -> None:
    held = session.held(pin.source)

    def typed(axis: int, text: str) -> None:
        try:
            pin.move({axis: pin.result.data.predictors[axis].locate(text)})
        except ValueError as error:
            held["mistake"] = str(error)

    with st.container(horizontal=True, gap="small"):
        for axis, column in enumerate(pin.result.data.predictors):
            key = f"data:place:{column.kind}:{axis}"
            bound = state.bind(key, column.typed(pin.place[axis]), partial(typed, axis))
            if column.kind == "label":
                st.selectbox(_name(column), column.labels, width=140, **bound)
            else:
                st.text_input(_name(column), max_chars=60, width=140, **bound)
    if mistake := held.pop("mistake", None):
        st.error(literal(mistake))


def _prediction(pin: Pinned) -> str:
    result, data = pin.result, pin.result.data
    words = (
        f"The fitted {_name(data.response)} here is **{data.response.amounts([pin.value])[0]}**."
    )
    level = result.request.interval
    if result.interval is not None and pin.row is None:
        words += " Intervals are given at the table's rows: click a dot."
    elif result.interval is not None:
        low, high = data.response.amounts(float(side[pin.row]) for side in result.interval)
        span = "unbounded" if "inf" in low else f"{low} to {high}"
        words += f" Its {level:.0%} interval is {span}; coverage is approximate."
    X = data.X[data.used]
    for column, x, least, most in zip(data.predictors, pin.place, X.min(0), X.max(0), strict=True):
        if not least <= x <= most:
            words += f" This {_name(column)} is outside the data, where the fit follows no trend."
    return words


def _span(column: Column, low: float, high: float) -> str:
    ends = dict.fromkeys(literal(shortened(column.show(x), 32)) for x in (low, high))
    return f"{_name(column)} {' to '.join(ends)}"


def _same(blocks: list[RowBlock]) -> bool:
    return len({(*block.lower, *block.upper, block.mean) for block in blocks}) == 1


def _block(pin: Pinned, choosers: list[RowBlock]) -> str:
    data, block = pin.result.data, choosers[0]
    who = " and ".join(LOOKS[each.method].key() for each in choosers)
    where = ", ".join(map(_span, data.predictors, block.lower, block.upper))
    words = f"{who} chose the block with {where}."
    mean = data.response.amounts([block.mean])[0]
    if len(block.rows) == 0:
        return (
            f"{words} It holds no rows, so the value **{mean}** is taken from the data's extremes."
        )
    if len(block.rows) == 1:
        return f"{words} Its one row has the value **{mean}**."
    verb = "average" if data.weight_column is None else "have a weighted mean of"
    return f"{words} Its {counted(len(block.rows), 'row')} {verb} **{mean}**."


def _method(pin: Pinned) -> str:
    result = pin.result
    if result.fit.method == "lse":
        words = f"The {LOOKS['lse'].says()} pools staircase shapes, not blocks."
        if pin.row is not None:
            count = int(np.sum(result.data.used & (result.fitted == result.fitted[pin.row])))
            words += f" It gives this value to {counted(count, 'row')}."
        return words + " For comparison:" * bool(pin.blocks)
    if not pin.blocks:
        return (
            "This fit has blocks only where there is data: click a dot. Here it lies halfway "
            "between the fitted values below and above."
        )
    if not _same(pin.blocks):
        return "The fit is halfway between the means of two blocks."
    return "The fit is the mean of a block around this place."


def show(pin: Pinned) -> None:
    with st.container(border=True, key="card"):
        st.markdown("**Predict:** type values, or click the figure.")
        _inputs(pin)
        st.markdown(_prediction(pin))
        st.markdown(_method(pin))
        for choosers in [pin.blocks] if _same(pin.blocks) else [[one] for one in pin.blocks]:
            st.markdown(_block(pin, choosers))
        for note in pin.notes:
            st.caption(f"For these blocks: {literal(note)}")

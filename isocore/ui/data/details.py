"""Under the figure: a block's rows, intervals, residuals, the comparison, and the downloads."""

from collections.abc import Callable
from pathlib import PurePath

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from isocore.figures.data import checks
from isocore.figures.style import LOOKS
from isocore.tables import reproduce, write
from isocore.tables.job import Result
from isocore.tables.messages import counted
from isocore.tables.plane import thinned
from isocore.ui import chart, page, state
from isocore.ui.data import comparison, session, source
from isocore.ui.data.picture import Pinned

_DETAILS = {
    "rows": "Block rows",
    "intervals": "Intervals",
    "residuals": "Residuals",
    "compare": "Compare",
}
_MOST_LISTED, _MOST_COLUMNS, _FARTHEST = 1_000, 40, 5
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def _list(result: Result, rows: np.ndarray, **extra: list[str]) -> None:
    """These rows with their fit, and the chosen columns before the others."""
    data, table = result.data, result.table
    used = [c.name for c in (*data.predictors, data.response, data.weight_column) if c is not None]
    numbers = {"fitted": result.fitted, "residual": result.residuals}
    if result.interval is not None:
        numbers |= dict(zip(("low", "high"), result.interval, strict=True))
    added = {name: data.response.amounts(values[rows]) for name, values in numbers.items()} | extra
    names = list(dict.fromkeys([*used, *table.names]))[:_MOST_COLUMNS]
    frame = table.cells.iloc[rows][names]
    for at, (name, texts) in enumerate(added.items(), len(set(used))):
        # No name in a table ends with a space, so this cannot clash with one.
        frame.insert(at, f"{name} ", texts)
    frame = frame.set_axis(table.lines[rows]).rename_axis(f"{table.line(0).split()[0]} ")
    st.dataframe(frame, height=min(250, 30 * len(rows) + 38), row_height=30)


def _rows(pin: Pinned) -> None:
    rows = np.unique(np.concatenate([np.empty(0, int), *(block.rows for block in pin.blocks)]))
    if not rows.size:
        st.markdown("No block with rows is chosen here. Click a dot.")
        return
    listed = rows[:_MOST_LISTED]
    inside = {LOOKS[block.method].label: np.isin(listed, block.rows) for block in pin.blocks}
    which = [
        " and ".join(label for label, holds in inside.items() if holds[at])
        for at in range(len(listed))
    ]
    _list(pin.result, listed, block=which)
    first = f" The first {len(listed):,} are listed." if len(listed) < len(rows) else ""
    st.caption(f"Inside the outlines: {counted(len(rows), 'row')}.{first}")


def _figure(pin: Pinned, key: str, label: str, draw: Callable[[np.ndarray], go.Figure]) -> None:
    used = np.flatnonzero(pin.result.data.used)
    rows = thinned(used)
    packed = session.remember(pin.source, key, pin.result, lambda: chart.pack(draw(rows)))
    chart.show(packed, key, label)
    if len(rows) < len(used):
        st.caption(f"A random {len(rows):,} of {len(used):,} rows are drawn.")


def _intervals(pin: Pinned) -> None:
    result = pin.result
    interval, level = result.interval, result.request.interval
    if interval is None or level is None:
        st.markdown(
            "There are no intervals. They need a level in the sidebar, at most three predictors, "
            "and enough rows to estimate the noise."
        )
        return
    st.markdown(
        f"The band around the fitted line holds each row's {level:.0%} interval. It is for the "
        "true mean, not for a new observation, so many dots fall outside, and it is narrow where "
        "the row's block is large. Its coverage is asymptotic, assumes noise of one size "
        "throughout, and is not promised at edges, jumps or flat parts."
    )
    label = "Each row's fitted value and interval"
    _figure(pin, "intervals", label, lambda rows: checks.intervals(result, rows, interval))


def _residuals(pin: Pinned) -> None:
    result, data = pin.result, pin.result.data
    rows = np.flatnonzero(data.used)
    sizes = np.abs(result.residuals[rows])
    middle = data.response.amounts([float(np.median(sizes))])[0]
    st.markdown(
        f"A residual is the observed value minus the fitted one. Half of them are within "
        f"**{middle}** of zero. A slope or a bend in a panel suggests that the response is not "
        "monotone as chosen, and a funnel that the noise is not of one size."
    )
    label = "Residuals against the fitted value and the predictors"
    _figure(pin, "residuals", label, lambda shown: checks.residuals(result, shown))
    st.caption("The rows farthest from the fit:")
    _list(result, rows[np.argsort(-sizes, kind="stable")[:_FARTHEST]])


def show(pin: Pinned) -> None:
    detail = page.tabs("Detail", _DETAILS, **state.choice("detail", _DETAILS).widget())
    comparison.forget(unless=pin.result)
    if detail == "compare":
        comparison.show(pin.result)
    else:
        {"rows": _rows, "intervals": _intervals, "residuals": _residuals}[str(detail)](pin)


def _offer(label: str, name: str, content: Callable[[], bytes | str], mime: str) -> None:
    st.download_button(label, content, name, mime, on_click="ignore")


def take_away(pin: Pinned, file: source.File) -> None:
    """The command's output as files, and two ways to compute it again."""
    result, stem = pin.result, PurePath(file.name).stem
    buttons = st.container(horizontal=True)
    with buttons:
        _offer("Download CSV", f"{stem}-fit.csv", lambda: write.to_csv(result.rows()), "text/csv")
        if len(result.fitted) <= write.XLSX_MAX_ROWS:
            _offer("Download xlsx", f"{stem}-fit.xlsx", lambda: write.to_xlsx(result.rows()), _XLSX)
        else:
            st.caption("A sheet cannot hold this many rows.", width="content")
    with buttons.popover("Reproduce this"):
        st.markdown("From a shell, this prints the download:")
        line = reproduce.command(result, file.name, source.reading(pin.source, file))
        st.code(line, "bash", wrap_lines=True)
        if pin.source != "upload":
            _offer(f"Download {file.name}", file.name, lambda: file.content, "text/plain")
        st.markdown(
            "In Python, this prints the fit at the pinned place. Its file holds the chosen columns "
            "as numbers: dates in days since 1970, and labels by rank from 0."
        )
        st.code(reproduce.script(result, pin.place), wrap_lines=True)
        name = reproduce.NUMBERS_FILE
        _offer(
            f"Download {name}", name, lambda: write.to_csv(reproduce.numbers(result)), "text/csv"
        )

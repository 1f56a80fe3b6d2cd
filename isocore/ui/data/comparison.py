"""The cross-validated comparison, which runs in the background so that the page stays usable."""

import threading

import pandas as pd
import streamlit as st

from isocore.figures.data import checks
from isocore.tables.compare import Comparison, compare
from isocore.tables.job import Result
from isocore.ui import chart, page
from isocore.ui.text import literal

_KEY = "data:comparison"


class _Stopped(Exception):
    pass


class _Run:
    def __init__(self, result: Result) -> None:
        self.data, self.share = result.data, 0.0
        self.outcome: Comparison | ValueError | None = None
        self.ended = threading.Event()
        threading.Thread(target=self._work, args=(result,), daemon=True).start()

    def _progress(self, share: float) -> None:
        if self.ended.is_set():
            raise _Stopped
        self.share = share

    def _work(self, result: Result) -> None:
        try:
            self.outcome = compare(result, progress=self._progress)
        except ValueError as error:
            self.outcome = error
        except _Stopped:
            pass
        finally:
            self.ended.set()


def forget(unless: Result | None = None) -> None:
    """End and drop the comparison, unless it is of this result."""
    run = st.session_state.get(_KEY)
    if run is not None and (unless is None or run.data is not unless.data):
        st.session_state.pop(_KEY).ended.set()


def show(result: Result) -> None:
    if _KEY not in st.session_state:
        st.session_state[_KEY] = _Run(result)
        st.session_state[_KEY].ended.wait(0.3)
    run = st.session_state[_KEY]
    if not run.ended.is_set():
        _wait(run)
    elif isinstance(run.outcome, Comparison):
        _scores(result, run.outcome)
    elif run.outcome is not None:
        st.info(literal(run.outcome))
    else:
        st.button("Run the comparison again", on_click=forget)


@st.fragment(run_every=0.5)
def _wait(run: _Run) -> None:
    if run.ended.is_set():
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(run.share, "Fitting each method without one fold at a time…")
        st.button("Stop", on_click=run.ended.set)


def _scores(result: Result, comparison: Comparison) -> None:
    scores, amounts = comparison.scores, result.data.response.amounts
    monotone, linear = (scores[(scores["method"] == "linear") == side] for side in (False, True))
    if len(monotone):
        best, line = monotone.iloc[0], linear.iloc[0]
        ours, theirs = amounts([best["rmse"], line["rmse"]])
        close = abs(best["rmse"] - line["rmse"]) <= max(best["rmse_se"], line["rmse_se"])
        st.markdown(
            f"On rows that it had not seen, the best monotone method, "
            f"{checks.COMPARED[best['method']].says()}, has a root mean squared error (RMSE) of "
            f"**{ours}**. A linear fit has **{theirs}**."
            + " They are within a standard error of each other."
            * int(close)
        )
    figure, table = st.columns(2)
    with figure:
        chart.show(checks.comparison(scores), "comparison", "Each method's held-out error")
    names = [
        checks.COMPARED[method].label + " (binned)" * binned
        for method, binned in zip(scores["method"], scores["binned"], strict=True)
    ]
    titles = {"rmse": "RMSE", "rmse_se": "Standard error", "mae": "Mean absolute error"}
    with table:
        numbers = {title: amounts(scores[name]) for name, title in titles.items()}
        page.table(pd.DataFrame({"Method": names, **numbers}))
    st.caption(literal(" ".join(["Bars span one standard error each way.", *comparison.notes])))

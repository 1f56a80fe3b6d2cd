"""What every page starts with, and small pieces that several pages end with."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from isocore.estimators import warm
from isocore.ui import chart, live, state

PAGES = {
    "Explore": "app.py",
    "The gap": "pages/gap.py",
    "Losses": "pages/losses.py",
    "Rates": "pages/rates.py",
    "Graphs": "pages/graphs.py",
    "Your data": "pages/data.py",
}
# The theme has no setting for spacing, and a lecturer's screen is short.
_SPACING = """<style>
[data-testid="stMainBlockContainer"] { padding: 0.9rem min(2rem, 3vw) 2rem; }
[data-testid="stHeader"] { background: none; }
[data-testid="stHeader"], [data-testid="stToolbar"] { pointer-events: none; }
[data-testid="stHeader"] button { pointer-events: auto; background: inherit; }
[data-testid="stSidebarHeader"] { height: 2.2rem; margin: 0; }
[data-testid="stVerticalBlock"] { gap: 0.6rem; }
[data-testid="stCaptionContainer"] { opacity: 0.85; }
[data-testid="stElementContainer"]:has(.isocore-pin, .isocore-preload) { display: none; }
.st-key-navigation { padding-right: 2rem; }
body:has([data-testid="stExpandSidebarButton"]) .st-key-navigation { padding-left: 2.4rem; }
</style>"""


def start(title: str, parameters: Sequence[str]) -> None:
    """Set up a page whose state is these URL parameters."""
    icon = str(Path(__file__).with_name("icon.svg"))
    st.set_page_config(f"{title} · isocore", icon, layout="wide")
    st.html(_SPACING)
    chart.preload()
    state.open_page(title, parameters)
    live.stop_others(title)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="navigation"):
        st.markdown("**isocore**", width="content")
        for label, script in PAGES.items():
            st.page_link(script, label=label)


@contextmanager
def working() -> Iterator[None]:
    """Around a computation: says that it is under way, and turns bad input into a message."""
    note = "Fitting…"
    if warm.is_cold():
        warm.start()
        note = "Compiling the kernels. This happens once, after installing…"
    try:
        with st.spinner(note):
            yield
    except ValueError as error:
        live.complain(error)
        st.stop()


def take_away(name: str, table: Callable[[], pd.DataFrame], code: str) -> None:
    """Offer the numbers as CSV, and Python that gives them again."""
    with st.container(horizontal=True):
        st.download_button(
            "Download CSV",
            lambda: table().to_csv(index=False),
            f"{name}.csv",
            "text/csv",
            on_click="ignore",
            key=f"download:{name}",
        )
        with st.popover("Reproduce this"):
            st.code(code, wrap_lines=True)


def table(frame: pd.DataFrame) -> None:
    """A small table of our own words and numbers. It scrolls sideways where it does not fit."""
    st.dataframe(frame, hide_index=True, height="content", row_height=30)


def tabs(label: str, options: Mapping[Any, str], **widget: Any) -> Any:
    """A row of choices that explain themselves, of which one is always picked."""
    return st.segmented_control(
        label,
        list(options),
        format_func=options.__getitem__,
        required=True,
        label_visibility="collapsed",
        **widget,
    )


def slice_axis() -> int:
    """Let the user pick the axis that a slice cuts, and return it, counted from 0."""
    axes = {k: f"Slice x{k}" for k in (1, 2, 3)}
    axis = tabs("Slice across", axes, **state.whole("axis", 3, 1, 3).widget())
    return int(axis) - 1

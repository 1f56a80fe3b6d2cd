"""A study that runs in the background while its page shows the results so far."""

import threading
import time
from collections.abc import Callable
from contextlib import closing

import streamlit as st

from isocore.estimators import warm
from isocore.simulate import runner
from isocore.simulate.results import Results
from isocore.simulate.study import Study
from isocore.ui.text import literal

MAX_SECONDS = 120  # estimated, on one core
_ABANDONED = 90  # seconds without a look; a hidden tab still asks once a minute


class _Run:
    def __init__(self, study: Study, page: str) -> None:
        self.study, self.page = study, page
        self.results: Results | None = None
        self.error: Exception | None = None
        self.seen = time.monotonic()
        self.first, self.ended = threading.Event(), threading.Event()
        threading.Thread(target=self._work, daemon=True).start()

    def _work(self) -> None:
        try:
            with closing(runner.run(self.study)) as steps:
                for results in steps:
                    if self.ended.is_set() or time.monotonic() - self.seen > _ABANDONED:
                        break
                    if results.fewest >= 2:
                        self.results = results
                        self.first.set()
        except Exception as error:  # no one else sees this thread
            self.error = error
        finally:
            self.ended.set()
            self.first.set()


def complain(error: object) -> None:
    """Show a message as plain text: it may quote what a user typed."""
    st.error(literal(error))


def _forget() -> None:
    run = st.session_state.pop("live:run", None)
    if run is not None:
        run.ended.set()


def stop_others(page: str) -> None:
    run = st.session_state.get("live:run")
    if run is not None and run.page != page:
        _forget()


def _running(study: Study, page: str) -> _Run:
    run: _Run | None = st.session_state.get("live:run")
    if run is None or run.study != study:
        _forget()
        run = st.session_state["live:run"] = _Run(study, page)
        run.first.wait(0.3)
    return run


def follow(study: Study, page: str, show: Callable[[Results], None]) -> None:
    """Run the study, unless it is the one already running, and `show` it as it refines."""
    seconds = study.cost() / 1e9
    if seconds > MAX_SECONDS:
        _forget()
        most = int(study.replications * MAX_SECONDS / seconds)
        st.warning(
            f"{study.replications:,} replications of this would take minutes. Choose at most "
            f"{most:,}, or a smaller design."
        )
        return
    run = _running(study, page)
    ticking = not run.ended.is_set()

    @st.fragment(run_every=0.7 if ticking else None)
    def view() -> None:
        run.seen, ended, results = time.monotonic(), run.ended.is_set(), run.results
        if st.session_state.get("live:run") is not run or (ticking and ended):
            st.rerun()  # to start or stop the clock
        _status(run, results, ended)
        if run.error is not None:
            complain(f"The study failed: {str(run.error) or type(run.error).__name__}")
        elif results is not None:
            show(results)

    view()


def _status(run: _Run, results: Results | None, ended: bool) -> None:
    done, total = results.fewest if results else 0, run.study.replications
    with st.container(horizontal=True, vertical_alignment="center"):
        if not ended:
            note = f"{done:,} of {total:,} replications"
            if results is None and warm.is_cold():
                warm.start()
                note = "Compiling the kernels. This happens once, after installing…"
            st.progress(results.progress if results else 0.0, note)
            st.button("Stop", on_click=run.ended.set)
        elif done < total:
            st.progress(done / total, f"Stopped after {done:,} of {total:,} replications")
            st.button("Run again", on_click=_forget)
        else:
            st.progress(1.0, f"Finished: {total:,} replications")

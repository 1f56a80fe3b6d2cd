"""The controls and the results of Rates."""

import math
from dataclasses import replace

import pandas as pd
import streamlit as st

from isocore.figures import rates as figures
from isocore.figures.style import LOOKS
from isocore.simulate import rates, reproduce
from isocore.simulate.results import Results
from isocore.simulate.scenario import Scenario
from isocore.simulate.truths import TRUTHS
from isocore.ui import chart, controls, page, state

_LEAST_SIGMA = 0.05
_MONOTONE = [name for name, truth in TRUTHS.items() if truth.monotone and name != "hardest"]
_TRUTHS = {
    "worst": [*_MONOTONE, "formula"],
    "random": [*_MONOTONE, "formula"],
    "misspecified": [name for name, truth in TRUTHS.items() if not truth.monotone],
}


def choices(study: str) -> rates.Choices:
    """Draw the controls that this study takes, and return what they say."""
    options = rates.STUDIES[study].dimensions
    first = 3 if study in ("pieces", "selection") else 2
    d = st.segmented_control(
        "Dimensions, d", options, required=True, **state.whole("d", first, options[0], 3).widget()
    )
    chosen = rates.Choices(Scenario((24,) * d), d)
    if study == "pieces":
        param, about = state.whole("pieces", 1, 1, 4), "K is this number to the power d."
        chosen = chosen._replace(
            cuts=st.slider("Pieces along each axis", 1, 4, help=about, **param.widget())
        )
    if study == "selection" and d == 3:
        param = state.whole("uses", 1, 1, 2)
        chosen = chosen._replace(
            uses=st.segmented_control(
                "Variables that matter, s", [1, 2], required=True, **param.widget()
            )
        )
    if study == "phase":
        chosen = chosen._replace(q=controls.exponent())
    base = controls.truth_and_noise(chosen.base, _TRUTHS.get(study, ()), ranged=study != "phase")
    if base.sigma < _LEAST_SIGMA:
        st.info(f"Without noise there is no rate to see, so this runs at σ = {_LEAST_SIGMA}.")
    return chosen._replace(base=replace(base, sigma=max(base.sigma, _LEAST_SIGMA)))


def _slopes(plan: rates.Plan, risks: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for panel in plan.panels:
        found = risks[risks["panel"] == panel.title]
        theory = [
            f"{rate.label}: {rates.slope(panel.x, rate.values)[0]:+.2f}" for rate in panel.rates
        ]
        row = {"Fitted slope": panel.title} | _measured(found)
        rows.append(row | {"Theory, over these sizes": "; ".join(theory) or "levels off"})
    return pd.DataFrame(rows)


def _regime_slopes(plan: rates.Plan, risks: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for regime in plan.regimes[::-1]:
        span = (
            f"above {regime.low:.3g}"
            if regime.high == math.inf
            else f"{regime.low:.3g} to {regime.high:.3g}"
        )
        found = _measured(risks[risks["x"].between(regime.low, regime.high)])
        row = {"Fitted slope": f"s = {regime.s}, ratio {span}"} | found
        rows.append(row | {"Theory": f"{regime.power:+.2f}"})
    return pd.DataFrame(rows)


def _measured(risks: pd.DataFrame) -> dict[str, str]:
    found = {}
    for series, rows in risks.groupby("series", sort=False):
        slope = "{:+.3f} ± {:.3f}".format(*rates.slope(rows["x"], rows["risk"], rows["se"]))
        found[LOOKS[series.partition(":")[0]].label] = "too few points" if "nan" in slope else slope
    return found


def show(plan: rates.Plan, results: Results) -> None:
    risks = rates.risks(plan, results)
    chart.show(figures.curves(plan, risks), "rates", "Risk on logarithmic axes")
    page.table((_regime_slopes if plan.regimes else _slopes)(plan, risks).fillna("too few points"))
    st.caption(
        "The theory gives rates, not constants: each wide band is slid up or down to meet the "
        "measurements, and only its slope means anything. Bars are ± 2 standard errors. "
        + plan.caveat
    )
    last = results.study.settings.index(plan.panels[0].settings[-1])
    code = reproduce.risks(results.study, last, len(results.tallies[last].losses))
    page.take_away("rates", lambda: risks, f"# The rightmost point of the first panel.\n{code}")

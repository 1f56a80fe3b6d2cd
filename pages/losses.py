"""Losses: replicate a scenario, or the paper's experiments, and compare the estimators."""

import streamlit as st

from isocore.simulate import paper
from isocore.simulate.study import Setting, Study
from isocore.simulate.truths import TRUTHS
from isocore.ui import controls, live, losses, page, state

OWN = ("compare", "replications", "q", "coverage", "axis", "layer")
page.start("Losses", (*controls.SCENARIO, *OWN))

sources = {"scenario": "This scenario", "paper": "The paper's table"}
row = st.container(horizontal=True, vertical_alignment="bottom", gap="medium")
source = row.segmented_control(
    "Replicate",
    list(sources),
    format_func=sources.__getitem__,
    required=True,
    **state.choice("compare", sources).widget("replications"),
)

if source == "paper":
    with row:
        count = controls.replications(500)
    with st.sidebar:
        st.markdown(
            "Each experiment has 1,000 points and standard normal noise.\n\n"
            + "\n".join(
                f"- **{name}**: {' × '.join(map(str, s.sides))}. {TRUTHS[s.truth].label}, "
                f"up to {s.range:g}."
                for name, s in paper.EXPERIMENTS.items()
            )
        )
        study = paper.study(count, controls.seed())
    st.markdown("Deng and Zhang's simulations, run again now. They used 5,000 replications.")
    live.follow(study, "Losses", losses.of_paper)
else:
    scenario = controls.scenario()
    methods = ("lse", "maxmin", "minmax", "average", *["nested"] * (not scenario.points))
    quick = min(200, max(10, int(3e8 / Setting(scenario, methods).cost()) * 10))
    can_cover = scenario.n >= scenario.d + 2  # enough points to estimate the noise level
    with row:
        count, q = controls.replications(quick), controls.exponent()
        coverage = st.toggle(
            "Map the intervals' coverage",
            help="How often the 95% interval at each place holds the truth. It is slower.",
            disabled=not can_cover,
            **state.switch("coverage").widget(),
        )
    points = " The points are drawn afresh each time." if scenario.points else ""
    st.markdown(
        f"Each replication draws new noise on {scenario.describe()}, and fits every estimator to "
        f"the same data.{points} Its loss is the mean of |estimate − f| to the power {q:g}."
    )
    setting = Setting(scenario, methods, q, maps=True, coverage=coverage and can_cover)
    live.follow(Study((setting,), count, scenario.seed), "Losses", losses.of_scenario)

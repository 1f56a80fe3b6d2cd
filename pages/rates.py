"""Rates: watch each of the paper's theorems at work."""

from functools import partial

import streamlit as st

from isocore.simulate.rates import STUDIES
from isocore.ui import controls, live, page, rates, state

page.start(
    "Rates", ("study", "d", "pieces", "uses", "q", "replications", *controls.TRUTH_AND_NOISE)
)

name = st.pills(
    "Study",
    list(STUDIES),
    format_func=lambda name: STUDIES[name].label,
    required=True,
    label_visibility="collapsed",
    **state.choice("study", STUDIES).widget("d", "replications"),
)
with st.sidebar:
    choices = rates.choices(name)
    count = controls.replications(60)

plan = STUDIES[name].plan(choices)
st.markdown(f"**The theorem.** {plan.says}  \n**Look for.** {plan.look}")
live.follow(plan.study(count, choices.base.seed), "Rates", partial(rates.show, plan))

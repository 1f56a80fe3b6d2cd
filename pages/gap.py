"""The gap: a lesson in seven steps on why max-min and min-max differ."""

import streamlit as st

from isocore.ui import page, state
from isocore.ui.gap import basics, beyond, matters, params, play

STEPS = {
    1: ("A line", basics.on_a_line),
    2: ("A grid", basics.on_a_grid),
    3: ("Play it", play.step),
    4: ("The paper", basics.in_the_paper),
    5: ("Staircases", beyond.with_staircases),
    6: ("In between", beyond.between_points),
    7: ("How much", matters.step),
}

page.start("The gap", params.NAMES)
step = params.STEP.get()

with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
    st.pills(
        "Step",
        list(STEPS),
        format_func=lambda k: f"**{k}** {STEPS[k][0]}",
        required=True,
        label_visibility="collapsed",
        wrap=True,
        **state.bind("step", step, params.go),
    )
    st.space("stretch")
    st.button("Back", on_click=params.go, args=(step - 1,), disabled=step == 1)
    st.button(
        "Next", on_click=params.go, args=(step + 1,), disabled=step == len(STEPS), type="primary"
    )

with page.working():
    STEPS[step][1]()

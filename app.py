"""Explore: one simulated data set, every estimator, and the block chosen at any point."""

import streamlit as st

from isocore.figures import explore as figures
from isocore.figures.style import LOOKS
from isocore.simulate import truths
from isocore.ui import chart, controls, explore, page, state

page.start("Explore", (*controls.SCENARIO, "solver", "view", "show", "axis", "at"))
scenario = controls.scenario()
solver = explore.solver(scenario)

views = {"estimates": "Estimates", "blocks": "All blocks"}
extras = {"average": "+ Average"}
if scenario.d == 3:
    views["solid"] = "Rotate"
if not scenario.points:
    extras["nested"] = "+ Nested"

with st.container(horizontal=True, vertical_alignment="center", gap="small"):
    mode = page.tabs("View", views, **state.choice("view", views).widget())
    shown = st.pills(
        "More estimators",
        list(extras),
        selection_mode="multi",
        format_func=extras.__getitem__,
        label_visibility="collapsed",
        **state.several("show", list(extras)).widget(),
    )
    st.space("stretch")
    for label, (named, _) in explore.NAMED.items():
        st.button(label, on_click=controls.load, args=(named,))

words, sliders, picture = st.container(), st.container(), st.container()
with page.working():
    monotone = truths.is_monotone(scenario)
    names = (*figures.PANELS, *shown, *["target"] * (not monotone))
    example = explore.example_of(scenario, solver)
    pin, view = explore.pinned(example), None
    if mode != "solid":
        with sliders:
            view = explore.slice_controls(scenario, pin)
        panels = names if mode == "estimates" else None
        packed = explore.packed(scenario, solver, view.axis, view.level, panels)
        with picture:
            chart.show(packed, "explore", f"{views[mode]} on {scenario.describe()}")
    explore.selection(example, view, names, mode)

if mode == "blocks":
    spans = figures.extents(example, "maxmin").mean(axis=0)
    words.markdown(
        f"Each point is coloured by its own block. On average a {LOOKS['maxmin'].says('max-min')} "
        f"block holds {example.blocks('maxmin').weight.mean():,.0f} points, and spans "
        + " and ".join(f"{span:.0%} of x{axis}" for axis, span in enumerate(spans, 1))
        + ". Blocks stretch where f changes slowly."
    )
elif mode == "solid":
    words.markdown("Drag to turn the design. The boxes are the blocks chosen at the pinned point.")
elif not monotone:
    words.markdown(
        "This f is not monotone, so the estimators aim at the **target** in the last panel: what "
        "they would give without noise. Losses are still mean squared errors to f."
    )
elif scenario.points:
    words.markdown(
        "Each surface is a fit between the points. Off the data the gap can turn negative (blue). "
        "Loss is the mean squared error. **Click a point, or between points.**"
    )
else:
    words.markdown(
        explore.notice(scenario)
        or "Max picks a block's lower corner to raise its mean, and Min the upper corner to lower "
        "it. Loss is the mean squared error. **Point, click, or use the arrow keys.**"
    )

"""Graphs: the two blocks and the LSE's level set at any vertex of a small directed graph."""

import streamlit as st

from isocore.ui import graphs, page
from isocore.ui.gap.words import LSE, MAX, MIN

page.start("Graphs", graphs.NAMES)

with st.container(horizontal=True, vertical_alignment="center", gap="small"):
    about = graphs.examples()
    st.space("stretch")
    amended = st.toggle("Amended graph", **graphs.AMENDED.widget())

if amended:
    st.markdown(
        f"The {LSE.says()} is the same game with more moves: {MAX} may pick any *upper set* (one "
        f"that no arrow leaves), and {MIN} any *lower set* (one that no arrow enters). Add a "
        "square vertex without data below each upper set (U) and above each lower set (L). Now "
        "every such move is a corner, and **both block estimators equal the LSE**."
    )
else:
    st.markdown(
        f"The fit may not fall along an arrow. {MAX} picks a corner at or below the white dot, and "
        f"{MIN} one at or above it. Their block is every vertex on a path between the two. {about} "
        "**Click a vertex**, or edit the graph in the sidebar."
    )

graph = graphs.edited()
with page.working():
    graphs.show(graph)

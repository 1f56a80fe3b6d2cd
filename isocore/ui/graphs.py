"""The parts of Graphs: the examples, the two lists to edit, and the pinned vertex."""

from functools import partial

import streamlit as st

from isocore.figures import graph as figures
from isocore.lessons import amend, graph_examples, reproduce
from isocore.lessons.graph import MOST_EDGES, MOST_VERTICES, Graph, read
from isocore.lessons.graph_examples import LABELS, Example
from isocore.lessons.graph_fits import METHODS, Fits
from isocore.ui import chart, controls, graph_words, live, page, state

NAMES = ("graph", "seed", "edges", "values", "vertex", "amended")
AMENDED = state.switch("amended")
_GRAPH = state.choice("graph", LABELS)
_MOST_DRAWN = 4  # an amendment with more vertices is drawn in part


def _example() -> Example:
    return graph_examples.example(_GRAPH.get(), controls.SEED.get())


def _lists() -> dict[str, str]:
    example = _example()
    return {name: state.text(name, getattr(example, name)).get() for name in ("edges", "values")}


def _load(name: str | None) -> None:
    state.put(graph=name or _GRAPH.get(), edges=None, values=None, vertex=None)


def _draw_again() -> None:
    controls.next_seed()
    _load("random")


def examples() -> str:
    """Offer the ready graphs. Returns a line on the one that is shown, if it is unedited."""
    example = _example()
    unedited = _lists() == {"edges": example.edges, "values": example.values}
    st.pills(
        "Examples",
        list(LABELS),
        format_func=LABELS.__getitem__,
        label_visibility="collapsed",
        wrap=True,
        **state.bind("graph", _GRAPH.get() if unedited else None, _load),
    )
    if unedited and _GRAPH.get() == "random":
        st.button("New draw", on_click=_draw_again)
    return example.about if unedited else ""


def _edit(name: str, text: str) -> None:
    """Both lists go to the URL, so that a link holds the whole graph. The pin stays put."""
    vertex = state.text("vertex").get() or st.session_state.get("graphs:vertex")
    state.put(**_lists() | {name: text}, vertex=vertex)


def edited() -> Graph:
    """Draw the two lists. While they have a mistake, the last graph without one stands in."""
    lists = _lists()
    labels = {
        "edges": "Edges: a -> b asks for f(a) ≤ f(b)",
        "values": "Values: a = 3, or a = ? for no data",
    }
    with st.sidebar:
        for name, label in labels.items():
            bound = state.bind(name, lists[name], partial(_edit, name))
            st.text_area(label, height=200, **bound)
        st.caption(
            f"One to a line, up to {MOST_VERTICES} vertices and {MOST_EDGES} edges. Click outside "
            "a list to apply it."
        )
    try:
        graph = st.session_state["graphs:last"] = read(**lists)
    except ValueError as error:
        last: Graph | None = st.session_state.get("graphs:last")
        live.complain(f"{error} Showing {'the last graph' if last else 'an example'} meanwhile.")
        return last or read(_example().edges, _example().values)
    return graph


def _amended(fits: Fits) -> Fits:
    try:
        return Fits(amend.amend(fits.graph))
    except ValueError as error:
        st.warning(f"{error} Showing it unamended.")
        return fits


def show(graph: Graph) -> None:
    fits, old = Fits(graph), len(graph.names)
    pin = state.choice("vertex", graph.names, graph.names[fits.telling_vertex()])
    vertex = graph.names.index(pin.get())
    st.session_state["graphs:vertex"] = pin.get()
    used = _amended(fits) if AMENDED.get() else fits
    chosen = {method: used.choice(method, vertex) for method in METHODS}

    drawn = list(range(len(used.graph.names)))
    if len(drawn) > old + _MOST_DRAWN:
        drawn = sorted({*range(old), *(c for choice in chosen.values() for c in choice.corners)})
    visible = {m: choice._replace(members=choice.members[drawn]) for m, choice in chosen.items()}
    figure = figures.choices(amend.part(used.graph, drawn), visible, vertex, old)
    chart.show(figure, "graph", "The graph, with the two blocks and the LSE's level set")

    def click(at: chart.Click) -> None:
        if at.item >= old:
            st.toast("That vertex is only a corner. Click a round one.")
        elif at.item >= 0:
            pin.put(graph.names[at.item])

    chart.pin("graph", click)
    with st.container(border=True, key="card"):
        words, inputs = st.columns([6, 1])
        inputs.selectbox("Pinned vertex", graph.names, **pin.widget())
        if used is fits or fits.is_midpoint(vertex):
            words.markdown(graph_words.verdict(fits, vertex))
        if used is not fits:
            words.markdown(graph_words.amendment(fits, used, vertex, len(drawn)))
        for column, method in zip(words.columns(len(METHODS)), METHODS, strict=True):
            column.markdown(graph_words.story(used.graph, method, chosen[method]))
    for note in graph_words.notes(graph):
        st.markdown(note)
    if used is not fits:
        st.caption(
            "The paper gives every upper and lower set a new vertex; a set with a single corner "
            "needs none. It also draws the new edges the other way. Since an arrow here points to "
            "the larger value, U must lie below its set, and L above."
        )
    code = reproduce.graph(used.graph, vertex, blocks=not fits.is_midpoint(vertex))
    page.take_away("graph", used.table, code)

"""The gap and Graphs under AppTest."""

import re

import pytest
from apps import NONSENSE, charts, open_page, press, printed, rerun, words

from isocore.lessons.graph_examples import LABELS
from isocore.lessons.notation import number
from isocore.ui import graphs
from isocore.ui.gap import params

GAP, GRAPHS = "pages/gap.py", "pages/graphs.py"


def reproduced(app):
    """The numbers that the page's source prints, by name."""
    lines = re.findall(r"^(\w+) (\S+)$", printed(app.code[0].value), re.MULTILINE)
    return {name: float(value) for name, value in lines}


def assert_said(app, values):
    for value in values:
        assert f"**{number(round(value, 9))}**" in words(app), value


@pytest.mark.parametrize("step", [None, *"1234567"])
def test_nonsense_in_every_url_parameter_gives_a_working_lesson(step):
    for text in NONSENSE:
        app = open_page(GAP, **dict.fromkeys(params.NAMES, text) | {"step": step or text})
        assert not app.error
        assert charts(app)


@pytest.mark.parametrize("name", graphs.NAMES)
def test_nonsense_in_a_url_parameter_gives_a_working_graph(name):
    for text in NONSENSE:
        assert charts(open_page(GRAPHS, **{name: text}))


@pytest.mark.parametrize("grid", ["0,0/0,0", "-99,99,0.01,5/1,1,1,1/9,8,7,6/0,-3,2,2"])
@pytest.mark.parametrize("step", "235")
def test_constant_and_largest_grids_work_at_their_corners(step, grid):
    for point in ("1,1", "9,9"):
        app = open_page(GAP, step=step, grid=grid, point=point, corner=point)
        assert not app.error
        assert charts(app)


@pytest.mark.parametrize(
    "query",
    [
        {"step": "1", "line": "4,9,1,2", "point": "3"},
        {"step": "2"},
        {"step": "2", "grid": "5,1,7/2,8,0.5", "point": "2,1"},
        {"step": "4"},
        {"step": "6", "x": "0.3"},
        {"step": "7", "search": "2"},
    ],
    ids=str,
)
def test_the_source_of_a_step_gives_the_numbers_on_the_screen(query):
    app = open_page(GAP, **query)
    found = reproduced(app)
    assert_said(app, [found["maxmin"], found["minmax"]])


def test_the_source_gives_the_users_play_the_staircases_and_the_survey():
    for first, corner in ("max", "1,1"), ("min", "3,3"):
        app = open_page(GAP, step="3", first=first, point="2,2", corner=corner)
        assert_said(app, [reproduced(app)["yours"]])
    app = open_page(GAP, step="5")
    assert_said(app, [reproduced(app)["lse"]])
    app = open_page(GAP, step="7", cells="8", sigma="2")
    found = reproduced(app)
    assert f"**{100 * found.pop('share'):.3g}%**" in words(app)
    assert len(found) == 6
    assert all(f"{value:.3f}" in words(app) for value in found.values())


def test_the_papers_grid_is_said_to_be_built_and_can_be_edited():
    app = open_page(GAP, step="4")
    assert "0.4 against 0.725" in app.header[0].value
    assert "built to give the same two values" in words(app)
    assert len(press(app, "Edit a copy in step 2").number_input) == 8


def test_the_case_outside_the_gap_loads_with_one_click():
    assert "**outside**, 0.167 below" in words(
        press(open_page(GAP, step="5"), "Show a case outside")
    )


@pytest.mark.parametrize("amended", "01")
@pytest.mark.parametrize("name", LABELS)
def test_the_source_of_a_graph_gives_the_numbers_on_the_screen(name, amended):
    app = open_page(GRAPHS, graph=name, amended=amended)
    found = reproduced(app)
    assert not app.error
    assert len(found) == 3
    assert_said(app, found.values())
    if amended == "1":
        assert [found["maxmin"], found["minmax"]] == pytest.approx([found["lse"]] * 2)


def test_cycles_and_vertices_without_data_are_explained():
    assert "A cycle joins" in words(open_page(GRAPHS, graph="cycle"))
    assert "no block is chosen" in words(open_page(GRAPHS, graph="missing", vertex="d"))


def test_a_mistake_in_the_edges_keeps_the_text_and_the_last_graph():
    app = open_page(GRAPHS, graph="tree")
    before = app.code[0].value
    app.sidebar.text_area[0].set_value("a -> b\noops")
    assert "line 2" in rerun(app).error[0].value
    assert (app.sidebar.text_area[0].value, app.code[0].value) == ("a -> b\noops", before)

"""The gap and Graphs in Chromium."""

import re

import driver
import pytest

CHARTS = ["line", "grid", "play", "paper", "stairs", "between", "survey"]


def card(visitor):
    return visitor.page.locator(".st-key-card").inner_text().replace("\xa0", " ")


def press(visitor, name, chart=None):
    with visitor.answered(chart):
        visitor.page.get_by_role("button", name=name, exact=True).click()


def cells(box):
    return [round(edge) for edge in box]


@pytest.mark.parametrize(("size", "theme"), [((1280, 720), "light"), ((390, 800), "dark")])
def test_the_lesson_is_walked_to_its_end_and_nothing_sticks_out(visit, size, theme):
    visitor = visit("gap", CHARTS[0], size=size, theme=theme)
    main = visitor.page.locator('[data-testid="stMain"]')
    for step, chart in enumerate(CHARTS[1:], 2):
        press(visitor, "Next", chart)
        assert visitor.query() == {"step": str(step)}
        assert "Try it." in visitor.text()
        assert main.evaluate("main => main.scrollWidth <= main.clientWidth")
    press(visitor, "Search for a wide gap", "found")
    assert "The gap at" in card(visitor)


def test_pointing_at_a_mean_outlines_its_block_and_an_edit_survives_a_reload(visit):
    visitor = visit("gap?step=2", "grid")
    assert "The gap at (2, 1) is 1." in card(visitor)
    for column, row, block in (2, 1, [1, 1, 2, 2]), (1, 2, [2, 1, 2, 1]):
        visitor.point_at("grid", column, row, 1)
        assert [cells(box) for box in visitor.boxes("grid", "hover")] == [block]
    value = visitor.page.get_by_label(re.compile(r"Value at \(2,\s2\)"))
    with visitor.answered("grid"):
        value.fill("7")
        value.press("Enter")
    assert "There is no gap at (2, 1)." in card(visitor)
    visitor.click("grid", 1, 2)
    assert visitor.query() == {"step": "2", "grid": "6,7/0,2", "point": "1,2"}
    before = card(visitor)
    visitor.page.reload()
    visitor.settle("grid")
    assert card(visitor) == before


def test_the_app_makes_the_best_reply_and_shows_the_best_opening(visit):
    visitor = visit("gap?step=3&grid=6,0/0,2", "play")
    assert "Your move." in card(visitor)
    visitor.click("play", 2, 2)
    visitor.page.get_by_text("Your corner must lie").wait_for()
    visitor.click("play", 1, 1)
    assert "You opened with (1, 1), and Min replied with (2, 1)." in card(visitor)
    assert "No opening does better" in card(visitor)
    visitor.page.get_by_text("Point, size").click()
    assert visitor.page.get_by_role("combobox").input_value() == "(2,\xa01)"
    visitor = visit("gap?step=3&grid=6,0/0,5&point=2,1&first=min", "play")
    visitor.click("play", 2, 1)
    assert "Max replied with (2, 1)" in card(visitor)
    assert "You can do 2.25 better. The best opening ★ is (2, 2)" in card(visitor)


def test_x_moves_onto_a_data_point_and_a_setting_is_picked_by_a_click(visit):
    visitor = visit("gap?step=6&x=0.95", "between")
    assert "max-min is 1 above min-max" in card(visitor)
    with visitor.answered("between"):
        visitor.chart("between").press("ArrowRight")
    assert "At x = 1 both give 2." in card(visitor)
    visitor = visit("gap?step=7", "survey")
    visitor.click("survey", 4, 2)
    assert "On 8 × 8 with σ = 2" in card(visitor)


def test_a_click_on_a_vertex_rings_its_blocks_and_its_level_set(visit):
    visitor = visit("graphs?graph=tree", "graph")
    x, y = visitor.chart("graph").evaluate("({ _fullData: [, v] }) => [[...v.x], [...v.y]]")
    visitor.click("graph", x[4], y[4], 1)
    assert visitor.query() == {"graph": "tree", "vertex": "e"}
    ringed = {
        method: {
            "abcdefg"[[*zip(x, y, strict=True)].index((ring["xanchor"], ring["yanchor"]))]
            for ring in visitor.shapes("graph", method)
        }
        for method in ("maxmin", "minmax", "lse")
    }
    assert ringed == {"maxmin": {*"be"}, "minmax": {*"be"}, "lse": {*"bde"}}
    assert "5.5" in card(visitor)
    assert "4.333" in card(visitor)


def test_a_vertex_name_stays_text(visit):
    visitor = visit("graphs?edges=<i>x</i>-%3E**y**&values=<i>x</i>=2,**y**=1", "graph")
    assert "<i>x</i> and **y**" in card(visitor)
    labels = visitor.chart("graph").locator(".textpoint text").all_text_contents()
    assert {"<i>x</i>", "**y**"} <= set(labels)


def test_a_deep_link_opens_on_a_server_that_has_just_started(chromium, tmp_path):
    with driver.serve(cwd=tmp_path) as (address, _):
        visitor = driver.Visitor(chromium, address).open("gap?step=4", "paper")
        assert "0.4 against 0.725" in visitor.text()
        assert visitor.problems == []
        visitor.context.close()

"""Explore, Losses and Rates in Chromium."""

import re

import driver
import numpy as np
import pandas as pd
import pytest

import isocore
from isocore.simulate.draw import draw
from isocore.simulate.scenario import RANDOM_GRID, Scenario


def library_boxes(scenario, at, plane=(0, 1)):
    data, boxes = draw(scenario, np.random.default_rng(scenario.seed)), {}
    for method in ("maxmin", "minmax"):
        if scenario.points:
            lower, upper, _, _ = isocore.fit_points(data.X, data.y, method=method).block(at)
        else:
            block = isocore.fit_lattice(data.y, method=method).block(np.subtract(at, 1))
            lower, upper = np.add(block.lower, 0.5), np.add(block.upper, 1.5)
        boxes[method] = [*np.take(lower, plane), *np.take(upper, plane)]
    return boxes


def assert_pinned(visitor, scenario, at, plane=(0, 1)):
    for method, box in library_boxes(scenario, at, plane).items():
        np.testing.assert_allclose(visitor.boxes("explore", method), [box] * 6, atol=1e-9)


def pinned(visitor):
    return [float(x) for x in visitor.query()["at"].split(",")]


def test_a_click_in_any_panel_shows_the_librarys_blocks_and_keeps_the_zoom(visit):
    visitor = visit()
    card = visitor.page.locator(".st-key-card").bounding_box()
    assert card["y"] + card["height"] <= 900
    for panel, at in enumerate([(42, 13), (26, 6), (38, 15), (5, 2), (50, 1), (1, 20)]):
        visitor.click("explore", *at, panel)
        assert pinned(visitor) == list(at)
        assert_pinned(visitor, Scenario(), at)
        assert [shape["xref"] for shape in visitor.shapes("explore", "level")] == ["x3"]
    mouse = visitor.page.mouse
    visitor.point_at("explore", 10, 4, 3)
    mouse.down()
    mouse.move(*visitor.pixel("explore", 30, 15, 3), steps=4)
    mouse.up()
    visitor.page.wait_for_timeout(400)
    zoom = visitor.chart("explore").evaluate("div => div.layout.xaxis.range")
    assert zoom == pytest.approx([10, 30], abs=0.5)
    visitor.click("explore", 20, 9, 1)
    assert_pinned(visitor, Scenario(), (20, 9))
    assert visitor.chart("explore").evaluate("div => div.layout.xaxis.range") == zoom


def test_a_click_on_a_slice_shows_the_librarys_blocks(visit):
    visitor = visit("?design=lattice3&size=9x7x5&axis=2&at=1,4,1")
    visitor.click("explore", 6, 3, 4)
    assert pinned(visitor) == [6, 4, 3]
    assert_pinned(visitor, Scenario((9, 7, 5)), (6, 4, 3), (0, 2))
    visitor.page.get_by_text("Rotate").click()
    visitor.settle("solid")
    names = visitor.chart("solid").evaluate("div => div.data.map(trace => trace.name)")
    assert {"Max-min", "Min-max"} <= set(names)


def test_a_click_on_or_between_random_points_shows_the_librarys_blocks(visit):
    scenario, visitor = Scenario(RANDOM_GRID[2], 25), visit("?design=random&size=25")
    X = draw(scenario, np.random.default_rng(0)).X
    visitor.click("explore", *X[3], 3)
    assert pinned(visitor) == pytest.approx(X[3], abs=1e-6)
    assert_pinned(visitor, scenario, X[3])
    places = scenario.grid()
    empty = places[np.abs(places[:, None] - X).max(axis=2).min(axis=1).argmax()]
    visitor.click("explore", *empty, 1)
    assert pinned(visitor) == pytest.approx(empty, abs=0.02)
    assert_pinned(visitor, scenario, pinned(visitor))
    assert "there is no data" in visitor.text()


def test_the_pointer_outlines_blocks_without_the_server_and_the_keys_move_the_pin(visit):
    visitor = visit("?seed=2")
    sent = []
    session = visitor.context.new_cdp_session(visitor.page)
    session.send("Network.enable")
    session.on("Network.webSocketFrameSent", lambda frame: sent.append(frame))
    visitor.point_at("explore", 33, 7, 1)
    visitor.page.wait_for_timeout(300)
    assert (
        visitor.boxes("explore", "hover")
        == [*library_boxes(Scenario(seed=2), (33, 7)).values()] * 6
    )
    assert sent == []
    visitor.click("explore", 33, 7)
    assert sent != []
    for key in ("ArrowRight", "ArrowRight", "ArrowDown"):
        visitor.page.keyboard.press(key)
    visitor.page.wait_for_url(re.compile("at=35%2C6"))
    visitor.settle()
    assert_pinned(visitor, Scenario(seed=2), (35, 6))


def test_the_scenario_follows_the_user_and_its_url_brings_the_same_view_back(visit):
    visitor = visit("?size=12x9&truth=corner&solver=exact")
    with visitor.answered():
        visitor.page.get_by_role("button", name="New draw").click()
    visitor.click("explore", 4, 6)
    query, card = visitor.query(), visitor.page.locator(".st-key-card").inner_text()
    visitor.page.get_by_role("link", name="Losses").click()
    visitor.settle("losses")
    assert "12 × 9 lattice" in visitor.text()
    assert visitor.query() == {"size": "12x9", "truth": "corner", "seed": "1"}
    visitor.page.get_by_role("link", name="Explore").click()
    visitor.settle("explore")
    assert visitor.query() == query
    visitor.page.reload()
    visitor.settle("explore")
    assert visitor.page.locator(".st-key-card").inner_text() == card


@pytest.mark.parametrize("path", ["losses?replications=50000", "rates?replications=2000"])
def test_a_long_run_refines_stops_and_downloads(visit, path):
    visitor = visit(path)
    page = visitor.page
    first = page.get_by_text(re.compile(r"of [\d,]+ replications")).inner_text()
    page.get_by_text(first, exact=True).wait_for(state="detached")
    page.get_by_role("button", name="Stop", exact=True).last.click()
    stopped = page.get_by_text("Stopped after").inner_text()
    visitor.settle()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    table = pd.read_csv(download.value.path())
    count = len(table) if "losses" in path else table["replications"].min()
    assert f"after {count:,} of" in stopped


@pytest.mark.parametrize("path", ["", "losses?replications=5", "rates?replications=2"])
def test_pages_fit_a_phone_and_follow_the_dark_theme(visit, path):
    visitor = visit(path, size=(390, 800), theme="dark")
    main = visitor.page.locator('[data-testid="stMain"]')
    assert main.evaluate("main => main.scrollWidth <= main.clientWidth")
    ink = visitor.page.locator(".isocore-chart .xtick text").first.evaluate(
        "text => text.style.fill"
    )
    assert min(map(int, re.findall(r"\d+", ink))) > 200


def test_controls_that_load_after_a_rerun_show_the_urls_values(chromium, address):
    visitor, held = driver.Visitor(chromium, address), []
    visitor.page.route("**/NumberInput*.js", lambda route: held.append(route))
    visitor.page.goto(f"{address}/losses?size=30x20&replications=2000&q=3", wait_until="commit")
    visitor.page.get_by_text("Finished").wait_for()
    (route,) = held
    route.continue_()
    visitor.page.get_by_role("spinbutton", name="Exponent q").wait_for()
    shown = [box.input_value() for box in visitor.page.get_by_role("spinbutton").all()]
    assert shown == ["30", "20", "0", "2000", "3"]
    visitor.context.close()


def test_a_rerun_keeps_what_is_being_typed_and_quick_steps_all_count(visit):
    visitor = visit("losses?replications=3000&truth=formula")
    page = visitor.page
    page.get_by_role("textbox").fill("x1 +")
    page.get_by_text("Finished").wait_for()
    visitor.settle()
    assert page.get_by_role("textbox").input_value() == "x1 +"
    side = visitor.open("?solver=exact").page.get_by_role("spinbutton", name="n2")
    for _ in range(8):
        side.press("ArrowUp", delay=40)
    page.wait_for_url(re.compile("size=50x28"))

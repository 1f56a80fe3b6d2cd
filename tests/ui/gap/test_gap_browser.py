"""The gap, in a browser."""

from xml.etree import ElementTree

import driver
import pytest
from playwright.sync_api import expect

expect.set_options(timeout=60_000)


def caption(visitor):
    return visitor.page.locator(".isocore-figure > p")


def card(visitor):
    return visitor.page.locator(".st-key-side")


def button(visitor, name):
    return visitor.page.get_by_role("button", name=name, exact=True)


def value(visitor, at):
    return visitor.page.locator(f'.isocore-figure [data-at="{at}"]').first


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def arrives(visitor, **query):
    """Wait until the URL holds these parameters and no others."""
    script = """want => JSON.stringify([...new URLSearchParams(location.search)].sort())
        == JSON.stringify(Object.entries(want).sort())"""
    visitor.page.wait_for_function(script, arg=query)


@pytest.mark.slow
def test_the_fit_follows_a_held_point_and_the_whole_drag_is_one_move(visit):
    visitor = visit("gap", "line")
    page, steps = visitor.page, visitor.page.locator('[data-name="fit"]')
    before, (x, y) = steps.get_attribute("d"), middle(value(visitor, 3).locator("circle").first)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, middle(value(visitor, 2).locator("circle").first)[1], steps=4)
    expect(caption(visitor)).to_contain_text("max-min is 2.5, the mean of 3 and 2.")
    assert steps.get_attribute("d") != before
    assert visitor.query() == {}
    page.mouse.up()
    arrives(visitor, line="1,2,2,3,2,8", point1="4")
    page.go_back()
    arrives(visitor)
    expect(caption(visitor)).to_contain_text("max-min is 4")


@pytest.mark.slow
def test_the_reader_opens_in_both_orders_and_the_saved_figure_has_whole_labels(visit):
    visitor = visit("gap?step=2", "grid")
    button(visitor, "Row 1").click()
    expect(caption(visitor)).to_contain_text("Another row gives 3.")
    button(visitor, "Column 2").press("Enter")
    expect(caption(visitor)).to_contain_text("No column does better.")
    visitor.page.locator('[data-show="1,1"]').first.hover()
    expect(visitor.page.locator('[data-shown="1,1"]')).to_be_visible()
    with visitor.page.expect_download() as saved:
        button(visitor, "Save this figure").click()
    file = ElementTree.parse(saved.value.path()).getroot()
    assert {"max-min ", "is 3", "min-max is 3.75"} <= set(file.itertext())
    assert not file.findall(".//*[@opacity='0.55']")  # the arrows that mark a value to drag
    cut = """(html) => {
        document.body.innerHTML = html;
        const whole = document.querySelector("svg").getBoundingClientRect();
        return [...document.querySelectorAll("text")].filter((text) => {
            const box = text.getBoundingClientRect();
            return box.left < whole.left || box.right > whole.right || box.bottom > whole.bottom;
        }).map((text) => text.textContent);
    }"""
    assert visitor.context.new_page().evaluate(cut, saved.value.path().read_text("utf-8")) == []


def test_a_change_in_step_2_leaves_the_match_alone_even_after_a_reload(visit):
    visitor = visit("gap?step=3&corner=1,1", "play")
    said = caption(visitor).inner_text()
    button(visitor, "2 A grid").click()
    value(visitor, "2,2").and_(visitor.page.locator('[data-key="grid"] *')).press("ArrowUp")
    arrives(visitor, step="2", corner3="1,1", grid2="9,2/0,5", point2="2,1")
    visitor.page.reload()
    button(visitor, "3 Play it").click()
    expect(caption(visitor)).to_have_text(said, use_inner_text=True)


@pytest.mark.parametrize(
    ("link", "said"),
    [
        ("step=3&corner=2,2&moves=1,1/1,2/2,2/3,3/2,1", "You picked (2, 2)"),
        ("step=5&grid=9,1/0,5", "LSE is 5.333"),
        ("step=8&part=3&picks=23", "C is a rectangle"),
    ],
    ids=["match", "staircases", "quiz"],
)
@driver.races
def test_next_and_then_either_back_returns_to_the_same_view(visit, link, said, times):
    visitor = visit(f"gap?{link}")
    if "step=5" in link:
        value(visitor, "2,1").press("ArrowUp")
    expect(caption(visitor)).to_contain_text(said)
    for back in [visitor.page.go_back, button(visitor, "Back").click] * times:
        with visitor.answered():
            button(visitor, "Next").click()
        assert said not in visitor.text().replace("\xa0", " ")
        with visitor.answered():
            back()
        expect(caption(visitor)).to_contain_text(said)


@pytest.mark.slow
def test_on_a_phone_a_double_click_on_next_round_moves_on_once_and_stays_in_sight(visit):
    visitor = visit("gap?step=3&grid=6,0/0,2", "play", size=(390, 700))
    corners = visitor.page.get_by_role("button", name="Corner")
    corners.first.click()
    expect(caption(visitor)).to_contain_text("You picked (1, 1), and Min replied (2, 1). You got 1")
    expect(caption(visitor)).to_be_in_viewport(ratio=1)
    x, y = middle(button(visitor, "Next round"))
    visitor.page.mouse.click(x, y)
    expect(caption(visitor)).to_contain_text("Min picked (2, 2). Your move")
    visitor.page.mouse.click(x, y)  # a slow second click, which lands on the new round
    visitor.settle()
    arrives(visitor, step="3", grid="6,0/0,2", moves="1,1")
    corners.last.click()
    expect(caption(visitor)).to_contain_text("You could do 1 better at (1, 1)")
    expect(card(visitor)).to_contain_text("1 going first and 2 going second")
    button(visitor, "Another grid").dblclick()
    expect(caption(visitor)).to_contain_text("upper right corner")
    button(visitor, "Column 4").press("Enter")
    expect(caption(visitor)).to_contain_text("You picked (3, 3), and Max replied")
    arrives(visitor, step="3", grid="6,0/0,2", moves="1,1/2,1", corner3="3,3")


@pytest.mark.slow
@pytest.mark.parametrize(("size", "theme"), [((1024, 768), "light"), ((390, 844), "dark")])
def test_keys_walk_the_lesson_and_each_answered_screen_is_whole(visit, size, theme):
    visitor = visit("gap?pieces=3", size=size, theme=theme)
    page, main = visitor.page, visitor.page.locator('[data-testid="stMain"]')
    screens = "line grid pieces play paper stairs between maps recap question"
    for k, name in enumerate(screens.split()):
        if k:
            page.keyboard.press(["ArrowRight", "PageDown"][k % 2])
        page.wait_for_selector(f'.isocore-figure[data-key="{name}"] svg')
        if name not in ("play", "recap"):
            expect(page.locator('[data-stale="true"]')).to_have_count(0)
            page.locator(".st-key-choices button").first.click()
            expect(page.locator(".st-key-choices")).to_have_count(0)
        page.wait_for_selector(driver.IDLE)
        assert main.evaluate("main => main.scrollWidth <= main.clientWidth"), name
        if size[0] > 1000:
            assert main.evaluate("main => main.scrollHeight <= main.clientHeight"), name


@pytest.mark.slow
def test_a_deep_link_opens_on_a_server_that_has_just_started(chromium, tmp_path):
    with driver.serve(cwd=tmp_path) as (address, _):
        visitor = driver.Visitor(chromium, address).open("gap?step=4", "paper")
        assert "min-max is 0.725" in visitor.text()
        assert visitor.problems == []
        visitor.context.close()

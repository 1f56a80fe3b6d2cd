"""What every chart does: how it gets plotly's script, takes a tap, and is downloaded."""

import sys
import urllib.request
from functools import partial
from types import SimpleNamespace

import driver
import pytest

from isocore.ui.shell import scripts

PAGE = "?size=4x3&solver=exact"


def test_streamlit_still_serves_plotly_at_its_undocumented_address(visit):
    visitor = visit(PAGE)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    served = direct.open(f"{visitor.address}/{scripts.address()}")
    assert "max-age" in served.headers["Cache-Control"], "mend ui/shell/lifetime.py"
    same = served.read() == scripts.PLOTLY.read_bytes()
    assert same, "Streamlit has moved its components' files: mend scripts.address"
    assert visitor.page.evaluate("window.isocore.sent") is None


@pytest.mark.slow
@pytest.mark.parametrize("command", ["isocore app", "streamlit run app.py"])
def test_a_second_visit_does_not_download_plotly_again(chromium, command):
    sizes = """performance.getEntriesByType("resource")
        .filter(({ name }) => name.includes("plotly.min.js")).map((each) => each.transferSize)"""
    with driver.serve((sys.executable, "-m", *command.split())) as (address, _):
        visitor = driver.Visitor(chromium, address)
        (first,), (second,) = (visitor.open(PAGE).page.evaluate(sizes) for _ in range(2))
        visitor.context.close()
    assert first > 500_000
    assert second == 0


@pytest.mark.slow
def test_a_script_that_fails_to_load_is_tried_again_then_reported_and_sent(chromium, address):
    visitor, tries = driver.Visitor(chromium, address), []
    visitor.page.route("**/plotly.min.js*", lambda route: (tries.append(route), route.abort()))
    visitor.page.add_init_script(
        """new MutationObserver(() => {
            window.told ||= document.body?.textContent.includes("did not load");
        }).observe(document, { childList: true, subtree: true });"""
    )
    visitor.open(PAGE, "explore")
    assert len(tries) == 3
    assert visitor.page.evaluate("window.told")
    assert "did not load" not in visitor.text()
    visitor.context.close()


@driver.races
def test_a_tap_on_a_touch_screen_is_reported_once(chromium, address, times):
    phone = SimpleNamespace(new_context=partial(chromium.new_context, has_touch=True))
    visitor = driver.Visitor(phone, address, size=(390, 844)).open(PAGE)
    visitor.chart("explore").evaluate(
        """(div) => {
            window.taps = [];
            Object.defineProperty(div.chart, "pin", { value: { send: (tap) => taps.push(tap) } });
        }"""
    )
    places = [[2, 2], [2, 2], [4, 1]] * times
    for place in places:
        visitor.page.touchscreen.tap(*visitor.pixel("explore", *place))
        visitor.page.wait_for_timeout(500)
    assert visitor.page.evaluate("taps.map((tap) => tap.slice(0, 2))") == places
    visitor.context.close()


# The texts of an SVG file that reach past its edges.
CLIPPED = """() => {
    const page = document.documentElement.getBoundingClientRect();
    return [...document.querySelectorAll("text")].filter((text) => {
        const { left, right, top, bottom, width } = text.getBoundingClientRect();
        return width && Math.min(left, top, page.width - right, page.height - bottom) < -1;
    }).map((text) => text.textContent);
}"""
OTHER_PAGES = [
    "?view=tradeoff",
    "?design=lattice3&size=4x4x4&view=solid",
    "losses?size=6x5&replications=5&coverage=1",
    "rates?replications=2",
    "graphs",
    "data",
]


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", [PAGE, *(pytest.param(path, marks=pytest.mark.slow) for path in OTHER_PAGES)]
)
def test_on_a_phone_each_toolbar_is_under_its_chart_and_gives_a_whole_light_svg(
    visit, path, tmp_path
):
    visitor = visit(path, size=(390, 844), theme="dark")
    page, viewer = visitor.page, visitor.context.new_page()
    page.wait_for_selector(".isocore-chart .main-svg")
    assert page.locator(".modebar").count() == 0
    for chart in page.locator(".isocore-chart").all():
        toolbar = chart.locator("+ .isocore-toolbar")
        drawn = chart.locator(".main-svg").first.bounding_box()
        assert toolbar.bounding_box()["y"] >= drawn["y"] + drawn["height"] - 1
        with page.expect_download() as download:
            toolbar.get_by_role("button", name="SVG").click()
        download.value.save_as(file := tmp_path / download.value.suggested_filename)
        viewer.goto(file.as_uri())
        assert viewer.locator("svg").first.get_attribute("width") == "1280"
        assert "rgb(49, 51, 63)" in file.read_text("utf-8")
        assert viewer.evaluate(CLIPPED) == []

"""How soon each step of the lesson Why blocks shows a result, once the kernels are compiled."""

import statistics
import time

from playwright.sync_api import Browser, Locator, sync_playwright

from benchmarks import measure
from tests.driver import CHROMIUM, FLAGS, Visitor, serve

MOST_SECONDS, ROUNDS = 2, 3
FIGURES = {
    "Pure noise": "noise",
    "The flat farm": "flat",
    "More data": "growth",
    "Irrelevant input": "stretch",
    "Which to use": "truths",
}
ANSWERED = (
    "document.querySelector('.st-key-verdict') && !document.querySelector('[data-stale=true]')"
)
PAST_TWO = r"/95% interval [2-9]\./.test(document.body.textContent)"


def wait(visitor: Visitor, button: Locator, *conditions: str) -> list[float]:
    """The seconds from a click until each of these holds in the page."""
    start, found = time.perf_counter(), []
    button.click()
    for condition in conditions:
        visitor.page.wait_for_function(condition, polling=20)
        found.append(time.perf_counter() - start)
    return found


def walk(browser: Browser) -> tuple[list[tuple[float, float]], float]:
    """On a new server, so that nothing is shared yet: each step's question and its answer.

    The last number is the wait for step 2 to show a ratio whose whole interval is above 2.
    """
    with serve() as (address, _):
        visitor, found = Visitor(browser, address).open(), []
        page = visitor.page
        for chart in FIGURES.values():
            drawn = f"document.querySelector('[data-key={chart}] svg')"
            opener = page.get_by_role("button", name="Next").first
            if not found:
                opener = page.get_by_role("link", name="Why blocks").first
            (asked,) = wait(visitor, opener, drawn)
            conditions = [ANSWERED]
            if chart == "growth":
                conditions.append(PAST_TWO)
            told = wait(visitor, page.locator(".st-key-choices button").first, *conditions)
            if chart == "growth":
                past_two = asked + told[1]
            found.append((asked, told[0]))
            visitor.settle()
        visitor.context.close()
    return found, past_two


def main() -> None:
    if CHROMIUM is None:
        print("Chromium is not installed.")
        return
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        walk(browser)  # compiles the kernels
        walks, past_two = zip(*(walk(browser) for _ in range(ROUNDS)), strict=True)
    measure.header("step of /why", "to its picture", "from a guess to its answer", "target")
    for name, times in zip(FIGURES, zip(*walks, strict=True), strict=True):
        medians = [statistics.median(column) for column in zip(*times, strict=True)]
        goal = measure.target(name, f"{MOST_SECONDS} s", max(medians) <= MOST_SECONDS)
        measure.row(name, *(f"{seconds:.2f} s" for seconds in medians), goal)
    print(f"\nMore data shows a ratio surely above 2 after {statistics.median(past_two):.1f} s.")
